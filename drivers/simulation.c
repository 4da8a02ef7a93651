#include "drivers/simulation.h"

#include "compiler/lower/lower.h"
#include "compiler/optimise/optimise.h"
#include "drivers/cache.h"
#include "drivers/points.h"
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
  double needed = (double)courant_solver_size(kernel, instance->axes);
  courant_status status = COURANT_NO_MEMORY;
  courant_timing timing = instance->timing;
  if (timing.cfl == 0 && timing.dt == 0)
    timing.cfl = 1; /* until advise_on_step has seen the waves */
  if (needed < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE))
    status = courant_solver_create(kernel, instance->params, instance->axes, timing,
                                   &simulation->solver);
  arena_adopt(context->arena, simulation->solver, destroy_solver);
  if (status == COURANT_OK) return EXIT_DONE;
  if (status != COURANT_NO_MEMORY)
    return fail(context, EXIT_BAD_INPUT, "the cells are too narrow to be told apart");
  return fail(context, EXIT_BAD_INPUT,
              "%s cells need %.3g GB of memory, which is more than there is",
              cells_text(context->arena, instance), needed / 1e9);
}

static bool set_initial_data(context_t *context, const simulation_t *simulation) {
  for (ptrdiff_t k = 0; k < count_points(simulation); k++) {
    point_t point = grid_point(simulation, k);
    for (int unknown = 0; unknown < simulation->program->unknown_names.count; unknown++) {
      double value = sample_profile(context, simulation, &simulation->instance->initial,
                                    "the initial value", &point, unknown);
      if (isnan(value)) return false;
      simulation->solver->state[unknown][point.offset] = value;
    }
  }
  return true;
}

/* At states between the least and the greatest of the run, spread over its place and time. */
static bool flow_holds(context_t *context, const simulation_t *simulation) {
  enum { SAMPLES = 16 };
  range_t ranges[LIMIT_UNKNOWNS];
  int count = simulation->program->unknown_names.count;
  for (int unknown = 0; unknown < count; unknown++)
    ranges[unknown] = state_range(simulation, unknown, 1);
  for (int k = 0; k < SAMPLES; k++) {
    double share = (k + 0.37) / SAMPLES, state[LIMIT_UNKNOWNS];
    courant_place place =
        grid_point(simulation, (ptrdiff_t)(share * (double)count_points(simulation))).place;
    place.t = share * simulation->instance->until;
    for (int unknown = 0; unknown < count; unknown++)
      state[unknown] =
          ranges[unknown].lowest + share * (ranges[unknown].highest - ranges[unknown].lowest);
    if (!verify_flow(context->log, simulation->instance, state, &place)) return false;
  }
  return true;
}

/* The sonic points and the flow are taken on trust by the compiler, and tried here on the run's
 * states. */
static bool equation_holds(context_t *context, const simulation_t *simulation) {
  if (simulation->program->uses_flow && !flow_holds(context, simulation)) return false;
  if (!simulation->program->uses_sonic_list) return true;
  range_t range = state_range(simulation, 0, 1);
  return verify_sonic_points(context->log, simulation->instance,
                             (double[]){range.lowest, range.highest});
}

static bool suits_grid(context_t *context, const instance_t *instance, const program_t *program,
                       const ast_expr_t *scheme) {
  if (!instance->axes[0].positions || !program->equal_cells.source) return true;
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
      context->log,
      (lower_request_t){scheme, instance->equation, instance->problem->problem.equation,
                        instance->dimensions, .values = instance->params});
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
  long long steps_per_pause = 1 + CELL_UPDATES_PER_PAUSE / (count_points(simulation) + 100);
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
