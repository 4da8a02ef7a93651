#include "library/trials/bounds/bounds_step.h"

#include "library/trials/kernel/lab.h"
#include "library/trials/kernel/signed_speeds.h"
#include "library/trials/kernel/solver_failures.h"
#include "runtime/stepping/inspect.h"

#include <math.h>
#include <string.h>

/* A state that is this near to an admissible one, over the size of the data, has only been rounded.
 */
static const double ROUNDED_STATE = 1e-12;

/* Data at rest would get an endless step, which says nothing of a source. */
static const double SLOWEST_WITH_SOURCE = 0.125;

static bool has_flux(const rig_t *rig) { return rig->instance.equation->equation.terms[TERM_FLUX]; }
static bool has_diffusion(const rig_t *rig) {
  return rig->instance.equation->equation.terms[TERM_DIFFUSIVITY];
}

static void set_linear_numbers(bounds_grid_t *grid, torus_plan_t *plan) {
  const bounds_case_t *setting = &grid->setting;
  double crossing = 0, narrowest = INFINITY;
  for (int axis = 0; axis < grid->test.rig->request.dimensions; axis++) {
    crossing = fmax(crossing, fabs(setting->nu[axis]) * plan->widths[axis]);
    narrowest = fmin(narrowest, plan->widths[axis]);
  }
  double spreading = setting->r * narrowest * narrowest;
  grid->dt = (crossing > 0     ? crossing
              : spreading != 0 ? fabs(spreading)
                               : narrowest) /
             setting->pace;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    grid->params[LINEAR_CX + axis] = setting->nu[axis] * plan->widths[axis] / grid->dt;
  grid->params[LINEAR_D] = spreading / grid->dt;
  plan->params = grid->params;
}

bounds_grid_t *bounds_grid_open(bounds_test_t test, bounds_case_t setting, int cells) {
  G_STATIC_ASSERT(sizeof(((bounds_grid_t *)NULL)->params) == LINEAR_PARAM_COUNT * sizeof(double));
  if (!rig_kernel(test.rig)) return NULL;
  bounds_grid_t *grid = g_new(bounds_grid_t, 1);
  *grid = (bounds_grid_t){test, .setting = setting};
  torus_plan_t plan = {.dt = 1};
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    plan.cells[axis] = setting.axis == EVERY_AXIS || setting.axis == axis ? cells : 1;
    plan.widths[axis] = setting.sides[axis] * (setting.width > 0 ? setting.width : 1.0 / cells);
  }
  if (test.is_linear) set_linear_numbers(grid, &plan);
  grid->torus = torus_open(test.rig, plan);
  grid->before = g_new(double, (size_t)grid->torus->size);
  return grid;
}

void bounds_grid_close(bounds_grid_t *grid) {
  if (!grid) return;
  torus_close(grid->torus);
  g_free(grid->before);
  g_free(grid);
}

static state_t state_at(const torus_t *torus, const double *values, int point) {
  state_t state = {{0}};
  for (int k = 0; k < torus->rig->unknown_count; k++)
    state.values[k] = values[k * torus->points + point];
  return state;
}

/* Cells a unit of time that waves cross each way, and the diffusion number of a unit of time. */
typedef struct {
  signed_speeds_t waves;
  double diffusion;
} rates_t;

/* At a point, and inside the jump to the next along an axis. */
static void add_signed_rates(const torus_t *torus, int point, int axis, signed_speeds_t *rates) {
  enum { PARTS = 4 };
  const rig_t *rig = torus->rig;
  courant_place place = torus_place(torus, point);
  state_t here = state_at(torus, torus->values, point), state,
          next = state_at(torus, torus->values, torus_neighbour(torus, point, axis, 1));
  bool jumps = false;
  for (int k = 0; k < rig->unknown_count; k++) jumps |= here.values[k] != next.values[k];
  if (!jumps && point > 0 && torus->plan.cells[axis] > 1 && !rig->terms->flux_varies_with_place &&
      rig->request.dimensions == 1)
    return;
  for (int part = 0; part < (jumps && rig->unknown_count == 1 ? PARTS : 1); part++) {
    for (int k = 0; k < rig->unknown_count; k++)
      state.values[k] = here.values[k] + (next.values[k] - here.values[k]) * part / PARTS;
    signed_speeds_t speeds = signed_speeds(rig, state.values, &place, axis);
    rates->leftward = fmax(rates->leftward, speeds.leftward / torus->plan.widths[axis]);
    rates->rightward = fmax(rates->rightward, speeds.rightward / torus->plan.widths[axis]);
  }
}

/* The fastest wave is the one that a run would measure. Its sign matters only to a lopsided range.
 */
static rates_t rates_of(const bounds_grid_t *grid) {
  const torus_t *torus = grid->torus;
  courant_solver *solver = torus->solver;
  double fastest = solver->largest.speed / solver->narrowest;
  rates_t rates = {{fastest, fastest},
                   solver->largest.diffusivity / (solver->narrowest * solver->narrowest)};
  extent_t range = grid->setting.nu_range;
  if (range.lower.value == -range.upper.value || !(fastest > 0)) return rates;
  signed_speeds_t found = {0};
  for (int axis = 0; axis < torus->rig->request.dimensions; axis++)
    for (int point = 0; point < torus->points; point++)
      add_signed_rates(torus, point, axis, &found);
  if (found.leftward < found.rightward) rates.waves.leftward = found.leftward;
  if (found.rightward < found.leftward) rates.waves.rightward = found.rightward;
  return rates;
}

static double reach_of(bound_t bound, double side) {
  return fmax(0, side * bound.value) * (bound.strict ? 1 - 1e-6 : 1);
}

static double longest_step(const bounds_grid_t *grid, rates_t rates) {
  const bounds_case_t *setting = &grid->setting;
  const rig_t *rig = grid->test.rig;
  double dx = grid->torus->solver->narrowest, nu = fabs(setting->nu[0]), dt = INFINITY;
  double left = rates.waves.leftward, right = rates.waves.rightward;
  if (left > 0) dt = fmin(dt, fmin(nu, reach_of(setting->nu_range.lower, -1)) / left);
  if (right > 0) dt = fmin(dt, fmin(nu, reach_of(setting->nu_range.upper, 1)) / right);
  if (rates.diffusion > 0) dt = fmin(dt, setting->r / rates.diffusion);
  double usual = has_flux(rig)        ? nu * dx
                 : has_diffusion(rig) ? setting->r * dx * dx
                                      : dx / setting->pace;
  if (isinf(dt)) return usual;
  return rig->instance.equation->equation.terms[TERM_SOURCE] && has_flux(rig)
             ? fmin(dt, usual / SLOWEST_WITH_SOURCE)
             : dt;
}

/* A step is never too long for its range, but that may leave out small numbers. */
static bool is_too_small(double number, extent_t range) {
  return fabs(number) * (1 + 1e-12) < fmax(range.lower.value, -range.upper.value);
}

/* Sets the step for the data that the torus has started from. False if they have none. */
static bool choose_step(bounds_grid_t *grid, double stretch, bounds_result_t *result) {
  const bounds_case_t *setting = &grid->setting;
  if (grid->test.is_linear) {
    torus_set_dt(grid->torus, stretch * grid->dt);
    return true;
  }
  rates_t rates = rates_of(grid);
  double dt = longest_step(grid, rates), left = rates.waves.leftward, right = rates.waves.rightward;
  result->nu = dt * (left > right ? -left : right);
  result->r = dt * rates.diffusion;
  if (!(dt > 0 && isfinite(dt + left + right + rates.diffusion)) ||
      is_too_small(result->nu, setting->nu_range) || is_too_small(result->r, setting->r_range))
    return false;
  torus_set_dt(grid->torus, stretch * dt);
  return true;
}

/* Waves may speed up, and then a run would shorten its step. */
static bool step_still_fits(const bounds_grid_t *grid, double stretch) {
  courant_solver *solver = grid->torus->solver;
  if (grid->test.is_linear) return true;
  courant_solver_measure(solver);
  return grid->torus->plan.dt <= stretch * longest_step(grid, rates_of(grid)) * (1 + 1e-14);
}

/* The data vary along one axis, and the grid has one cell along the others. */
typedef struct {
  double variation, lowest, highest;
} spread_t;

static spread_t spread_of(const double *values, int count) {
  spread_t spread = {fabs(values[0] - values[count - 1]), values[0], values[0]};
  for (int k = 1; k < count; k++) {
    spread.variation += fabs(values[k] - values[k - 1]);
    if (values[k] < spread.lowest) spread.lowest = values[k];
    if (values[k] > spread.highest) spread.highest = values[k];
  }
  return spread;
}

/* Enters a step in the result if it is the worst so far. Rounding grows with the numbers. */
static void compare_spreads(const bounds_grid_t *grid, spread_t before, spread_t after, int step,
                            bounds_result_t *result) {
  bounds_kind_t kind = grid->test.kind;
  bool rises =
      kind == KEEPS_EXTREMES && after.highest - before.highest > before.lowest - after.lowest;
  double from = kind == KEEPS_VARIATION ? before.variation : rises ? before.highest : before.lowest;
  double to = kind == KEEPS_VARIATION ? after.variation : rises ? after.highest : after.lowest;
  double gain = kind == KEEPS_SIGN ? -to : kind == KEEPS_VARIATION || rises ? to - from : from - to;
  double size = fmax(fabs(before.lowest), fabs(before.highest)),
         numbers = fabs(grid->setting.nu[0]) + grid->setting.r;
  double slack = grid->test.slack * (1 + size + before.variation * (kind == KEEPS_VARIATION)) *
                     (1 + numbers / 16) +
                 grid->setting.tolerance *
                     (kind == KEEPS_VARIATION ? before.variation : before.highest - before.lowest);
  double excess = (gain - slack) / (before.highest - before.lowest + slack);
  if (fabs(gain) <= slack) excess = 0;
  if (step > 1 && excess <= result->excess) return;
  result->excess = excess;
  result->is_breach = excess > 0;
  result->step = step;
  result->from = from;
  result->to = to;
}

/* Tries the corners of a small box about the state, and the middles of its sides. */
static bool is_nearly_admissible(const bounds_grid_t *grid, state_t state, int point) {
  enum { MOST_NUDGES = 729 };
  const torus_t *torus = grid->torus;
  int n = torus->rig->unknown_count, nudges = 1;
  courant_place place = torus_place(torus, point);
  if (rig_admits(torus->rig, state.values, &place)) return true;
  state_t margins;
  for (int k = 0; k < n; k++) {
    spread_t spread = spread_of(grid->before + (ptrdiff_t)k * torus->points, torus->points);
    margins.values[k] = ROUNDED_STATE * fmax(fabs(spread.lowest), fabs(spread.highest));
    nudges = MIN(3 * nudges, MOST_NUDGES);
  }
  for (int nudge = 0; nudge < nudges; nudge++) {
    state_t near = state;
    for (int k = 0, digits = nudge; k < n; k++, digits /= 3)
      near.values[k] += (1 - digits % 3) * margins.values[k];
    if (rig_admits(torus->rig, near.values, &place)) return true;
  }
  return false;
}

/* The runtime has refused the step, and left its result in the next level. */
static bool find_inadmissible(const bounds_grid_t *grid, bounds_result_t *result) {
  const torus_t *torus = grid->torus;
  for (int point = 0; point < torus->points; point++) {
    ptrdiff_t at[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++) at[axis] = torus_index(torus, point, axis);
    for (int k = 0; k < torus->rig->unknown_count; k++)
      result->state.values[k] = *courant_at(&torus->solver->next[k], at);
    result->point = point;
    if (!is_nearly_admissible(grid, result->state, point)) return true;
  }
  return false;
}

/* No scheme is to blame for data on which the equation itself is not finite, or runs backwards. */
static bool suits_equation(const bounds_grid_t *grid) {
  const torus_t *torus = grid->torus;
  const term_profiles_t *terms = torus->rig->terms;
  for (int point = 0; point < torus->points && !grid->test.is_linear; point++) {
    state_t state = state_at(torus, grid->before, point);
    courant_place place = torus_place(torus, point);
    double sum = 0;
    for (place.unknown = 0; place.unknown < torus->rig->unknown_count; place.unknown++) {
      const profile_t *all[] = {&terms->flux[0], &terms->flux[1], &terms->flux[2], &terms->source,
                                &terms->diffusivity};
      for (size_t k = 0; k < G_N_ELEMENTS(all); k++) {
        double value = all[k]->tapes[place.unknown] ? profile_at(all[k], &place, state.values) : 0;
        sum += all[k] == &terms->diffusivity && value < 0 ? NAN : value;
      }
    }
    if (!isfinite(sum)) return false;
  }
  return true;
}

bounds_result_t bounds_step(bounds_grid_t *grid, const double *data, int steps, double stretch) {
  torus_t *torus = grid->torus;
  bounds_result_t result = {.nu = grid->setting.nu[0], .r = grid->setting.r};
  if (!torus_start(torus, data) || !choose_step(grid, stretch, &result)) return result;
  result.is_tested = true;
  spread_t before = spread_of(data, torus->points);
  for (int step = 1; step <= steps && !result.is_breach; step++) {
    if (step > 1 && !step_still_fits(grid, stretch)) break;
    memcpy(grid->before, torus->values, (size_t)torus->size * sizeof(double));
    if (!torus_step(torus, 1)) {
      result.is_unsolved = is_solver_failure(torus->status);
      if (result.is_unsolved) {
        result.is_tested = step > 1;
        break;
      }
      result.broke_down = torus->status != COURANT_INADMISSIBLE;
      if (result.broke_down ? grid->test.ignores_breakdowns : !find_inadmissible(grid, &result))
        break;
      result.is_breach = true;
      result.excess = 1;
      result.step = step;
      result.from = result.to = NAN;
    } else if (grid->test.kind != KEEPS_ADMISSIBLE) {
      spread_t after = spread_of(torus->values, torus->points);
      compare_spreads(grid, before, after, step, &result);
      before = after;
    }
  }
  return (result.is_breach || result.is_unsolved) && !suits_equation(grid) ? (bounds_result_t){0}
                                                                           : result;
}
