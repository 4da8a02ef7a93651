#include "library/modules/mpi.h"

#include <glib.h>
#include <mpi.h>

/* MPI counts in ints, so a longer message goes in pieces, which arrive in order. */
enum { LONGEST_MESSAGE = 1 << 30 };

static GArray *requests;
static int ranks_here;

static MPI_Request *new_request(void) {
  g_array_set_size(requests, requests->len + 1);
  return &g_array_index(requests, MPI_Request, requests->len - 1);
}

static void begin_send(int to, int tag, const void *bytes, size_t size) {
  for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
    MPI_Isend((const char *)bytes + done, (int)MIN(size - done, LONGEST_MESSAGE), MPI_BYTE, to, tag,
              MPI_COMM_WORLD, new_request());
}

static void begin_receive(int from, int tag, void *bytes, size_t size) {
  for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
    MPI_Irecv((char *)bytes + done, (int)MIN(size - done, LONGEST_MESSAGE), MPI_BYTE, from, tag,
              MPI_COMM_WORLD, new_request());
}

static void wait_for_all(void) {
  MPI_Waitall((int)requests->len, (void *)requests->data, MPI_STATUSES_IGNORE);
  g_array_set_size(requests, 0);
}

static void take_largest(double *values, int count) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

static const courant_team *join(void) {
  static courant_team team = {0, 1, begin_send, begin_receive, wait_for_all, take_largest};
  int provided = 0;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &team.size);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks_here);
  MPI_Comm_free(&machine);
  requests = g_array_new(FALSE, FALSE, sizeof(MPI_Request));
  return &team;
}

static int count_ranks_here(void) { return ranks_here; }

static void leave(void) {
  g_array_unref(requests);
  MPI_Finalize();
}

const mpi_module_t courant_mpi = {join, count_ranks_here, leave};
