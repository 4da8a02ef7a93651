/* The claim `stable`: no small wave grows, at any numbers in the range.
 *
 * On the linear equation in one dimension it is proved by von Neumann's analysis, or because the
 * scheme is TVD. Exact arithmetic can also refute it on any line through the other cases. Whatever
 * is left, and every claim for another equation, goes to a search on the kernel. */
#include "compiler/analysis/growth.h"
#include "compiler/analysis/stability.h"
#include "compiler/analysis/variation.h"
#include "library/trials/stability/wave_search.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/stable_search.h"

#include <math.h>

enum { MOST_SUSPECTS = 24 };

/* The values of the scheme's own number, with r at `across` if it has both. */
typedef struct {
  const subject_t *subject;
  extent_t range;
  double across;
  number_list_t *suspects; /* gains the numbers at which the algebra changes its mind */
} number_line_t;

/* A bound is known only to rounding. */
static bool holds(extent_t range, double number) {
  double slack = 1e-12 * fabs(number);
  return (range.lower.strict ? number - slack > range.lower.value : number >= range.lower.value) &&
         (range.upper.strict ? number + slack < range.upper.value : number <= range.upper.value);
}

static void add_suspects(number_line_t line, const line_set_t *set, probe_t probe, rf_t gap) {
  arena_t *arena = probe.ring->arena;
  if (gap && line.suspects->count < MOST_SUSPECTS)
    LIST_PUSH(arena, *line.suspects, probe_number(&probe, gap));
  FOR_EACH (point, set->points)
    if (holds(line.range, point->value) && line.suspects->count < MOST_SUSPECTS)
      LIST_PUSH(arena, *line.suspects, point->value);
}

static bool is_linear_at(void *lineariser, probe_t *probe) {
  const recurrence_t *recurrence = linearise(lineariser, probe, shapes[0], PHASE_STEP);
  return recurrence && recurrence->linearity == LINEAR;
}

/* A set only guesses at nu = 0, where a formula may have a pole. That must not spoil the ring. */
static bool holds_at_rest(number_line_t line, probe_t probe, point_test_t *test, void *context) {
  if (probe.along != SYMBOL_NU || !holds(line.range, 0)) return true;
  bool was_overwhelmed = probe.ring->overwhelmed;
  probe.values[SYMBOL_NU] = rf_integer(probe.ring, 0);
  bool truth = test(context, &probe) && !probe.ring->overwhelmed;
  probe.ring->overwhelmed = was_overwhelmed;
  return truth;
}

static const char *growing_wave(number_line_t line, probe_t probe, const line_set_t *set) {
  const subject_t *subject = line.subject;
  arena_t *arena = subject->library->arena;
  worst_wave_t wave = worst_wave(subject->plain, &probe);
  const char *name = subject_number_name(subject);
  bool is_at_end = false;
  FOR_EACH (point, set->points)
    is_at_end |= fabs(point->value - probe_number(&probe, probe.values[probe.along])) <=
                 1e-15 * fabs(point->value);
  const char *how =
      wave.growth > 1 + 1e-7 ? arena_printf(arena, "the wave b = %.3g pi grows %s times a step",
                                            wave.b / G_PI, growth_text(arena, wave.growth))
      : is_at_end ? "a wave grows slowly, as it does where two roots meet on the unit circle"
                  : "a wave grows, though very slowly";
  const char *across = subject->has_flux && subject->has_diffusion
                           ? arena_printf(arena, " and r = %.6g", line.across)
                           : "";
  return arena_printf(arena, "at %s = %.6g%s %s; it is stable for %s", name,
                      probe_number(&probe, probe.values[probe.along]), across, how,
                      extent_text(arena, set_around_zero(set), name, NOTATION_PLAIN));
}

/* Tested means that the algebra leaves it open. The probe has one dx and one dt, so a scheme whose
 * branches or weights have units is not proved. */
static verdict_t judge_on_line(number_line_t line) {
  const subject_t *subject = line.subject;
  bool positive = subject->number == SYMBOL_R, has_units = false;
  probe_t probe = subject_probe(subject, subject->plain, 0);
  probe.has_units = &has_units;
  if (!positive) probe.values[SYMBOL_R] = rf_near(probe.ring, line.across);
  span_t obstacle;
  void *harten = harten_create(subject->plain);
  line_set_t set = set_where(probe, positive, is_tvd_at, harten);
  rf_t gap = set_gap_in(&set, line.range);
  add_suspects(line, &set, probe, gap);
  if (!gap && !subject_obstacle(subject, &obstacle) &&
      (holds_at_rest(line, probe, is_tvd_at, harten) ||
       (holds_at_rest(line, probe, is_linear_at, subject->plain) &&
        holds_at_rest(line, probe, is_stable_at, subject->plain))))
    return (verdict_t){.standing = has_units ? TESTED : PROVED};
  set = set_where(probe, positive, is_linear_at, subject->plain);
  if (set_gap_in(&set, line.range) || subject_obstacle(subject, &obstacle))
    return (verdict_t){.standing = TESTED};
  set = set_where(probe, positive, is_stable_at, subject->plain);
  gap = set_gap_in(&set, line.range);
  add_suspects(line, &set, probe, gap);
  if (subject_obstacle(subject, &obstacle)) return (verdict_t){.standing = TESTED};
  if (gap) {
    probe.values[probe.along] = gap;
    return verdict_of_trial(growing_wave(line, probe, &set));
  }
  bool at_rest = holds_at_rest(line, probe, is_linear_at, subject->plain) &&
                 holds_at_rest(line, probe, is_stable_at, subject->plain);
  return (verdict_t){.standing = at_rest && !has_units ? PROVED : TESTED};
}

/* A range of r beside one of nu is only sampled: at its ends, its middle and near 0. */
static verdict_t judge_direction(const subject_t *subject, claimed_ranges_t ranges,
                                 number_list_t *suspects) {
  arena_t *arena = subject->library->arena;
  bool diffusive = subject->number == SYMBOL_R;
  number_list_t across = telling_numbers(arena, diffusive ? (extent_t){0} : ranges.r, 1000);
  verdict_t verdict = {.standing = across.count > 1 ? TESTED : PROVED};
  for (int k = 0; k < MIN(across.count, 3) && verdict.standing != REFUTED; k++)
    verdict = weaker_verdict(
        verdict, judge_on_line((number_line_t){subject, diffusive ? ranges.r : ranges.nu,
                                               across.items[k], suspects}));
  return verdict;
}

/* A scheme of several dimensions is analysed in a few directions, which proves nothing. */
static verdict_t judge_exactly(const subject_t *subject, claimed_ranges_t ranges,
                               number_list_t *suspects) {
  if (subject->dimensions == 1) return judge_direction(subject, ranges, suspects);
  arena_t *arena = subject->library->arena;
  FOR_EACH (direction, subject->directions) {
    const char *evidence = judge_direction(*direction, ranges, suspects).evidence;
    const int16_t *along = (*direction)->direction.along;
    if (evidence)
      return verdict_of_trial(arena_printf(
          arena, "on data that vary with %d i %+d j%s, %s", along[0], along[1],
          subject->dimensions > 2 ? arena_printf(arena, " %+d k", along[2]) : "", evidence));
  }
  return verdict_of_trial(NULL);
}

static verdict_t judge_on_linear_equation(lab_t *lab, rigs_t rigs, claimed_ranges_t ranges,
                                          solver_failures_t *failures) {
  number_list_t suspects = {0};
  verdict_t verdict = judge_exactly(lab->subject, ranges, &suspects);
  bool is_proved = verdict.standing == PROVED;
  FOR_EACH (rig, rigs) {
    if (verdict.standing == REFUTED) break;
    bool is_covered = is_proved && (*rig)->request.dimensions == 1;
    solver_failures_t here = {0};
    const char *evidence = search_numbers(*rig, ranges, suspects, is_covered, &here);
    if (!evidence && !is_covered) evidence = nothing_solved(here);
    add_failures(failures, here);
    if (evidence || !is_covered) verdict = weaker_verdict(verdict, verdict_of_trial(evidence));
  }
  return verdict;
}

static verdict_t judge_near_states(rigs_t rigs, claimed_ranges_t ranges,
                                   solver_failures_t *failures) {
  FOR_EACH (rig, rigs) {
    int cases = 0;
    solver_failures_t here = {0};
    const char *evidence = search_states(*rig, ranges,
                                         (state_search_t){.most_states = 16,
                                                          .farthest = 100,
                                                          .work = 8e8,
                                                          .cases_tried = &cases,
                                                          .goes_far = true,
                                                          .failures = &here});
    if (!evidence) evidence = nothing_solved(here);
    add_failures(failures, here);
    if (evidence) return verdict_of_trial(evidence);
    if (cases == 0)
      return verdict_of_trial("nothing could be tried: no admissible state was found whose waves "
                              "are real and have their Courant numbers in the range");
  }
  return verdict_of_trial(NULL);
}

verdict_t judge_stable(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, false);
  claimed_ranges_t ranges = claimed_ranges(lab, claim, rigs.items[0]);
  if (ranges.fault) return verdict_of_trial(ranges.fault);
  solver_failures_t failures = {0};
  verdict_t verdict = claim->equation ? judge_near_states(rigs, ranges, &failures)
                                      : judge_on_linear_equation(lab, rigs, ranges, &failures);
  if (verdict.standing != REFUTED)
    verdict.scope = scope_with_failures(lab->arena, scope_of_rigs(lab, rigs, NULL), failures);
  return verdict;
}
