/* A claim `tvd`, `bounded` or `positive` in; out, its verdict. Even what is proved is run on a few
 * data, since exact arithmetic cancels what the kernel would divide by zero. */
#include "library/verify/judges/bounds_cases.h"
#include "library/verify/judges/claims.h"

#include "compiler/analysis/guards.h"
#include "compiler/analysis/monotone.h"

#include <math.h>

static const double WORK_AFTER_PROOF = 3e6, WORK_OF_SEARCH = 1.5e8;

/* A guard moves a result by about its own size. */
static const double SLACK_PER_GUARD = 4;

static bounds_kind_t kind_of(const claim_t *claim) {
  return claim->kind == CLAIM_TVD       ? KEEPS_VARIATION
         : claim->kind == CLAIM_BOUNDED ? KEEPS_EXTREMES
         : claim->equation              ? KEEPS_ADMISSIBLE
                                        : KEEPS_SIGN;
}

static double largest_epsilon(ir_list_t nodes) {
  double largest = 0;
  FOR_EACH (e, nodes)
    if (ir_is(*e, OP_CONSTANT) && is_epsilon(*e))
      largest = fmax(largest, fabs(exact_to_double(e->node->value)));
  return largest;
}

/* The largest small constant that is added to a denominator, or compared with the data; or 0. */
static double largest_guard(const rig_t *rig) {
  ir_table_t known = IR_TABLE(rig->log->arena, ir_t);
  double largest = 0;
  FOR_EACH (stage, rig->program->stages) {
    ir_list_t nodes = ir_nodes(stage->phase == PHASE_MEASURE ? (ir_list_t){0} : stage->values);
    FOR_EACH (e, nodes) {
      if (e->node->arity != 2 || !ir_varies(*e)) continue;
      ir_t operands[] = {ir_operand(*e, 0), ir_operand(*e, 1)};
      if (ir_is(*e, OP_DIV) && !ir_same(without_guards(&known, operands[1]), operands[1]))
        largest = fmax(largest, largest_epsilon(ir_nodes_of(operands[1])));
      if (ir_is(*e, OP_LT) || ir_is(*e, OP_LE) || ir_is(*e, OP_MAX))
        largest = fmax(largest, largest_epsilon((ir_list_t){.items = operands, .count = 2}));
    }
  }
  return largest;
}

static const char *search_rig(bounds_test_t test, claimed_ranges_t ranges, bounds_proof_t proof,
                              double work, solver_failures_t *failures) {
  bounds_search_t search = bounds_search(
      test, test.is_linear ? rough_linear_data(test.rig, test.kind == KEEPS_SIGN ? 0 : -INFINITY)
                           : rough_data(test.rig, -INFINITY, INFINITY));
  const char *evidence = search_ranges(&search, ranges, proof.doubts, work);
  if (!evidence && !proof.is_proved) evidence = search_far_scales(&search, ranges, work / 8);
  if (!evidence && !proof.is_proved) evidence = nothing_solved(search.failures);
  if (!evidence) add_failures(failures, search.failures);
  if (evidence || search.tested > 0) return evidence;
  return rig_has_term(test.rig, TERM_FLUX) && rig_has_term(test.rig, TERM_DIFFUSIVITY)
             ? "no data were found that have a step in its range; an equation with a flux and a "
               "diffusivity needs a range of nu and one of r"
             : "no data were found that have a step in its range";
}

static verdict_t judge_on_rig(lab_t *lab, const claim_t *claim, rig_t *rig, double work,
                              solver_failures_t *failures) {
  claimed_ranges_t ranges = claimed_ranges(lab, claim, rig);
  if (ranges.fault) return verdict_of_trial(ranges.fault);
  bounds_test_t test = {rig, kind_of(claim), !claim->equation, .slack = ROUNDING_SLACK};
  bounds_proof_t proof = {0};
  if (test.is_linear && rig->request.dimensions == lab->subject->dimensions)
    proof = prove_linear_bounds(lab, test.kind, ranges);
  if (!test.is_linear && test.kind != KEEPS_ADMISSIBLE)
    proof.is_proved = monotonicity_is_proved(rig->program, rig->instance.params,
                                             fmax(-ranges.nu.lower.value, ranges.nu.upper.value));
  if (proof.is_proved) work = WORK_AFTER_PROOF;
  verdict_t verdict = verdict_of_trial(search_rig(test, ranges, proof, work, failures));
  double guard = verdict.evidence && test.kind != KEEPS_ADMISSIBLE ? largest_guard(rig) : 0;
  if (SLACK_PER_GUARD * guard > test.slack) {
    test.slack = SLACK_PER_GUARD * guard;
    verdict = verdict_of_trial(search_rig(test, ranges, proof, work, failures));
    verdict.allows_guard = !verdict.evidence;
  }
  if (proof.is_proved && !verdict.evidence) verdict.standing = PROVED;
  return verdict;
}

/* A source may well raise the variation and the extremes, but must not leave the admissible states.
 */
verdict_t judge_bounds(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, kind_of(claim) == KEEPS_ADMISSIBLE);
  if (rigs.count == 0) return verdict_of_trial("the scheme does not take the equation's source");
  verdict_t verdict = {.standing = PROVED};
  solver_failures_t failures = {0};
  for (int k = 0; k < rigs.count && verdict.standing != REFUTED; k++)
    verdict = weaker_verdict(
        verdict, judge_on_rig(lab, claim, rigs.items[k], WORK_OF_SEARCH / rigs.count, &failures));
  if (claim->equation && claim->kind != CLAIM_POSITIVE &&
      referenced_declaration(claim->equation)->equation.terms[TERM_SOURCE])
    verdict.scope = scope_of_rigs(
        lab, rigs, arena_printf(lab->arena, "%s without its source", rigs.items[0]->request.name));
  if (verdict.standing != REFUTED)
    verdict.scope = scope_with_failures(
        lab->arena, verdict.scope ? verdict.scope : scope_of_rigs(lab, rigs, NULL), failures);
  return verdict;
}
