/* Measures the order in dt alone. The same time is covered in m, 2m and 4m steps, on one small grid
 * with rough data, and the order is read from how the differences of the results fall. */
#include "library/trials/order/local_error.h"
#include "library/trials/order/refinement.h"

enum { RUN_COUNT = 3, MOST_HALVINGS = 24, ATTEMPTS = 4 };

/* With so many steps, an error that is made only at the start counts as little as it should. */
enum { STEPS_WITH_HISTORY = 48 };

/* Beyond this difference there is no need of a shorter time. */
static const double SMALL_DIFFERENCE = 1e-9;

typedef struct {
  const smooth_case_t *smooth;
  torus_t *torus;
  double *data, *results[RUN_COUNT];
  int steps; /* in the first run */
} time_trial_t;

static double distance(const time_trial_t *trial, const double *a, const double *b) {
  double sum = 0;
  for (int k = 0; k < trial->torus->size; k++)
    sum += fabs(a[k] - b[k]) / case_scale(trial->smooth, k / trial->torus->points);
  return sum / trial->torus->size;
}

static bool run(time_trial_t *trial, double time, int steps, double *result) {
  torus_set_dt(trial->torus, time / steps);
  if (!torus_start(trial->torus, trial->data) || !torus_step(trial->torus, steps)) return false;
  for (int k = 0; k < trial->torus->size; k++) result[k] = trial->torus->values[k];
  return true;
}

/* Lax and Friedrichs's scheme, for one, averages its data however short the step is. */
static const char *lack_of_limit(time_trial_t *trial, double dt) {
  double changes[2];
  for (int k = 0; k < 2; k++) {
    if (!run(trial, 3 * ldexp(dt, -12 - 4 * k), 3, trial->results[0])) return NULL;
    changes[k] = distance(trial, trial->results[0], trial->data);
  }
  if (changes[1] < changes[0] / 2 || changes[1] < SMALL_DIFFERENCE) return NULL;
  return arena_printf(
      trial->torus->rig->log->arena,
      "its results have no limit as dt tends to 0: three steps of %.2g still change "
      "rough data by %.2g of their size",
      ldexp(dt, -16), changes[1]);
}

/* Over the shortest time for which the differences are more than rounding. */
static measured_order_t order_on_data(time_trial_t *trial, double dt) {
  arena_t *arena = trial->torus->rig->log->arena;
  const char *where = case_text(trial->smooth), *lack = lack_of_limit(trial, dt);
  if (lack) return (measured_order_t){0, .evidence = lack};
  measured_order_t measured = {
      0, true,
      arena_printf(arena, "on rough data %s it breaks down, however short the step", where)};
  double least = CLEAR_OF_ROUNDING * DBL_EPSILON * sqrt(4 * trial->steps), before = INFINITY;
  for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    double time = ldexp(dt * MIN(trial->steps, 4), -halvings);
    bool has_run = true;
    for (int k = 0; k < RUN_COUNT && has_run; k++)
      has_run = run(trial, time, trial->steps << k, trial->results[k]);
    if (!has_run) continue;
    double coarse = distance(trial, trial->results[0], trial->results[1]),
           fine = distance(trial, trial->results[1], trial->results[2]),
           order = log2(coarse / fine);
    if (measured.broke_down)
      measured = (measured_order_t){INFINITY, .evidence = "its errors are those of rounding"};
    /* What may be the rounding of coefficients is not held against the scheme. */
    if (fine < least || (fine < PUBLISHED_ROUNDING * trial->steps &&
                         (order < 0.5 || (isfinite(measured.order) && order < measured.order))))
      break;
    measured = (measured_order_t){
        order,
        .evidence = arena_printf(
            arena,
            "on %d cells of rough data %s, the result at t = %.3g changes by %.2e from %d "
            "step%s to %d, and by %.2e from %d to %d, which is order %.2f in time",
            trial->torus->points, where, time, coarse, trial->steps, trial->steps > 1 ? "s" : "",
            2 * trial->steps, fine, 2 * trial->steps, 4 * trial->steps, order)};
    if (fine < SMALL_DIFFERENCE && fabs(order - before) < ORDER_SHORTFALL / 10) break;
    before = order;
  }
  return measured;
}

/* A box scheme is singular on an even grid as dt tends to 0, and a scheme that alternates from cell
 * to cell needs one. */
static torus_t *open_grid(const smooth_case_t *smooth) {
  static const int counts[AXIS_COUNT] = {11, 5, 3};
  const rig_t *rig = smooth->rig;
  torus_plan_t plan = {.params = smooth->params};
  int cells = counts[rig->request.dimensions - 1] + program_depends(rig->program, ON_STEP_COUNT);
  double dx = 1 / (4 * smooth->wave_number);
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    plan.cells[axis] = cells;
    plan.widths[axis] = dx * smooth->aspects[axis];
    plan.offsets[axis] = 3.0 / 16;
  }
  plan.dt = case_step(smooth, dx);
  return torus_open(smooth->rig, plan);
}

/* A value that crosses a kink of the scheme during a run lowers the order by chance. So other data
 * are drawn if it falls short. */
static measured_order_t measure_case(const smooth_case_t *smooth, GRand *random, double wanted) {
  time_trial_t trial = {smooth, open_grid(smooth),
                        .steps = has_history(smooth->rig) ? STEPS_WITH_HISTORY : 1};
  int size = trial.torus->size;
  trial.data = g_new0(double, (size_t)size *(RUN_COUNT + 1));
  for (int k = 0; k < RUN_COUNT; k++) trial.results[k] = trial.data + (ptrdiff_t)(k + 1) * size;
  double dt = trial.torus->plan.dt;
  measured_order_t best = NO_ORDER;
  for (int attempt = 0; attempt < ATTEMPTS && !(best.order >= wanted - ORDER_SHORTFALL);
       attempt++) {
    for (int k = 0; k < size; k++) {
      int unknown = k / trial.torus->points;
      trial.data[k] = smooth->data.state.values[unknown] +
                      smooth->data.heights[unknown] * g_rand_double_range(random, -1, 1);
    }
    measured_order_t here = order_on_data(&trial, dt);
    if (!(here.order <= best.order)) best = here;
  }
  g_free(trial.data);
  torus_close(trial.torus);
  return best;
}

measured_order_t measure_time_order(lab_t *lab, const specimen_t *specimen, double wanted) {
  measured_order_t lowest = NO_ORDER;
  if (!rig_kernel(specimen->rig)) return lowest;
  GRand *random = trial_random(specimen->rig);
  smooth_cases_t cases = smooth_cases(lab, specimen);
  FOR_EACH (smooth, cases) {
    lowest = lower_order(lowest, measure_case(smooth, random, wanted));
    if (falls_short(lowest, wanted)) break;
  }
  return lowest;
}
