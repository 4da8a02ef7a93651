#include "drivers/ranks.h"

#include "drivers/modules.h"
#include "drivers/modules/mpi.h"
#include "runtime/threads.h"

#include <unistd.h>

static const optional_part_t MPI = {"mpi", "a run on several ranks", "MPI", "libopenmpi-dev"};

static int count_in(const char *variable) {
  const char *text = g_getenv(variable);
  return text ? (int)g_ascii_strtoll(text, NULL, 10) : 0;
}

bool ranks_join(context_t *context) {
  if (count_in("OMPI_COMM_WORLD_SIZE") <= 1 && count_in("PMI_SIZE") <= 1 && !g_getenv("PMIX_RANK"))
    return true;
  const mpi_module_t *mpi = load_module(context->log, MPI);
  if (!mpi) return false;
  context->team = mpi->join();
  return true;
}

exit_status_t ranks_leave(context_t *context, exit_status_t status) {
  if (!context->team) return status;
  status = agree(context, status);
  /* mpirun ends the other ranks as soon as one has failed, so this cannot wait. */
  if (own_rank(context) == context->speaker) fputs(context->log->text->str, stderr);
  g_string_truncate(context->log->text, 0);
  fflush(NULL);
  take_largest(context, (double[]){0}, 1);
  ((const mpi_module_t *)load_module(context->log, MPI))->leave();
  return status;
}

void take_largest(const context_t *context, double *values, int count) {
  if (context->team) context->team->take_largest(values, count);
}

exit_status_t agree(context_t *context, exit_status_t status) {
  enum { STATUSES = 256 };
  if (!context->team) return status;
  if (context->agreed_failure) return context->agreed_failure;
  double code =
      status == EXIT_DONE ? 0 : (context->team->size - own_rank(context)) * STATUSES + (int)status;
  take_largest(context, &code, 1);
  if (code > 0) context->speaker = context->team->size - (int)code / STATUSES;
  return context->agreed_failure = (exit_status_t)((int)code % STATUSES);
}

void broadcast(const context_t *context, GString *bytes) {
  const courant_team *team = context->team;
  if (!team) return;
  double size = team->rank == 0 ? (double)bytes->len : 0;
  take_largest(context, &size, 1);
  g_string_set_size(bytes, (gsize)size);
  for (int rank = 1; team->rank == 0 && rank < team->size; rank++)
    team->send(rank, 0, bytes->str, bytes->len);
  if (team->rank > 0) team->receive(0, 0, bytes->str, bytes->len);
  team->wait();
}

static int ranks_here(void) {
  return MAX(count_in("OMPI_COMM_WORLD_LOCAL_SIZE"), count_in("MPI_LOCALNRANKS"));
}

int ranks_on_this_machine(const context_t *context) {
  return context->team ? MAX(1, ranks_here()) : 1;
}

int threads_of_rank(const context_t *context) {
  if (!context->team || g_getenv("OMP_NUM_THREADS")) return 0;
  /* A launcher that does not say how many ranks a machine has may have put them all here. */
  int neighbours = ranks_here();
  if (neighbours < 1) neighbours = context->team->size;
  long share = sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
  return (int)CLAMP(share, 1, courant_threads_at_hand());
}
