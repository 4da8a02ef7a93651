/* A wider model with one unknown in; out, a note if a scheme that is TVD on the linear equation
 * gains variation there, with the Courant number at which that starts. */
#include "library/survey/survey.h"
#include "library/verify/judges/bounds_cases.h"

#include <math.h>

enum { HALVINGS = 6 };
static const double WORK_OF_LOOK = 1e7, WORK_OF_HALVING = 3e6;

/* The true solution of any other may gain variation. */
static bool loses_variation(const rig_t *rig) {
  return rig->unknown_count == 1 && !rig->instance.equation->equation.terms[TERM_SOURCE] &&
         !rig->terms->flux_varies_with_place;
}

static claimed_ranges_t scaled(claimed_ranges_t ranges, double share) {
  extent_t *both[] = {&ranges.nu, &ranges.r};
  for (int k = 0; k < 2; k++) {
    both[k]->lower.value *= share;
    both[k]->upper.value *= share;
  }
  return ranges;
}

/* From 0, and no farther than `limit`, or than the steps that are in common use. */
static extent_t within(extent_t range, extent_t limit) {
  const double farthest = 4;
  double lower = fmax(range.lower.value, limit.lower.value) * (range.lower.strict ? 0.99 : 1),
         upper = fmin(range.upper.value, limit.upper.value) * (range.upper.strict ? 0.99 : 1);
  return (extent_t){.lower.value = CLAMP(lower, -farthest, 0),
                    .upper.value = CLAMP(upper, 0, farthest)};
}

static number_pair_t corner_of(claimed_ranges_t ranges) {
  return (number_pair_t){ranges.nu.upper.value >= -ranges.nu.lower.value ? ranges.nu.upper.value
                                                                         : ranges.nu.lower.value,
                         ranges.r.upper.value};
}

/* The working ranges, cut down to those of the first claim to be TVD on the linear equation. */
static claimed_ranges_t ranges_to_try(lab_t *lab, const rig_t *rig, const rig_t *linear) {
  claimed_ranges_t ranges = working_ranges(lab, rig, NULL), limits = ranges;
  FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims) {
    if (claim->kind != CLAIM_TVD || claim->equation) continue;
    claimed_ranges_t claimed = claimed_ranges(lab, claim, linear);
    if (!claimed.fault) limits = claimed;
    break;
  }
  return (claimed_ranges_t){within(ranges.nu, limits.nu), .r = within(ranges.r, limits.r)};
}

static bool is_tvd_when_linear(rig_t *linear, claimed_ranges_t ranges) {
  bounds_search_t search =
      bounds_search((bounds_test_t){linear, KEEPS_VARIATION, true, .slack = ROUNDING_SLACK},
                    rough_linear_data(linear, -INFINITY));
  return !search_ranges(&search, ranges, (number_pairs_t){0}, WORK_OF_LOOK) && search.tested > 0;
}

static const char *gain_within(bounds_search_t *search, claimed_ranges_t ranges, double work) {
  return search_case(search, case_in_ranges(search, ranges, corner_of(ranges)), work);
}

static bounds_search_t search_between_states(const wider_model_t *model) {
  double lowest = INFINITY, highest = -INFINITY;
  FOR_EACH (state, model->states) {
    lowest = fmin(lowest, state->values[0]);
    highest = fmax(highest, state->values[0]);
  }
  /* A note is not worth making for what a guard or a Newton tolerance leaves. */
  return bounds_search((bounds_test_t){model->rig, KEEPS_VARIATION, false, .slack = 1e-6,
                                       .ignores_breakdowns = true},
                       rough_data(model->rig, lowest, highest));
}

/* `share` of the ranges is the least at which a gain was found. */
static const char *onset_text(lab_t *lab, claimed_ranges_t ranges, double share, bool is_least) {
  number_pair_t corner = corner_of(ranges);
  const char *name = corner.nu != 0 ? "nu" : "r";
  double top = corner.nu != 0 ? fabs(corner.nu) : corner.r;
  return arena_printf(lab->arena,
                      is_least ? "gains variation even at %s = %.2g"
                               : "gains variation from about %s = %.2g",
                      name, share * top);
}

/* Halves the gap between a share of the ranges with no gain and one with some. */
static remark_t locate_gain(lab_t *lab, bounds_search_t *search, claimed_ranges_t ranges,
                            double bad, const char *evidence) {
  double good = 0;
  for (int halving = 0; halving < HALVINGS; halving++) {
    double middle = (good + bad) / 2;
    *(gain_within(search, scaled(ranges, middle), WORK_OF_HALVING) ? &bad : &good) = middle;
  }
  return (remark_t){REMARK_NOTE, "variation", .finding = onset_text(lab, ranges, bad, good == 0),
                    .evidence = evidence};
}

/* A scheme that works in fewer dimensions too has had its note there. */
remark_t survey_variation(lab_t *lab, const wider_model_t *model) {
  rigs_t linear = loses_variation(model->rig) ? lab_linear_rigs(lab) : (rigs_t){0};
  if (linear.count == 0 || linear.items[0]->request.dimensions != model->rig->request.dimensions)
    return (remark_t){0};
  claimed_ranges_t ranges = ranges_to_try(lab, model->rig, linear.items[0]);
  number_pair_t corner = corner_of(ranges);
  if (corner.nu == 0 && corner.r == 0) return (remark_t){0};
  if (!is_tvd_when_linear(linear.items[0], ranges)) {
    ranges = scaled(ranges, 0.5);
    if (!is_tvd_when_linear(linear.items[0], ranges)) return (remark_t){0};
  }
  bounds_search_t search = search_between_states(model);
  static const double shares[] = {1, 0.8, 0.4};
  for (size_t k = 0; k < G_N_ELEMENTS(shares); k++) {
    const char *evidence =
        gain_within(&search, scaled(ranges, shares[k]), k == 0 ? WORK_OF_LOOK : WORK_OF_HALVING);
    if (evidence) return locate_gain(lab, &search, ranges, shares[k], evidence);
  }
  return (remark_t){0};
}
