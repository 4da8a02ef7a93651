#include "drivers/simulation.h"

#include "compiler/lower/lower.h"
#include "compiler/optimise/optimise.h"
#include "drivers/cache.h"
#include "drivers/progress.h"

#include <math.h>
#include <time.h>
#include <unistd.h>

/* Stepping pauses about this often, to move the progress bar. */
enum { CELL_UPDATES_PER_PAUSE = 1 << 22 };

static double clock_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void destroy_solver(void *solver) { courant_solver_destroy(solver); }

/* Asking for more than there is may succeed, and get the process killed when the memory is used. */
static exit_status_t create_solver(context_t *context, const courant_kernel *kernel,
                                   simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  double needed = (double)courant_solver_size(kernel, &instance->axis);
  courant_status status = COURANT_NO_MEMORY;
  courant_timing timing = instance->timing;
  if (timing.cfl == 0 && timing.dt == 0)
    timing.cfl = 1; /* until advise_on_step has seen the waves */
  if (needed < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE))
    status = courant_solver_create(kernel, instance->params, &instance->axis, timing,
                                   &simulation->solver);
  arena_adopt(context->arena, simulation->solver, destroy_solver);
  if (status == COURANT_OK) return EXIT_DONE;
  if (status != COURANT_NO_MEMORY)
    return fail(context, EXIT_BAD_INPUT, "the cells are too narrow to be told apart");
  return fail(context, EXIT_BAD_INPUT,
              "%td cells need %.3g GB of memory, which is more than there is", instance->axis.cells,
              needed / 1e9);
}

bool report_not_finite(context_t *context, const profile_t *profile, const char *what, double x,
                       double value) {
  report_error(context->log, profile->span, "%s is %s at x = %.6g", what,
               isnan(value) ? "not a number" : "infinite", x);
  report_help(context->log, "guard that point with 'if ... then ... else ...'");
  return false;
}

static bool set_initial_data(context_t *context, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  for (ptrdiff_t i = 0; i < simulation->solver->engine.points; i++) {
    double x = courant_position(&instance->axis, i), value = profile_at(&instance->initial, x, 0);
    if (!isfinite(value))
      return report_not_finite(context, &instance->initial, "the initial value", x, value);
    simulation->solver->state[0][i] = value;
  }
  return true;
}

range_t state_range(const courant_solver *solver, int ghosts) {
  range_t range = {INFINITY, -INFINITY};
  for (ptrdiff_t i = -ghosts; i < solver->engine.points + ghosts; i++)
    range = (range_t){fmin(range.lowest, solver->state[0][i]),
                      fmax(range.highest, solver->state[0][i])};
  return range;
}

/* The sonic points and the flow are taken on trust by the compiler, and tried here on the run's
 * states. */
static bool equation_holds(context_t *context, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  const program_t *program = simulation->program;
  if (!program->uses_sonic_list && !program->uses_flow) return true;
  range_t range = state_range(simulation->solver, 1);
  return (!program->uses_sonic_list ||
          verify_sonic_points(context->log, instance->equation, instance->params, range.lowest,
                              range.highest)) &&
         (!program->uses_flow ||
          verify_flow(context->log, instance->equation, instance->params, range.lowest,
                      range.highest, &instance->axis, instance->until));
}

static bool suits_grid(context_t *context, const instance_t *instance, const program_t *program,
                       const ast_expr_t *scheme) {
  if (!instance->axis.positions || !program->equal_cells.source) return true;
  report_error(context->log, scheme->span, "%s assumes equal cells, and this grid is stretched",
               program->scheme_text);
  report_note(context->log, program->equal_cells, "it uses one dx for all of them here");
  report_help(context->log,
              "choose a scheme that reads each gap, dx[i+1/2], or remove the problem's 'stretch'");
  return false;
}

exit_status_t simulation_prepare(context_t *context, const instance_t *instance,
                                 const ast_expr_t *scheme, simulation_t *simulation) {
  program_t *program = lower_program(
      context->log, (lower_request_t){scheme, instance->equation, .values = instance->params});
  if (!program || !suits_grid(context, instance, program, scheme)) return EXIT_BAD_INPUT;
  *simulation = (simulation_t){.instance = instance, .program = program};
  if (!optimise(context->log, program)) return EXIT_BAD_INPUT;
  const courant_kernel *kernel = load_kernel(context->log, program);
  if (!kernel || create_solver(context, kernel, simulation) != EXIT_DONE) return EXIT_BAD_INPUT;
  if (!set_initial_data(context, simulation)) return EXIT_NUMERICAL_FAILURE;
  courant_status status = courant_solver_start(simulation->solver, 0);
  if (status != COURANT_OK) return explain_failure(context, simulation, status);
  simulation->first_speed = simulation->solver->speed;
  return equation_holds(context, simulation) && advise_on_step(context, simulation, scheme)
             ? EXIT_DONE
             : EXIT_BAD_INPUT;
}

exit_status_t simulation_run(context_t *context, simulation_t *simulation) {
  courant_solver *solver = simulation->solver;
  double until = simulation->instance->until, start = clock_seconds();
  long long steps_per_pause = 1 + CELL_UPDATES_PER_PAUSE / (solver->engine.points + 100);
  /* Warnings are of most use before a long run. */
  fputs(context->log->text->str, stderr);
  g_string_truncate(context->log->text, 0);
  progress_t progress = progress_create();
  courant_status status = COURANT_OK;
  while (status == COURANT_OK && solver->report.t < until) {
    status = courant_solver_advance(solver, until, steps_per_pause);
    simulation->seconds = clock_seconds() - start;
    progress_update(&progress, simulation->seconds, solver->report.t / until, solver->report.steps);
  }
  progress_clear(&progress);
  if (status != COURANT_OK) return explain_failure(context, simulation, status);
  return equation_holds(context, simulation) ? EXIT_DONE : EXIT_BAD_INPUT;
}
