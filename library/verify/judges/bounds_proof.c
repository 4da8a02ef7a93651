#include "library/verify/judges/bounds_proof.h"

#include "compiler/analysis/variation.h"

#include <math.h>

enum { MOST_DOUBTS = 12 };

typedef struct {
  point_test_t *test;
  void *harten;
  bool has_units; /* some answer may change with dt/dx or dx, at the same nu and r */
} question_t;

/* A polynomial whose coefficients have one sign has no positive zero. */
static bool may_change_sign(const probe_t *probe, rf_t polynomial) {
  rf_list_t coefficients = rf_powers(polynomial, probe->along).coefficients;
  bool has_sign[2] = {false, false};
  FOR_EACH (coefficient, coefficients)
    if (!rf_is_zero(*coefficient)) has_sign[probe_number(probe, *coefficient) > 0] = true;
  return has_sign[0] && has_sign[1];
}

/* The probe is moved off its simple number, at which a coefficient may happen to vanish. */
static bool answer_changes_with(const question_t *question, probe_t probe, symbol_t unit) {
  probe.values[probe.along] = rf_scale(probe.values[probe.along], 1000000007, 1000000009);
  probe.along = unit;
  probe.asked = (rf_list_t){0};
  question->test(question->harten, &probe);
  FOR_EACH (polynomial, probe.asked)
    if (may_change_sign(&probe, *polynomial)) return true;
  return false;
}

/* A probe has one value of dt/dx and of dx, and a proof must hold for them all. */
static bool holds_at(void *context, probe_t *probe) {
  question_t *question = context;
  bool holds = question->test(question->harten, probe);
  if (holds && probe->searches && !question->has_units)
    question->has_units = answer_changes_with(question, *probe, SYMBOL_S) ||
                          answer_changes_with(question, *probe, SYMBOL_DX);
  return holds;
}

static bool is_single(extent_t range) { return range.lower.value == range.upper.value; }

/* With the other number at `across`. False if the proof has a gap in the range. */
static bool prove_on_line(lab_t *lab, question_t *question, symbol_t along, extent_t range,
                          double across, number_pairs_t *doubts) {
  probe_t probe = subject_probe(lab->subject, lab->subject->plain, 0);
  probe.along = along;
  probe.values[along == SYMBOL_R ? SYMBOL_NU : SYMBOL_R] = rf_near(probe.ring, across);
  line_set_t set =
      set_where(probe, along == SYMBOL_R && range.lower.value >= 0, holds_at, question);
  for (int k = 0; k <= 2 * set.points.count && doubts->count < MOST_DOUBTS; k++) {
    /* The even parts are the stretches, and the odd ones the points between them. */
    if (k % 2 ? set.at[k / 2] || !(set.between[k / 2] && set.between[k / 2 + 1])
              : set.between[k / 2])
      continue;
    double from = fmax(range.lower.value, k > 0 ? set.points.items[(k - 1) / 2].value : -INFINITY);
    double to = fmin(range.upper.value,
                     k / 2 < set.points.count ? set.points.items[k / 2].value : INFINITY);
    double middle = isinf(from) ? fmin(0, to) - 1 : isinf(to) ? fmax(0, from) + 1 : (from + to) / 2;
    if (from <= to && range.lower.value < middle && middle < range.upper.value)
      LIST_PUSH(lab->arena, *doubts,
                (number_pair_t){along == SYMBOL_R ? across : middle,
                                along == SYMBOL_R ? middle : across});
  }
  return !set_gap_in(&set, range);
}

/* The analysis follows only the first few steps of a scheme that reads n. */
bounds_proof_t prove_linear_bounds(lab_t *lab, bounds_kind_t kind, claimed_ranges_t ranges) {
  const subject_t *subject = lab->subject;
  question_t question = {kind == KEEPS_VARIATION  ? is_tvd_at
                         : kind == KEEPS_EXTREMES ? is_bounded_at
                                                  : is_positive_at,
                         .harten = harten_create(subject->plain)};
  bool along_r = is_single(ranges.nu) && !is_single(ranges.r);
  if (is_single(ranges.nu) && is_single(ranges.r)) along_r = subject->number == SYMBOL_R;
  extent_t other = along_r ? ranges.nu : ranges.r;
  bounds_proof_t proof = {.is_proved = is_single(other) && subject->dimensions == 1 &&
                                       !program_depends(subject->plain->program, ON_STEP_COUNT)};
  number_list_t others = numbers_in(lab->arena, other);
  for (int k = 0; k < MIN(others.count, 2); k++)
    proof.is_proved &=
        prove_on_line(lab, &question, along_r ? SYMBOL_R : SYMBOL_NU,
                      along_r ? ranges.r : ranges.nu, others.items[k], &proof.doubts);
  span_t obstacle;
  proof.is_proved &= !question.has_units && !subject_obstacle(subject, &obstacle);
  return proof;
}
