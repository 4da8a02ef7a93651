/* Where a scheme is stable, monotone, TVD and, with a source, positive. */
#include "compiler/analysis/stability.h"
#include "compiler/analysis/variation.h"
#include "compiler/support/words.h"
#include "library/analyze/model/sections.h"

#include <math.h>

static bound_t farther(bound_t a, bound_t b) { return fabs(a.value) >= fabs(b.value) ? a : b; }

/* What is TVD is stable, even where a limiter tames branches that are not. */
static ranges_t ranges_in_one_direction(const subject_t *subject) {
  probe_t probe = subject_probe(subject, subject->plain, 0);
  bool positive = subject->number == SYMBOL_R;
  line_set_t stable = set_where(probe, positive, is_stable_at, subject->plain);
  line_set_t monotone = set_where(probe, positive, is_monotone_at, subject->plain);
  line_set_t tvd = set_where(probe, positive, is_tvd_at, harten_create(subject->plain));
  ranges_t ranges = {set_around_zero(&stable), set_around_zero(&monotone),
                     .tvd = set_around_zero(&tvd)};
  if (!ranges.tvd.is_empty)
    ranges.stable = ranges.stable.is_empty
                        ? ranges.tvd
                        : (extent_t){false, farther(ranges.stable.lower, ranges.tvd.lower),
                                     farther(ranges.stable.upper, ranges.tvd.upper)};
  return ranges;
}

static bound_t nearer(bound_t a, bound_t b) {
  return fabs(a.value) < fabs(b.value) || (a.value == b.value && a.strict) ? a : b;
}

/* They take by far the most work. So they get rings of their own, and the other formulas stay exact
 * if those are overwhelmed. */
ranges_t find_ranges(const subject_t *subject) {
  subject = subject_anew(subject);
  ranges_t ranges = ranges_in_one_direction(subject);
  for (int k = 1; k < subject->directions.count; k++) {
    extent_t a = ranges.stable, b = ranges_in_one_direction(subject->directions.items[k]).stable;
    ranges.stable =
        (extent_t){a.is_empty || b.is_empty, nearer(a.lower, b.lower), nearer(a.upper, b.upper)};
    ranges.stable.is_empty |= ranges.stable.lower.value == ranges.stable.upper.value;
  }
  span_t where;
  extent_t none = {.is_empty = true};
  return subject_obstacle(subject, &where) ? (ranges_t){none, none, none, true} : ranges;
}

/* Each condition is at least zero. */
static json_t *describe_conditions(sheet_t *sheet, const char *label, const char *opening,
                                   rf_list_t conditions) {
  json_t *texts = json_array();
  name_list_t parts = {0};
  FOR_EACH (condition, conditions) {
    json_array_append_new(texts, json_string(formula(*condition, NOTATION_PLAIN)));
    bool turned = formula(*condition, NOTATION_PLAIN)[0] == '-';
    const char *relation = sheet->notation ? (turned ? "\\le" : "\\ge") : turned ? "<=" : ">=";
    const char *text =
        arena_printf(sheet->arena, "%s %s 0",
                     formula(turned ? rf_neg(*condition) : *condition, sheet->notation), relation);
    LIST_PUSH(sheet->arena, parts, inline_formula(sheet->arena, sheet->notation, text));
  }
  sheet_say(sheet, label, "%s %s", opening,
            parts.count ? join_words(sheet->arena, parts, "and") : "the step has any length");
  return texts;
}

typedef struct {
  rf_list_t conditions;
  bool suffice;
} region_t;

static region_t stable_region(const recurrence_t *recurrence) {
  region_t region = {0};
  region.conditions = stability_conditions(recurrence, &region.suffice);
  return region;
}

static json_t *describe_stable_region(sheet_t *sheet, region_t region) {
  const char *opening = region.suffice ? "it is stable exactly where"
                                       : "the longest and shortest waves are stable where";
  return json_pack("{s:o, s:b}", "conditions",
                   describe_conditions(sheet, "", opening, region.conditions), "sufficient",
                   region.suffice);
}

static void describe_proved_range(const study_t *study, const char *label, const char *key,
                                  extent_t range, bool settled) {
  sheet_t *sheet = study->sheet;
  if (range.is_empty)
    sheet_say(sheet, label, settled ? "no" : "not proved");
  else
    sheet_say(sheet, label, "%s %s", settled ? "for" : "proved for",
              sheet_range(sheet, range, subject_number_name(study->subject)));
  sheet_set(sheet, key, range_json(range));
}

void describe_ranges(const study_t *study, lab_t *lab, ranges_t ranges) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  const recurrence_t *recurrence = study->branches.items[0];
  const char *number = subject_number_name(subject);
  bool linear = recurrence->linearity == LINEAR,
       mixed = subject->has_flux && subject->has_diffusion;
  bool by_variation = !ranges.tvd.is_empty && ranges.tvd.lower.value == ranges.stable.lower.value &&
                      ranges.tvd.upper.value == ranges.stable.upper.value;
  if (ranges.too_hard) {
    describe_tried_ranges(sheet, lab->subject);
    return;
  }
  /* At an extremum a limiter takes other branches than on smooth data, and they may bear less. A
   * scheme that switches among unstable stencils, as ENO does, may yet be stable. */
  bool is_tried = !linear && (subject->dimensions == 1 ? !by_variation : !ranges.stable.is_empty);
  if (is_tried)
    ranges.stable = tried_stable_range(
        lab->subject, subject->dimensions == 1 ? ranges.tvd : (extent_t){.is_empty = true},
        ranges.stable);
  sheet_say(sheet, "stable", "for %s%s%s", sheet_range(sheet, ranges.stable, number),
            mixed ? ", without diffusion" : "",
            is_tried                 ? ", as tested"
            : linear || by_variation ? ""
                                     : ", on smooth monotone data");
  sheet_set(sheet, "stable", range_json(ranges.stable));
  sheet_set(sheet, "stable_range",
            json_string(extent_text(sheet->arena, ranges.stable, number, NOTATION_PLAIN)));
  if (subject->dimensions > 1) return;
  if (mixed || subject->symbolic.count > 0)
    sheet_set(sheet, "stable_region", describe_stable_region(sheet, stable_region(recurrence)));
  /* Only the weights of an explicit, linear, two-level scheme settle these. */
  bool settled = linear && recurrence->size == 1 && subject->plain->program->solves.count == 0;
  describe_proved_range(study, "monotone", "monotone", ranges.monotone, settled);
  describe_proved_range(study, "TVD", "tvd", ranges.tvd, settled);
}

static void add_condition(rf_list_t *conditions, rf_t weight) {
  rf_t condition = sign_part(weight);
  bool is_new = !rf_is_zero(condition) && !rf_equal(condition, rf_integer(weight->ring, 1));
  FOR_EACH (other, *conditions) is_new = is_new && !rf_equal(*other, condition);
  if (is_new) LIST_PUSH(weight->ring->arena, *conditions, condition);
}

/* No weight is negative; and the matrix of an implicit scheme is an M-matrix, with the diagonal
 * that it has at the probe. */
static rf_list_t positivity_conditions(probe_t *probe, rf_t factor) {
  rf_list_t conditions = {0}, implicit = rf_powers(rf_denominator(factor), SYMBOL_E).coefficients;
  rf_t sum = rf_substitute(rf_denominator(factor), SYMBOL_E, rf_integer(probe->ring, 1)),
       diagonal = sum;
  rf_list_t weights = rf_powers(rf_numerator(factor), SYMBOL_E).coefficients;
  FOR_EACH (weight, weights) add_condition(&conditions, rf_div(*weight, sum));
  FOR_EACH (weight, implicit)
    if (diagonal == sum ||
        probe_number(probe, rf_div(*weight, sum)) > probe_number(probe, rf_div(diagonal, sum)))
      diagonal = *weight;
  FOR_EACH (weight, implicit)
    if (*weight != diagonal) add_condition(&conditions, rf_neg(rf_div(*weight, sum)));
  return conditions;
}

void describe_source(const study_t *study) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  probe_t probe = subject_probe(subject, subject->sourced,
                                probe_number(&study->probe, study->probe.values[subject->number]));
  const recurrence_t *recurrence = linearise(subject->sourced, &probe, shapes[0], PHASE_STEP);
  bool has_weights = recurrence && recurrence->linearity == LINEAR && recurrence->size == 1 &&
                     recurrence->period == 1;
  region_t stable = recurrence ? stable_region(recurrence) : (region_t){0};
  rf_list_t positive =
      has_weights ? positivity_conditions(&probe, recurrence->steps[0][0]) : (rf_list_t){0};
  if (!recurrence || probe.ring->overwhelmed) {
    sheet_say(sheet, "source", "what it does with one is beyond exact arithmetic");
    sheet_set(sheet, "source", json_null());
    return;
  }
  sheet_say(sheet, "source", "%s",
            sheet->notation ? "with the source $-\\lambda u$, and $z = \\lambda \\Delta t$,"
                            : "with the source -lambda*u, and z = lambda*dt,");
  json_t *source = json_pack("{s:o}", "stable_region", describe_stable_region(sheet, stable));
  if (has_weights)
    json_object_set_new(source, "positive",
                        describe_conditions(sheet, "", "it keeps data positive where", positive));
  sheet_set(sheet, "source", source);
}
