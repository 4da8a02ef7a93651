#include "drivers/verify/old_judges.h"
#include "drivers/trials/trials.h"
#include "drivers/verify/ranges.h"

#include "compiler/analysis/accuracy.h"
#include "compiler/analysis/growth.h"
#include "compiler/analysis/stability.h"
#include "compiler/analysis/variation.h"

#include <math.h>

static arena_t *arena_of(const bench_t *bench) { return bench->subject->library->arena; }

static verdict_t tested(const char *evidence) {
  return (verdict_t){evidence ? REFUTED : TESTED, .evidence = evidence};
}

static const char *leading_error(const subject_t *subject, const worst_accuracy_t *worst) {
  arena_t *arena = subject->library->arena;
  const accuracy_t *accuracy = &worst->accuracy;
  if (!accuracy->has_principal_root)
    return "a constant does not stay as it is, so the scheme is inconsistent";
  sum_t sum = sum_create(arena, NOTATION_PLAIN);
  FOR_EACH (term, accuracy->terms)
    if (term->order == accuracy->terms.items[0].order) add_error_term(&sum, subject, *term);
  const char *where =
      subject->has_flux || subject->has_diffusion
          ? arena_printf(arena, "near %s = %.3g ", subject_number_name(subject), worst->number)
          : "";
  const char *order = accuracy->order == 0
                          ? "the scheme is inconsistent"
                          : arena_printf(arena, "its order is %d", accuracy->order);
  return arena_printf(arena, "%s: %sthe leading error%s is %s%s", order, where,
                      worst->from_first_step ? " of its first step" : "", sum_text(&sum),
                      worst->saw_source ? ", for the source g(x, t) - lambda*u and z = lambda*dt"
                                        : "");
}

/* Exact arithmetic can refute any scheme. It cannot speak for a source whose rate varies, for the
 * start of a carried field, or for what is left out of a curved scheme's linear part. */
static verdict_t old_judge_order(bench_t *bench, int order) {
  const subject_t *subject = bench->subject;
  worst_accuracy_t worst = worst_accuracy(subject, order + (subject->number == SYMBOL_R));
  if (worst.known && worst.accuracy.order < order)
    return (verdict_t){REFUTED, .evidence = leading_error(subject, &worst)};
  if (worst.known && worst.linearity != CURVED && !subject->has_source &&
      !program_field(subject->plain->program, FIELD_STATE, 1))
    return (verdict_t){.standing = PROVED};
  if (subject_axis(subject) < 0) return tested(NULL); /* the trial has run along the axes */
  measured_order_t measured = trial_order(bench, false);
  if (measured.order >= order - ORDER_SHORTFALL) return tested(NULL);
  return tested(arena_printf(arena_of(bench), "%s%s",
                             subject->has_source ? "with the source b(x, t)*u + g(x, t), " : "",
                             measured.evidence));
}

static bound_t bound_of(const subject_t *subject, claim_bound_t bound, double otherwise) {
  return (bound_t){.value = bound.value ? subject_bound(subject, bound.value) : otherwise,
                   .strict = bound.strict};
}

static const extent_t ONLY_ZERO = {0};

/* The range of nu or of r in which a claim is made. One with a range takes the other number's from
 * a claim of its own kind; a bare `tvd` takes both from the claims to be stable. */
static extent_t claimed_range(const subject_t *subject, const claim_t *claim, bool diffusive) {
  const claim_t *giver = claim->has_range && claim->diffusive == diffusive ? claim : NULL;
  bool unbounded = !claim->has_range;
  FOR_EACH (other, referenced_declaration(subject->scheme)->scheme.claims) {
    if (giver || !other->has_range ||
        other->kind != (claim->has_range ? claim->kind : CLAIM_STABLE) ||
        (claim->kind == CLAIM_STABLE && !claim->has_range))
      continue;
    unbounded = false;
    if (other->diffusive == diffusive) giver = other;
  }
  if (!(diffusive ? subject->has_diffusion : subject->has_flux) || (!giver && !unbounded))
    return ONLY_ZERO;
  extent_t range = {false, bound_of(subject, giver ? giver->lower : (claim_bound_t){0}, -INFINITY),
                    bound_of(subject, giver ? giver->upper : (claim_bound_t){0}, INFINITY)};
  if (diffusive && range.lower.value < 0 && !(giver && giver->lower.value))
    range.lower = (bound_t){0};
  return range;
}

static bool is_exactly_linear(const subject_t *subject, probe_t probe, const line_set_t *set) {
  for (int k = subject->number == SYMBOL_R; k <= set->points.count; k++) {
    probe.values[probe.along] = set->samples[k];
    const recurrence_t *recurrence = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
    if (!recurrence || recurrence->linearity != LINEAR) return false;
  }
  return true;
}

static const char *growing_wave(const subject_t *subject, probe_t probe, numbers_t numbers,
                                const line_set_t *set) {
  arena_t *arena = subject->library->arena;
  worst_wave_t wave = worst_wave(subject->plain, &probe);
  const char *how = wave.growth > 1 + 1e-7
                        ? arena_printf(arena, "the wave b = %.3g pi grows %.7g times a step",
                                       wave.b / G_PI, wave.growth)
                        : "a wave grows slowly, as it does where two roots meet on the unit circle";
  return arena_printf(
      arena, "at %s %s; it is stable for %s", numbers_text(subject, numbers), how,
      extent_text(arena, set_around_zero(set), subject_number_name(subject), NOTATION_PLAIN));
}

static numbers_t numbers_at(const subject_t *subject, double along, double across) {
  numbers_t numbers = numbers_along(subject, along);
  numbers.r += across;
  return numbers;
}

/* Along the scheme's own number, with r at `across` if it has both. What is TVD is stable. */
static verdict_t judge_on_line(bench_t *bench, bool of_variation, extent_t range, double across) {
  const subject_t *subject = bench->subject;
  bool positive = subject->number == SYMBOL_R;
  probe_t probe = subject_probe(subject, subject->plain, 0);
  if (!positive) probe.values[SYMBOL_R] = rf_near(probe.ring, across);
  span_t obstacle;
  line_set_t set = set_where(probe, positive, is_tvd_at, harten_create(subject->plain));
  rf_t gap = set_gap_in(&set, range);
  if (!gap && !subject_obstacle(subject, &obstacle)) return (verdict_t){.standing = PROVED};
  if (!of_variation && is_exactly_linear(subject, probe, &set)) {
    set = set_where(probe, positive, is_stable_at, subject->plain);
    probe.values[probe.along] = gap = set_gap_in(&set, range);
    if (!subject_obstacle(subject, &obstacle))
      return gap ? (verdict_t){REFUTED,
                               .evidence = growing_wave(
                                   subject, probe,
                                   numbers_at(subject, probe_number(&probe, gap), across), &set)}
                 : (verdict_t){.standing = PROVED};
  }
  number_list_t numbers = numbers_in(arena_of(bench), range);
  if (gap) LIST_PUSH(arena_of(bench), numbers, probe_number(&probe, gap));
  FOR_EACH (number, numbers) {
    const char *evidence = (of_variation ? trial_variation : trial_growth)(
        bench, numbers_at(subject, *number, across));
    if (evidence) return tested(evidence);
  }
  return tested(NULL);
}

/* So is 1 < nu < 1, and a range with a bound that is NaN. */
static bool is_empty(extent_t range) {
  return range.lower.strict || range.upper.strict ? !(range.lower.value < range.upper.value)
                                                  : !(range.lower.value <= range.upper.value);
}

static verdict_t judge_range(bench_t *bench, const claim_t *claim) {
  const subject_t *subject = bench->subject;
  if (claim->has_range && !(claim->diffusive ? subject->has_diffusion : subject->has_flux))
    return tested(claim->diffusive ? "r is the number of a diffusivity, and the scheme uses none"
                                   : "nu is the number of a flux, and the scheme uses none");
  bool diffusive = subject->number == SYMBOL_R;
  extent_t range = claimed_range(subject, claim, diffusive),
           other = diffusive ? ONLY_ZERO : claimed_range(subject, claim, true);
  if (is_empty(range) || is_empty(other))
    return tested("its range is empty, or has a bound that is not a constant");
  number_list_t others = numbers_in(arena_of(bench), other);
  verdict_t verdict = {.standing = others.count > 1 ? TESTED : PROVED};
  FOR_EACH (across, others) {
    verdict_t on_line = judge_on_line(bench, claim->kind == CLAIM_TVD, range, *across);
    if (on_line.standing > verdict.standing) verdict = on_line;
    if (verdict.standing == REFUTED) break;
  }
  return verdict;
}

static verdict_t judge_in_one_direction(bench_t *bench, const claim_t *claim) {
  return claim->kind == CLAIM_ORDER ? old_judge_order(bench, claim->order)
                                    : judge_range(bench, claim);
}

/* Several directions are no proof for them all. */
verdict_t old_judge(bench_t *bench, const claim_t *claim) {
  const subject_t *subject = bench->subject;
  if (subject->dimensions == 1) return judge_in_one_direction(bench, claim);
  FOR_EACH (direction, subject->directions) {
    bench_t other = {.subject = *direction};
    verdict_t verdict = judge_in_one_direction(*direction == subject ? bench : &other, claim);
    const int16_t *along = (*direction)->direction.along;
    bench->failed |= other.failed;
    if (verdict.evidence)
      return tested(arena_printf(
          arena_of(bench), "on data that vary with %d i %+d j%s, %s", along[0], along[1],
          subject->dimensions > 2 ? arena_printf(arena_of(bench), " %+d k", along[2]) : "",
          verdict.evidence));
  }
  return tested(NULL);
}
