#include "library/analyze/problem/step_matrix.h"

#include "library/analyze/problem/balancing.h"

#include <math.h>
#include <string.h>

/* A step from here on is not the scheme's first, and begins a cycle. */
enum { FIRST_STEP = 60 };

static const double IMPULSE = 0x1p-19, STEPS_TO_END = 0x1p20;

/* The matrix is measured again with this impulse, which rounding harms some 20 times as much. */
static const double ROUGH_IMPULSE = 1e-7;

/* An eigenvalue that the rougher computation moves by more than this may be one of a ring, into
 * which rounding scatters a multiple one. With n in the ring, errors 20 times as large widen it
 * only by the share log(20)/n, so it may be many times as wide as the move. */
static const double SMALL_MOVE = 2e-4, RING_OVER_MOVE = 50;

static const char BREAKS_DOWN[] = "a step from a small disturbance breaks down";

typedef struct {
  const small_problem_t *problem;
  courant_solver *solver;
  int points, members, rows, period;
  double impulse;
  double *base, *scales, *work; /* each has a value for every row */
} stepper_t;

int count_grid_points(const small_problem_t *problem) {
  int points = 1;
  for (int axis = 0; axis < problem->rig->instance.dimensions; axis++)
    points *= (int)courant_points(&problem->axes[axis]);
  return points;
}

static void copy_level(const stepper_t *stepper, const courant_array *level, double *values,
                       int member, bool into_level) {
  const courant_box *grid = &courant_solver_layout(stepper->solver)->grid;
  values += (ptrdiff_t)member * stepper->points;
  COURANT_FOR_ROWS (at, *grid) {
    double *own = courant_at(level, at);
    memcpy(into_level ? own : values, into_level ? values : own,
           (size_t)grid->end[0] * sizeof *own);
    values += grid->end[0];
  }
}

/* The earlier level gets its ghosts by standing in for the present one first. */
static bool load(const stepper_t *stepper, double *values) {
  courant_solver *solver = stepper->solver;
  int present = courant_solver_state_count(solver);
  solver->report = (courant_report){.steps = FIRST_STEP};
  solver->clock = (courant_clock){.previous_dt = stepper->problem->dt};
  for (int member = present; member < stepper->members; member++)
    copy_level(stepper, &solver->state[member - present], values, member, true);
  if (stepper->members > present && courant_solver_resume(solver) != COURANT_OK) return false;
  for (int member = 0; member < stepper->members - present; member++) {
    courant_array earlier = solver->state[member];
    solver->state[member] = solver->previous[member];
    solver->previous[member] = earlier;
  }
  for (int member = 0; member < present; member++)
    copy_level(stepper, &solver->state[member], values, member, true);
  return courant_solver_resume(solver) == COURANT_OK;
}

static bool advance(const stepper_t *stepper, int steps, double *values) {
  courant_solver *solver = stepper->solver;
  int present = courant_solver_state_count(solver);
  if (courant_solver_advance(solver, STEPS_TO_END * stepper->problem->dt, steps) != COURANT_OK)
    return false;
  for (int member = 0; member < stepper->members; member++)
    copy_level(stepper,
               member < present ? &solver->state[member] : &solver->previous[member - present],
               values, member, false);
  return true;
}

/* The derivative of a cycle along `change`, with all values in their scales. The differences at two
 * sizes are combined so that a term like v |v|, which upwinding has at a speed of 0, cancels. */
static bool differentiate(const stepper_t *stepper, const double *change, double *derivative) {
  static const double sizes[] = {1, -1, 2, -2}, weights[] = {1, -1, -0.25, 0.25};
  memset(derivative, 0, (size_t)stepper->rows * sizeof *derivative);
  for (size_t k = 0; k < G_N_ELEMENTS(sizes); k++) {
    for (int row = 0; row < stepper->rows; row++)
      stepper->work[row] =
          stepper->base[row] + sizes[k] * stepper->impulse * stepper->scales[row] * change[row];
    if (!load(stepper, stepper->work) || !advance(stepper, stepper->period, stepper->work))
      return false;
    for (int row = 0; row < stepper->rows; row++)
      derivative[row] += weights[k] * (stepper->work[row] - stepper->base[row]) /
                         (stepper->impulse * stepper->scales[row]);
  }
  return true;
}

/* The carried fields are as the first step leaves them. */
static bool set_base(const stepper_t *stepper) {
  const rig_t *rig = stepper->problem->rig;
  int points = stepper->points, unknowns = rig->unknown_count,
      present = courant_solver_state_count(stepper->solver);
  const double *arrays[LIMIT_UNKNOWNS];
  for (int k = 0; k < unknowns; k++) arrays[k] = stepper->problem->values + (ptrdiff_t)k * points;
  if (courant_solver_set_state(stepper->solver, 0, arrays) != COURANT_OK ||
      !advance(stepper, 1, stepper->base))
    return false;
  for (int point = 0; point < points; point++) {
    double state[LIMIT_UNKNOWNS], scales[LIMIT_UNKNOWNS];
    for (int k = 0; k < unknowns; k++) state[k] = arrays[k][point];
    scales_of_state(rig, state, scales);
    for (int member = 0, row = point; member < stepper->members; member++, row += points) {
      int unknown = member < unknowns ? member : member - present;
      if (unknown >= 0) stepper->base[row] = state[unknown];
      stepper->scales[row] =
          unknown >= 0 ? scales[unknown] : fmax(scales[0], fabs(stepper->base[row]));
    }
  }
  /* Values of 1e-30 in the tail of a hump must not set the size of an impulse. */
  for (int row = 0; row < stepper->rows; row += points) {
    double largest = 0;
    for (int point = 0; point < points; point++)
      largest = fmax(largest, stepper->scales[row + point]);
    for (int point = 0; point < points; point++) stepper->scales[row + point] = largest;
  }
  return true;
}

static bool measure_matrix(const stepper_t *stepper, double *matrix, bool *is_linear) {
  int rows = stepper->rows;
  arena_t *arena = stepper->problem->rig->log->arena;
  double *change = ARENA_NEW(arena, double, rows), *result = ARENA_NEW(arena, double, rows);
  for (int column = 0; column < rows; column++) {
    change[column] = 1;
    if (!differentiate(stepper, change, matrix + (ptrdiff_t)column * rows)) return false;
    change[column] = 0;
  }
  GRand *random = trial_random(stepper->problem->rig);
  for (int row = 0; row < rows; row++) change[row] = g_rand_double_range(random, -1, 1);
  if (!differentiate(stepper, change, result)) return false;
  double miss = 0, size = 1;
  for (int row = 0; row < rows; row++) {
    double foretold = 0;
    for (int column = 0; column < rows; column++)
      foretold += matrix[(ptrdiff_t)column * rows + row] * change[column];
    if (!isfinite(foretold)) return false;
    miss = fmax(miss, fabs(foretold - result[row]));
    size = fmax(size, fabs(foretold));
  }
  *is_linear = miss <= 1e-3 * size;
  return true;
}

/* Gives why they were not found, or NULL. */
static const char *measure_eigenvalues(const lapack_module_t *lapack, const stepper_t *stepper,
                                       GRand *noise, spectrum_t *spectrum) {
  const small_problem_t *problem = stepper->problem;
  int rows = stepper->rows, points[AXIS_COUNT], dimensions = problem->rig->instance.dimensions;
  for (int axis = 0; axis < dimensions; axis++)
    points[axis] = (int)courant_points(&problem->axes[axis]);
  double *matrix = g_new(double, (size_t)(rows * rows));
  spectrum->eigenvalues = ARENA_NEW(problem->rig->log->arena, double complex, rows);
  const char *failure = NULL;
  if (!measure_matrix(stepper, matrix, &spectrum->is_linear))
    failure = BREAKS_DOWN;
  else if (!find_balanced_eigenvalues(lapack, (grid_matrix_t){rows, matrix, dimensions, points},
                                      noise, spectrum->eigenvalues))
    failure = "the eigenvalues of its step were not found";
  for (int k = 0; k < rows; k++)
    spectrum->radius =
        fmax(spectrum->radius, pow(cabs(spectrum->eigenvalues[k]), 1.0 / stepper->period));
  g_free(matrix);
  return failure;
}

/* From the largest eigenvalue of one spectrum to the nearest of another. */
static double move_of_largest(const spectrum_t *from, const spectrum_t *to) {
  double complex largest = 0;
  for (int k = 0; k < from->rows; k++)
    if (cabs(from->eigenvalues[k]) > cabs(largest)) largest = from->eigenvalues[k];
  double move = INFINITY;
  for (int k = 0; k < to->rows; k++) move = fmin(move, cabs(to->eigenvalues[k] - largest));
  return move;
}

/* Rounding scatters eigenvalues outwards, so the radius is far more often too large than too small.
 */
static void bound_radius(spectrum_t *spectrum, const spectrum_t *rough) {
  double move = move_of_largest(spectrum, rough), radius = pow(spectrum->radius, spectrum->period),
         below = move * (move > SMALL_MOVE ? RING_OVER_MOVE : 2),
         above = 2 * fmax(move, pow(rough->radius, spectrum->period) - radius);
  spectrum->least = pow(fmax(0, radius - below), 1.0 / spectrum->period);
  spectrum->most = pow(radius + above, 1.0 / spectrum->period);
}

spectrum_t find_spectrum(const lapack_module_t *lapack, const small_problem_t *problem) {
  const rig_t *rig = problem->rig;
  arena_t *arena = rig->log->arena;
  stepper_t stepper = {problem, .points = count_grid_points(problem),
                       .period = program_depends(rig->program, ON_STEP_COUNT) ? 2 : 1};
  if (courant_solver_create(rig->kernel, rig->instance.params, problem->axes,
                            (courant_timing){.dt = problem->dt},
                            (courant_layout_options){.threads = 1}, &stepper.solver) != COURANT_OK)
    return (spectrum_t){.failure = "its tables or its stencil do not suit a small grid"};
  stepper.members = courant_solver_state_count(stepper.solver) +
                    (courant_is_three_level(stepper.solver) ? rig->unknown_count : 0);
  int rows = stepper.rows = stepper.members * stepper.points;
  stepper.base = ARENA_NEW(arena, double, rows);
  stepper.scales = ARENA_NEW(arena, double, rows);
  stepper.work = ARENA_NEW(arena, double, rows);
  spectrum_t spectrum = {.rows = rows, .period = stepper.period}, rough = spectrum;
  stepper.impulse = IMPULSE;
  spectrum.failure =
      set_base(&stepper) ? measure_eigenvalues(lapack, &stepper, NULL, &spectrum) : BREAKS_DOWN;
  stepper.impulse = ROUGH_IMPULSE;
  if (!spectrum.failure)
    spectrum.failure = measure_eigenvalues(lapack, &stepper, trial_random(problem->rig), &rough);
  if (!spectrum.failure) bound_radius(&spectrum, &rough);
  courant_solver_destroy(stepper.solver);
  return spectrum;
}
