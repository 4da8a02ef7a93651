/* What running its kernel shows of a scheme that is beyond exact arithmetic. */
#include "drivers/analyze/sections.h"

#include <math.h>

/* By doubling, and then by halving the gap, to about three digits. */
static double farthest_without(bench_t *bench, const char *(*trial)(bench_t *, numbers_t),
                               double side) {
  double good = 0, bad = 1;
  if (trial(bench, numbers_along(bench->subject, side)))
    bad = 1.0 / 16;
  else
    bad = 2 * (good = 1);
  while (!trial(bench, numbers_along(bench->subject, side * bad))) {
    if (bad > 100) return side * INFINITY;
    good = bad;
    bad *= 2;
  }
  while (good > 0 && bad - good > 0.004 * bad) {
    double middle = (good + bad) / 2;
    *(trial(bench, numbers_along(bench->subject, side * middle)) ? &bad : &good) = middle;
  }
  return good > 0 ? side * floor(100 * good + 0.1) / 100 : 0;
}

extent_t tried_range(bench_t *bench, const char *(*trial)(bench_t *, numbers_t)) {
  extent_t range = {.lower.value =
                        bench->subject->number == SYMBOL_R ? 0 : farthest_without(bench, trial, -1),
                    .upper.value = farthest_without(bench, trial, 1)};
  range.is_empty = range.lower.value == range.upper.value;
  return range;
}

static void describe_tried_range(sheet_t *sheet, bench_t *bench, const char *label, const char *key,
                                 const char *(*trial)(bench_t *, numbers_t)) {
  extent_t range = tried_range(bench, trial);
  sheet_say(sheet, label, "for %s%s, as tested",
            sheet_range(sheet, range, subject_number_name(bench->subject)),
            bench->subject->has_flux && bench->subject->has_diffusion ? ", without diffusion" : "");
  sheet_set(sheet, key, range_json(range));
}

void describe_measured_order(sheet_t *sheet, bench_t *bench) {
  double order = fmax(0, trial_order(bench, false).order);
  sheet_say(sheet, "order", "%s",
            isinf(order) ? "too high to measure"
                         : arena_printf(sheet->arena, "%.1f, as measured", order));
  sheet_set(sheet, "order",
            isinf(order) ? json_null() : json_integer((json_int_t)(order + ORDER_SHORTFALL)));
}

void describe_by_trials(sheet_t *sheet, bench_t *bench) {
  describe_measured_order(sheet, bench);
  sheet_set(sheet, "modified_equation", json_null());
  describe_tried_range(sheet, bench, "stable", "stable", trial_growth);
  describe_tried_range(sheet, bench, "TVD", "tvd", trial_variation);
}
