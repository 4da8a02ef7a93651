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
  if (needed < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE))
    status = courant_solver_create(kernel, instance->params, &instance->axis, instance->timing,
                                   &simulation->solver);
  arena_adopt(context->arena, simulation->solver, destroy_solver);
  if (status == COURANT_OK) return EXIT_DONE;
  if (status != COURANT_NO_MEMORY)
    return fail(context, EXIT_BAD_INPUT, "the cells are too narrow to be told apart");
  return fail(context, EXIT_BAD_INPUT,
              "%td cells need %.3g GB of memory, which is more than there is", instance->axis.cells,
              needed / 1e9);
}

static bool report_not_finite(context_t *context, const profile_t *profile, const char *what,
                              double x, double value) {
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
    simulation->solver->state[i] = value;
  }
  return true;
}

range_t state_range(const courant_solver *solver, int ghosts) {
  range_t range = {INFINITY, -INFINITY};
  for (ptrdiff_t i = -ghosts; i < solver->engine.points + ghosts; i++)
    range = (range_t){fmin(range.lowest, solver->state[i]), fmax(range.highest, solver->state[i])};
  return range;
}

static bool sonic_list_is_complete(context_t *context, const simulation_t *simulation) {
  if (!simulation->program->uses_sonic_list) return true;
  range_t range = state_range(simulation->solver, 1);
  return verify_sonic_points(context->log, simulation->instance->equation,
                             simulation->instance->params, range.lowest, range.highest);
}

static bool has_timing(context_t *context, const instance_t *instance) {
  if (instance->timing.cfl > 0 || instance->timing.dt > 0) return true;
  ast_name_t name = instance->problem->syntax->name;
  report_error(context->log, name.span, "problem '%s' has no time step", name.text);
  report_help(context->log, "add a line such as 'cfl 0.8' or 'dt 0.01', or give --cfl or --dt");
  return false;
}

exit_status_t simulation_prepare(context_t *context, const instance_t *instance,
                                 const ast_expr_t *scheme, simulation_t *simulation) {
  program_t *program = lower_program(
      context->log, (lower_request_t){scheme, instance->equation, .values = instance->params});
  if (!program || !has_timing(context, instance)) return EXIT_BAD_INPUT;
  *simulation = (simulation_t){.instance = instance, .program = program};
  optimise(program);
  const courant_kernel *kernel = load_kernel(context->log, program);
  if (!kernel || create_solver(context, kernel, simulation) != EXIT_DONE) return EXIT_BAD_INPUT;
  if (!set_initial_data(context, simulation)) return EXIT_NUMERICAL_FAILURE;
  courant_status status = courant_solver_start(simulation->solver, 0);
  if (status != COURANT_OK) return explain_failure(context, simulation, status);
  simulation->first_speed = simulation->solver->speed;
  return sonic_list_is_complete(context, simulation) ? EXIT_DONE : EXIT_BAD_INPUT;
}

exit_status_t simulation_run(context_t *context, simulation_t *simulation) {
  courant_solver *solver = simulation->solver;
  double until = simulation->instance->until, start = clock_seconds();
  long long steps_per_pause = 1 + CELL_UPDATES_PER_PAUSE / (solver->engine.points + 100);
  progress_t progress = progress_create();
  courant_status status = COURANT_OK;
  while (status == COURANT_OK && solver->report.t < until) {
    status = courant_solver_advance(solver, until, steps_per_pause);
    simulation->seconds = clock_seconds() - start;
    progress_update(&progress, simulation->seconds, solver->report.t / until, solver->report.steps);
  }
  progress_clear(&progress);
  if (status != COURANT_OK) return explain_failure(context, simulation, status);
  return sonic_list_is_complete(context, simulation) ? EXIT_DONE : EXIT_BAD_INPUT;
}

bool simulation_error(context_t *context, const simulation_t *simulation, norms_t *norms) {
  const instance_t *instance = simulation->instance;
  const courant_solver *solver = simulation->solver;
  double dx = courant_spacing(&instance->axis);
  *norms = (norms_t){0};
  for (ptrdiff_t i = 0; i < solver->engine.points; i++) {
    double x = courant_position(&instance->axis, i),
           exact = profile_at(&instance->exact, x, solver->report.t);
    if (!isfinite(exact))
      return report_not_finite(context, &instance->exact, "the exact solution", x, exact);
    double error = fabs(solver->state[i] - exact);
    norms->l1 += dx * error;
    norms->l2 = hypot(norms->l2, error); /* squares would overflow long before the errors do */
    norms->linf = fmax(norms->linf, error);
  }
  norms->l2 *= sqrt(dx);
  return true;
}
