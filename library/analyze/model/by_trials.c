/* What running its kernel shows of a scheme that is beyond exact arithmetic, or not linear. */
#include "library/analyze/model/sections.h"
#include "library/trials/bounds/bounds.h"
#include "library/trials/kernel/lab.h"
#include "library/trials/stability/instability.h"

#include <math.h>

/* The scheme's kernel on the linear equation, and what is asked of it at each nu or r. */
typedef struct range_trial {
  const subject_t *subject;
  rig_t *rig;
  bool (*fails)(const struct range_trial *trial, double number);
} range_trial_t;

/* On small noise, and on a large sine wave, square wave and noise. They lie about 1 and about 0,
 * since a scheme may treat data that change sign differently. */
static bool grows(const range_trial_t *trial, double number) {
  enum { SHAPES = 3 };
  const double dx = 1.0 / 128, dt = 0.4 * dx, work = 1e7;
  double params[LINEAR_PARAM_COUNT] = {0};
  for (int axis = 0; axis < AXIS_COUNT && trial->subject->number == SYMBOL_NU; axis++)
    params[LINEAR_CX + axis] = number * dx / dt;
  if (trial->subject->number == SYMBOL_R) params[LINEAR_D] = number * dx * dx / dt;
  torus_plan_t plan = {.widths = {dx, dx, dx}, .dt = dt, .params = params};
  for (int k = 0; k < 2 * SHAPES; k++) {
    instability_trial_t run = {&(double){k < SHAPES}, plan, work, true, k};
    if (find_instability(trial->rig, run).evidence) return true;
  }
  return false;
}

static bool gains_variation(const range_trial_t *trial, double number) {
  bool diffusive = trial->subject->number == SYMBOL_R;
  return search_variation(trial->rig, diffusive ? 0 : number, diffusive ? number : 0) != NULL;
}

/* It has no rig after an error. */
static range_trial_t trial_of(const subject_t *subject,
                              bool (*fails)(const range_trial_t *trial, double number)) {
  rigs_t rigs = lab_linear_rigs(lab_create(subject->library->log, subject->scheme, subject));
  range_trial_t trial = {subject, NULL, fails};
  FOR_EACH (rig, rigs)
    if (!trial.rig || (*rig)->request.dimensions == subject->dimensions) trial.rig = *rig;
  if (trial.rig && !rig_kernel(trial.rig)) trial.rig = NULL;
  return trial;
}

/* The last size that passes, to two decimals, where `good` does and `bad` does not. */
static double last_good(const range_trial_t *trial, double side, double good, double bad) {
  double low = floor(100 * good + 1e-9), high = ceil(100 * bad - 1e-9);
  while (high - low > fmax(1, 0.004 * high)) {
    double middle = floor((low + high) / 2);
    *(trial->fails(trial, side * middle / 100) ? &high : &low) = middle;
  }
  return low / 100;
}

/* How far from 0 it passes, up to `limit`, if it is known to as far as `good`. A range may have
 * holes, so the way out is walked in steps. */
static double farthest_pass(const range_trial_t *trial, double side, double good, double limit) {
  static const double FARTHEST = 128;
  while (good < fmin(limit, FARTHEST)) {
    double next = fmin(limit, good < 2 ? (floor(4 * good) + 1) / 4 : 2 * good);
    /* At the very end of a range, a wave that keeps its height may seem to drift. */
    if (trial->fails(trial, side * next * (next == limit ? 0.995 : 1)))
      return fmax(good, last_good(trial, side, good, next));
    good = next;
  }
  return limit;
}

static bound_t tried_bound(const range_trial_t *trial, double side, bound_t proved, bound_t outer) {
  double size = farthest_pass(trial, side, fabs(proved.value), fabs(outer.value));
  return size == fabs(outer.value)    ? outer
         : size == fabs(proved.value) ? proved
                                      : (bound_t){.value = side * size};
}

static extent_t tried_range(range_trial_t trial, extent_t proved, extent_t outer) {
  if (!trial.rig) return proved;
  if (proved.is_empty) proved = (extent_t){0};
  if (trial.subject->number == SYMBOL_R) outer.lower = (bound_t){0};
  extent_t range = {.lower = tried_bound(&trial, -1, proved.lower, outer.lower),
                    .upper = tried_bound(&trial, 1, proved.upper, outer.upper)};
  range.is_empty = range.lower.value == range.upper.value;
  return range;
}

static const extent_t NO_NUMBER = {.is_empty = true},
                      EVERY_NUMBER = {.lower.value = -INFINITY, .upper.value = INFINITY};

extent_t tried_stable_range(const subject_t *subject, extent_t proved, extent_t smooth) {
  return tried_range(trial_of(subject, grows), proved, smooth.is_empty ? EVERY_NUMBER : smooth);
}

static void describe_tried_range(sheet_t *sheet, range_trial_t trial, const char *label,
                                 const char *key) {
  const subject_t *subject = trial.subject;
  extent_t range = tried_range(trial, NO_NUMBER, EVERY_NUMBER);
  sheet_say(sheet, label, "for %s%s, as tested",
            sheet_range(sheet, range, subject_number_name(subject)),
            subject->has_flux && subject->has_diffusion ? ", without diffusion" : "");
  sheet_set(sheet, key, range_json(range));
}

void describe_tried_ranges(sheet_t *sheet, const subject_t *subject) {
  range_trial_t trial = trial_of(subject, grows);
  describe_tried_range(sheet, trial, "stable", "stable");
  trial.fails = gains_variation;
  describe_tried_range(sheet, trial, "TVD", "tvd");
}

void describe_measured_order(sheet_t *sheet, lab_t *lab) {
  double order = fmax(0, measure_linear_order(lab, INFINITY).order);
  sheet_say(sheet, "order", "%s",
            isinf(order) ? "too high to measure"
                         : arena_printf(sheet->arena, "%.1f, as measured", order));
  sheet_set(sheet, "order",
            isinf(order) ? json_null() : json_integer((json_int_t)(order + ORDER_SHORTFALL)));
}

void describe_by_trials(sheet_t *sheet, lab_t *lab) {
  describe_measured_order(sheet, lab);
  sheet_set(sheet, "modified_equation", json_null());
  describe_tried_ranges(sheet, lab->subject);
}
