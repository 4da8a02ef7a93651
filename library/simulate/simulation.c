#include "library/simulate/simulation.h"

#include "library/compile/pipeline.h"
#include "library/session/session.h"
#include "library/simulate/formulas.h"
#include "library/simulate/points.h"
#include "library/simulate/ranks.h"
#include "library/support/memory.h"
#include "library/watch/growth.h"
#include "library/watch/jumps.h"
#include "library/watch/leaks.h"
#include "library/watch/outlets.h"
#include "library/watch/posedness.h"

#include <limits.h>
#include <time.h>

/* Stepping pauses about this often, to report its progress. */
enum { CELL_UPDATES_PER_PAUSE = 1 << 22 };

static double clock_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void destroy_solver(void *solver) { courant_solver_destroy(solver); }

static bool can_be_cut(context_t *context, const simulation_t *simulation,
                       const courant_kernel *kernel) {
  ptrdiff_t most = courant_most_ranks(kernel, simulation->instance->axes);
  if (!context->team || context->team->size <= most ||
      !courant_grid_is_valid(kernel, simulation->instance->axes))
    return true;
  const stage_t *band = program_stage(simulation->program, STAGE_RESIDUAL);
  if (band) {
    report_error(context->log, band->system->span,
                 "this solve couples a whole line of cells, so %s cannot be split among ranks",
                 simulation->program->scheme_text);
    report_help(context->log, "run it without mpirun, or choose an explicit scheme");
    return false;
  }
  fail(context, COURANT_BAD_INPUT, "%s cells are too few for %d ranks: each needs %d along %s",
       cells_text(context->arena, simulation->instance), context->team->size, kernel->ghosts + 1,
       axis_name(kernel->dimensions - 1));
  report_help(context->log, "use at most %td, or a finer grid", most);
  return false;
}

/* The next level is touched now, so that the time of the first step is not that of the system
 * finding memory. */
static void settle_memory(courant_solver *solver, size_t bytes) {
  ask_for_large_pages(solver->memory, bytes);
  for (int slot = 0; slot < courant_solver_state_count(solver); slot++)
    memset(solver->next[slot].values, 0, (size_t)solver->next[slot].length * sizeof(double));
}

/* Asking for more than there is may succeed, and get the process killed when the memory is used. */
static bool create_solver(context_t *context, const courant_kernel *kernel,
                          simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  courant_timing timing = instance->timing;
  if (timing.cfl == 0 && timing.dt == 0)
    timing.cfl = 1; /* until advise_on_step has seen the waves */
  courant_layout_options layout_options = context->layout_options;
  layout_options.team = context->team;
  if (layout_options.threads == 0) layout_options.threads = threads_of_rank(context);
  size_t needed = courant_solver_size(kernel, instance->axes, timing, layout_options);
  courant_status status = COURANT_NO_MEMORY;
  if ((double)needed * ranks_on_this_machine(context) < memory_at_hand("/"))
    status = courant_solver_create(kernel, instance->params, instance->axes, timing, layout_options,
                                   &simulation->solver);
  arena_adopt(context->arena, simulation->solver, destroy_solver);
  if (status == COURANT_OK)
    settle_memory(simulation->solver, needed);
  else if (status != COURANT_NO_MEMORY)
    fail(context, COURANT_BAD_INPUT, "the cells are too narrow to be told apart");
  else
    fail(context, COURANT_BAD_INPUT, "%s cells need %.3g GB of memory, which is more than there is",
         cells_text(context->arena, instance),
         (double)needed * ranks_on_this_machine(context) / 1e9);
  return status == COURANT_OK;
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

/* The first rank compiles it, and hands it to the others. */
static const courant_kernel *kernel_for_all(context_t *context, program_t *program) {
  GString *object = arena_string(context->arena);
  const courant_kernel *kernel =
      own_rank(context) == 0 ? compile_shared_kernel(context->log, program, object) : NULL;
  if (agree(context, kernel || own_rank(context) > 0 ? COURANT_DONE : COURANT_BAD_INPUT) !=
      COURANT_DONE)
    return NULL;
  broadcast(context, object);
  return kernel ? kernel : compile_shared_kernel(context->log, program, object);
}

/* The first rank chooses for all. */
static courant_outcome settle_step(context_t *context, simulation_t *simulation) {
  range_t states = state_range(context, simulation, 0, 1);
  bool is_unbounded = warn_if_ill_posed(context, simulation);
  if (own_rank(context) == 0) warn_of_unseen_jumps(context, simulation, states);
  bool settled = own_rank(context) > 0 || advise_on_step(context, simulation, states);
  courant_outcome status = agree(context, settled ? COURANT_DONE : COURANT_BAD_INPUT);
  if (status != COURANT_DONE) return status;
  if (is_unbounded) {
    simulation->growth = NULL; /* which would blame the scheme */
    simulation->cfl_is_proved = false;
  }
  courant_step_caps *caps = &simulation->solver->caps;
  double chosen[] = {simulation->chosen_cfl, caps->courant_number, caps->diffusion_number,
                     caps->dt};
  take_largest(context, chosen, G_N_ELEMENTS(chosen));
  *caps = (courant_step_caps){chosen[1], chosen[2], chosen[3]};
  if (chosen[0] > 0) simulation->solver->timing.cfl = simulation->chosen_cfl = chosen[0];
  return status;
}

bool simulation_build(context_t *context, const instance_t *instance, const ast_expr_t *scheme,
                      simulation_t *simulation) {
  program_t *program = lower_program(
      context->log,
      (lower_request_t){scheme, instance->equation, instance->problem->problem.equation,
                        instance->dimensions, .values = instance->params, .axes = instance->axes});
  if (!program || !suits_grid(context, instance, program, scheme)) return false;
  *simulation = (simulation_t){instance, scheme, .program = program};
  const courant_kernel *kernel = kernel_for_all(context, program);
  return kernel && can_be_cut(context, simulation, kernel) &&
         create_solver(context, kernel, simulation);
}

static void begin_to_watch(context_t *context, simulation_t *simulation) {
  simulation->first_speed = simulation->solver->largest.speed;
  begin_to_watch_growth(context, simulation);
  begin_to_watch_leaks(context, simulation);
  begin_to_watch_outlets(context, simulation);
}

courant_outcome simulation_resume(context_t *context, simulation_t *simulation) {
  if (agree(context, COURANT_DONE) != COURANT_DONE) return COURANT_BAD_INPUT;
  courant_status status = courant_solver_resume(simulation->solver);
  if (status != COURANT_OK) return explain_failure(context, simulation, status);
  begin_to_watch(context, simulation);
  return simulation_confirm(context, simulation) ? settle_step(context, simulation)
                                                 : COURANT_BAD_INPUT;
}

void simulation_watch_anew(context_t *context, simulation_t *simulation) {
  simulation->has_first_ranges = simulation->cfl_is_proved = false;
  begin_to_watch(context, simulation);
}

courant_outcome simulation_advise_anew(context_t *context, simulation_t *simulation) {
  if (simulation->chosen_cfl > 0) {
    simulation->solver->timing.cfl = 1;
    simulation->solver->caps = (courant_step_caps){0};
    simulation->chosen_cfl = 0;
  }
  return simulation_confirm(context, simulation) ? settle_step(context, simulation)
                                                 : COURANT_BAD_INPUT;
}

courant_outcome simulation_prepare(context_t *context, const instance_t *instance,
                                   const ast_expr_t *scheme, simulation_t *simulation) {
  if (!simulation_build(context, instance, scheme, simulation)) return COURANT_BAD_INPUT;
  return set_initial_data(context, simulation) ? simulation_resume(context, simulation)
                                               : COURANT_NUMERICAL_FAILURE;
}

/* This hands over the warnings too, which are of most use before a long run has ended. If any rank
 * is asked to stop, all do. */
static bool is_asked_to_stop(context_t *context, const simulation_t *simulation) {
  const courant_report *report = &simulation->solver->report;
  double until = simulation->instance->until;
  double stops =
      !report_progress(context, (courant_progress){report->t / until, simulation->seconds,
                                                   report->t, report->steps});
  take_largest(context, &stops, 1);
  return stops > 0 && report->t < until;
}

courant_outcome simulation_advance(context_t *context, simulation_t *simulation, double goal,
                                   double pause, long long last_step) {
  courant_solver *solver = simulation->solver;
  const courant_report *report = &solver->report;
  long long depth = courant_solver_layout(solver)->depth, first_step = report->steps;
  long long most = depth * (1 + CELL_UPDATES_PER_PAUSE / (count_points(simulation) + 100) / depth);
  courant_status status = COURANT_OK;
  bool goes_on = report->t < goal;
  simulation->interrupted =
      goes_on && simulation->steps_timed == 0 && is_asked_to_stop(context, simulation);
  while (goes_on && !simulation->interrupted) {
    double due = pause >= goal ? INFINITY : report->dt > 0 ? (pause - report->t) / report->dt : 1;
    due = fmin(due, (double)MIN(most, steps_until_growth_check(simulation)));
    compile_sides_if_it_pays(simulation->instance, solver);
    double start = clock_seconds();
    status = courant_solver_advance(solver, goal,
                                    MIN((long long)fmax(1, due), last_step - report->steps));
    simulation->seconds += clock_seconds() - start;
    bool is_at_end = report->t >= simulation->instance->until;
    check_growth(context, simulation, status != COURANT_OK || is_at_end);
    if (status == COURANT_OK && is_at_end) {
      check_leaks(context, simulation);
      check_outlets(context, simulation);
    }
    simulation->interrupted = is_asked_to_stop(context, simulation) && status == COURANT_OK;
    if (simulation->interrupted) check_growth(context, simulation, true);
    goes_on = status == COURANT_OK && report->t < pause && report->steps < last_step;
  }
  simulation->steps_timed += report->steps - first_step;
  return status == COURANT_OK ? COURANT_DONE : explain_failure(context, simulation, status);
}

courant_outcome report_interruption(context_t *context, const simulation_t *simulation) {
  const courant_report *report = &simulation->solver->report;
  return fail(context, COURANT_INTERRUPTED, "the run was stopped at t = %.10g, after %lld steps",
              report->t, report->steps);
}

courant_outcome simulation_run(context_t *context, simulation_t *simulation) {
  double until = simulation->instance->until;
  courant_outcome outcome = simulation_advance(context, simulation, until, until, LLONG_MAX);
  if (outcome != COURANT_DONE) return outcome;
  if (simulation->interrupted) return report_interruption(context, simulation);
  return simulation_confirm(context, simulation) ? COURANT_DONE : COURANT_BAD_INPUT;
}
