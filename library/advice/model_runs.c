#include "library/advice/model_runs.h"

#include "library/compile/pipeline.h"

#include <math.h>

enum { SEED = 1928 };

/* The run's end stays put, and far off, so that no step is shortened to meet it. */
static const double STEPS_TO_END = 0x1p20;

static model_run_t compile_model(const simulation_t *simulation, const subject_t *subject,
                                 program_t *program) {
  return (model_run_t){simulation, compile_kernel(subject->library->log, program), .state = {1}};
}

model_run_t model_on_linear_equation(const simulation_t *simulation, const subject_t *subject,
                                     bool decays) {
  return compile_model(simulation, subject,
                       subject_lower_on_grid(subject, simulation->instance->dimensions, decays,
                                             simulation->program->uses_flow));
}

model_run_t model_on_line(const simulation_t *simulation, const subject_t *subject) {
  return compile_model(simulation, subject,
                       subject_lower(subject, (model_terms_t){.flux = "c * u"}));
}

model_run_t model_on_own_equation(const simulation_t *simulation, const double *state) {
  model_run_t model = {simulation, courant_solver_kernel(simulation->solver), .is_own = true};
  for (int k = 0; k < model.kernel->unknown_count; k++) model.state[k] = state[k];
  return model;
}

typedef struct {
  courant_solver *solver;
  double until;
} model_grid_t;

/* Its cells and its step have the run's sizes, on which a scheme may depend. On the linear equation
 * the cells are cubes, so that every axis has the largest Courant number. */
static model_grid_t open_grid(const model_run_t *model, const int *cells_by_dimensions,
                              step_numbers_t numbers) {
  const instance_t *instance = model->simulation->instance;
  courant_measures largest = model->simulation->solver->largest;
  double dx = courant_spacing(instance->axes), cfl = fmax(fabs(numbers.nu), numbers.r),
         rate = fmax(largest.speed / dx, largest.diffusivity / (dx * dx)),
         dt = rate > 0 ? cfl / rate : dx;
  courant_axis axes[AXIS_COUNT] = {{.cells = 1}, {.cells = 1}, {.cells = 1}};
  for (int axis = 0; axis < instance->dimensions; axis++) {
    const courant_axis *own = &instance->axes[model->is_own ? axis : 0];
    ptrdiff_t cells = cells_by_dimensions[instance->dimensions - 1];
    /* A field may have no value outside the domain. */
    if (model->is_own && program_depends(model->simulation->program, ON_POSITION))
      cells = MIN(cells, own->cells);
    axes[axis] =
        (courant_axis){own->lower, own->lower + (double)cells * courant_spacing(own), cells,
                       .left.rule = COURANT_PERIODIC, .right.rule = COURANT_PERIODIC};
  }
  const double params[MODEL_PARAM_COUNT] = {[MODEL_C] = numbers.nu * dx / dt,
                                            [MODEL_D] = numbers.r * dx * dx / dt,
                                            [MODEL_LAMBDA] = numbers.z / dt};
  model_grid_t grid = {.until = STEPS_TO_END * dt};
  courant_solver_create(model->kernel, model->is_own ? instance->params : params, axes,
                        model->is_own ? (courant_timing){.cfl = cfl} : (courant_timing){.dt = dt},
                        (courant_layout_options){.threads = 1}, &grid.solver);
  return grid;
}

static bool take_steps(const model_grid_t *grid, int steps) {
  return courant_solver_advance(grid->solver, grid->until, steps) == COURANT_OK;
}

#define FOR_POINTS(at, solver)                                                                     \
  COURANT_FOR_ROWS (at, courant_solver_layout(solver)->grid)                                       \
    for ((at)[0] = 0; (at)[0] < courant_solver_layout(solver)->grid.end[0]; (at)[0]++)

/* A wave across the grid and some noise, both of any size, cut off at 0 and 1. That gives plateaus
 * with edges of every shape, which is where a limiter fails. */
static void fill_roughly(GRand *random, courant_solver *solver) {
  double height = exp2(g_rand_double_range(random, -1, 5)),
         noise = height * exp2(g_rand_double_range(random, -7, 1)),
         level = 0.5 + height * g_rand_double_range(random, -0.9, 0.9), waves[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    int cells = (int)courant_solver_layout(solver)->grid.end[axis], most = 1 + cells / 12;
    waves[axis] = 2 * G_PI * g_rand_int_range(random, -most, most + 1) / cells;
  }
  FOR_POINTS (at, solver) {
    double phase = waves[0] * (double)at[0] + waves[1] * (double)at[1] + waves[2] * (double)at[2];
    double value = level + height * sin(phase) + noise * g_rand_double_range(random, -1, 1);
    *courant_at(solver->state, at) = CLAMP(value, 0, 1);
  }
}

static bool is_between_0_and_1(const courant_solver *solver) {
  bool is_within = true;
  FOR_POINTS (at, solver) is_within &= fabs(*courant_at(solver->state, at) - 0.5) <= 0.5 + 1e-10;
  return is_within;
}

static bool stays_bounded(const model_run_t *model, step_numbers_t numbers, GRand *random) {
  enum { TRIES = 48, STEPS = 12 };
  model_grid_t grid = open_grid(model, (const int[]){192, 24, 10}, numbers);
  bool holds = grid.solver != NULL;
  for (int k = 0; holds && k < TRIES; k++) {
    fill_roughly(random, grid.solver);
    holds = courant_solver_start(grid.solver, 0) == COURANT_OK;
    for (int step = 0; holds && step < STEPS; step++)
      holds = take_steps(&grid, 1) && is_between_0_and_1(grid.solver);
  }
  courant_solver_destroy(grid.solver);
  return holds;
}

static double distance_between(const model_grid_t *runs, int unknown) {
  double largest = 0;
  FOR_POINTS (at, runs->solver)
    largest = fmax(largest, fabs(*courant_at(&runs[1].solver->state[unknown], at) -
                                 *courant_at(&runs[0].solver->state[unknown], at)));
  return largest;
}

/* A disturbed run is compared with one from the state itself, which a source may move. One unknown
 * passes its disturbance to others in their own units, so growth counts from the first steps on. */
static bool stays_stable(const model_run_t *model, step_numbers_t numbers, GRand *random) {
  enum { FIRST_STEPS = 4, SPELL = 64, SPELLS = 16, MOST_GROWTH = 30 };
  const double disturbance = 1e-8;
  int count = model->kernel->unknown_count;
  model_grid_t runs[2];
  bool holds = true;
  for (int k = 0; k < 2; k++) {
    runs[k] = open_grid(model, (const int[]){64, 16, 8}, numbers);
    holds = holds && runs[k].solver;
    for (int unknown = 0; holds && unknown < count; unknown++)
      FOR_POINTS (at, runs[k].solver)
        *courant_at(&runs[k].solver->state[unknown], at) =
            model->state[unknown] * (1 + k * disturbance * g_rand_double_range(random, -1, 1));
    holds = holds && courant_solver_start(runs[k].solver, 0) == COURANT_OK &&
            take_steps(&runs[k], FIRST_STEPS);
  }
  double first[LIMIT_UNKNOWNS];
  for (int unknown = 0; holds && unknown < count; unknown++)
    first[unknown] = fmax(disturbance * fabs(model->state[unknown]),
                          count > 1 ? distance_between(runs, unknown) : 0);
  for (int spell = 0; holds && spell < SPELLS; spell++) {
    holds = take_steps(&runs[0], SPELL) && take_steps(&runs[1], SPELL);
    for (int unknown = 0; holds && unknown < count; unknown++)
      holds =
          first[unknown] == 0 || distance_between(runs, unknown) <= MOST_GROWTH * first[unknown];
  }
  for (int k = 0; k < 2; k++) courant_solver_destroy(runs[k].solver);
  return holds;
}

bool model_keeps(const model_run_t *model, promise_t promise, step_numbers_t numbers) {
  GRand *random = g_rand_new_with_seed(SEED);
  bool holds = (promise == STAYS_BOUNDED ? stays_bounded : stays_stable)(model, numbers, random);
  g_rand_free(random);
  return holds;
}

/* The undisturbed run stops after the first steps, unless its constant changes. */
bool stays_stable_for_long(const model_run_t *model, const subject_t *subject,
                           step_numbers_t numbers) {
  enum { CELLS = 64, STEPS = 20000, FIRST_STEPS = 8, MOST_GROWTH = 100 };
  const double disturbance = 1e-8, dx = 1.0 / CELLS, dt = dx / 2,
               params[MODEL_PARAM_COUNT] = {
                   [MODEL_C] = numbers.nu * dx / dt, [MODEL_D] = numbers.r * dx * dx / dt};
  const courant_axis axis = {0, 1, CELLS, .left.rule = COURANT_PERIODIC,
                             .right.rule = COURANT_PERIODIC};
  GRand *random = g_rand_new_with_seed(SEED);
  model_grid_t runs[2] = {{.until = STEPS_TO_END * dt}, {.until = STEPS_TO_END * dt}};
  bool holds = true,
       drifts = program_depends(subject->plain->program, ON_POSITION | ON_TIME | ON_STEP_COUNT);
  for (int k = 0; holds && k < 2; k++) {
    double values[CELLS];
    for (int i = 0; i < CELLS; i++)
      values[i] = 1 + k * disturbance * g_rand_double_range(random, -1, 1);
    holds = courant_solver_create(model->kernel, params, &axis, (courant_timing){.dt = dt},
                                  (courant_layout_options){.threads = 1},
                                  &runs[k].solver) == COURANT_OK &&
            courant_solver_set_state(runs[k].solver, 0, &(const double *){values}) == COURANT_OK;
  }
  for (int steps = 0; holds && steps < STEPS;) {
    int more = 1 + steps / 8;
    steps += more;
    holds = take_steps(&runs[1], more) &&
            ((steps > FIRST_STEPS && !drifts) || take_steps(&runs[0], more)) &&
            distance_between(runs, 0) <= MOST_GROWTH * disturbance;
    drifts |= *courant_at(runs[0].solver->state, (const ptrdiff_t[AXIS_COUNT]){0}) != 1;
  }
  for (int k = 0; k < 2; k++) courant_solver_destroy(runs[k].solver);
  g_rand_free(random);
  return holds;
}
