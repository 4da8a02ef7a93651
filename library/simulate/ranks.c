#include "library/simulate/ranks.h"

#include "library/modules/mpi.h"
#include "library/session/session.h"
#include "library/support/modules.h"
#include "runtime/grid/threads.h"

#include <unistd.h>

static const optional_part_t MPI = {"mpi", "a run on several ranks", "MPI", "libopenmpi-dev"};

static int count_in(const char *variable) {
  const char *text = g_getenv(variable);
  return text ? (int)g_ascii_strtoll(text, NULL, 10) : 0;
}

/* What started this process, and how many it says that it started. */
typedef struct {
  const char *name, *variable;
  int size;
} launcher_t;

/* A batch script, or the shell of salloc or srun --pty, has SLURM_NTASKS too, but is one process.
 * The steps of srun have small numbers, and Slurm's own steps have numbers above 2^31. */
static bool is_slurm_shell(void) {
  const char *step = g_getenv(g_getenv("SLURM_STEP_ID") ? "SLURM_STEP_ID" : "SLURM_STEPID");
  bool in_step = step && g_ascii_string_to_unsigned(step, 10, 0, G_MAXINT, NULL, NULL);
  bool in_job = g_getenv("SLURM_JOB_ID") || g_getenv("SLURM_JOBID");
  if (count_in("SLURM_PROCID") > 0) return false;
  return in_step ? g_getenv("SLURM_PTY_PORT") || count_in("SLURM_STEP_NUM_TASKS") == 1 : in_job;
}

/* The innermost counts, as for mpirun -n 1 in a job of many tasks. */
static launcher_t find_launcher(void) {
  launcher_t launchers[] = {{"Open MPI's mpirun", .variable = "OMPI_COMM_WORLD_SIZE"},
                            {g_getenv("SLURM_STEP_ID") && !g_getenv("MPI_LOCALNRANKS")
                                 ? "Slurm's srun"
                                 : "a launcher such as MPICH's or Intel's mpiexec",
                             .variable = "PMI_SIZE"},
                            {"Slurm's srun", .variable = is_slurm_shell() ? NULL : "SLURM_NTASKS"}};
  for (launcher_t *each = launchers; each < launchers + G_N_ELEMENTS(launchers); each++)
    if (each->variable && (each->size = count_in(each->variable)) > 0) return *each;
  return (launcher_t){0};
}

static void refuse_launcher(context_t *context, launcher_t launcher) {
  fail(context, COURANT_BAD_INPUT,
       "%s started %d processes (%s=%d), but MPI does not connect them, so each would solve the "
       "whole problem",
       launcher.name, launcher.size, launcher.variable, launcher.size);
  report_help(context->log, "start it with %sthe mpirun of the MPI that courant was built with",
              g_getenv("SLURM_NTASKS") ? "srun --mpi=pmix, or with " : "");
  report_help(context->log, "if each is meant to be a run of its own, set %s=1 for it",
              launcher.variable);
}

static bool join(context_t *context) {
  launcher_t launcher = find_launcher();
  /* Without any of these, MPI has no way to find the others, and may abort in trying. */
  bool can_connect =
      count_in("OMPI_COMM_WORLD_SIZE") > 1 || count_in("PMI_SIZE") > 1 || g_getenv("PMIX_RANK");
  const mpi_module_t *mpi = can_connect ? load_module(context->log, MPI) : NULL;
  if (can_connect && !mpi) return false;
  const courant_team *team = context->session->team = mpi ? mpi->join() : NULL;
  if (launcher.size <= 1 || (team && team->size > 1)) return true;
  refuse_launcher(context, launcher);
  return false;
}

courant_outcome ranks_join(courant_session *session) {
  if (!session_enter(session)) return COURANT_BAD_USAGE;
  arena_t *arena = arena_create();
  context_t context = {arena, diagnostics_create(arena), .session = session};
  courant_outcome outcome = join(&context) ? COURANT_DONE : COURANT_BAD_INPUT;
  session_leave(session, context.log, outcome);
  arena_destroy(arena);
  return outcome;
}

bool ranks_conclude(courant_session *session, courant_outcome *outcome) {
  context_t context = {.session = session, .team = session->team};
  *outcome = agree(&context, *outcome);
  return own_rank(&context) == session->speaker;
}

void ranks_leave(courant_session *session) {
  if (!session->team) return;
  session->team->take_largest((double[]){0}, 1);
  arena_t *arena = arena_create();
  ((const mpi_module_t *)load_module(diagnostics_create(arena), MPI))->leave();
  arena_destroy(arena);
  session->team = NULL;
}

void take_largest(const context_t *context, double *values, int count) {
  if (context->team) context->team->take_largest(values, count);
}

courant_outcome agree(context_t *context, courant_outcome status) {
  enum { STATUSES = 256 };
  if (!context->team) return status;
  courant_session *session = context->session;
  if (session->agreed_failure) return session->agreed_failure;
  double code = status == COURANT_DONE
                    ? 0
                    : (context->team->size - own_rank(context)) * STATUSES + (int)status;
  take_largest(context, &code, 1);
  if (code > 0) session->speaker = context->team->size - (int)code / STATUSES;
  return session->agreed_failure = (courant_outcome)((int)code % STATUSES);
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

int ranks_on_this_machine(const context_t *context) {
  if (!context->team) return 1;
  return ((const mpi_module_t *)load_module(context->log, MPI))->ranks_on_this_machine();
}

int threads_of_rank(const context_t *context) {
  if (!context->team || g_getenv("OMP_NUM_THREADS")) return 0;
  long share = sysconf(_SC_NPROCESSORS_ONLN) / ranks_on_this_machine(context);
  return (int)CLAMP(share, 1, courant_threads_at_hand());
}
