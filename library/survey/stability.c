/* Warns of a scheme under which small disturbances of a wider model grow, inside the range that it
 * claims. A source may rightly make them grow, so a model that has one is left out. */
#include "library/survey/survey.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/stable_search.h"

/* Such a claim has reported the instability already. */
static bool has_false_stable_claim(lab_t *lab, const rig_t *rig) {
  FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims)
    if (claim->kind == CLAIM_STABLE && (!claim->equation || claim_is_about(claim, rig)) &&
        claim_rigs(lab, claim, false).count > 0 && judge_stable(lab, claim).standing == REFUTED)
      return true;
  return false;
}

/* A scheme that gives its range for one non-linear law has said what to expect on another that has
 * as many unknowns, unless it has a claim for that one itself. */
static const claim_t *nearest_claim(lab_t *lab, const rig_t *rig) {
  const claim_t *kindred = NULL;
  FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims) {
    if (claim->kind != CLAIM_STABLE || !claim->equation) continue;
    if (claim_is_about(claim, rig)) return claim;
    rigs_t rigs = claim_rigs(lab, claim, false);
    FOR_EACH (other, rigs)
      if (!kindred && (*other)->unknown_count == rig->unknown_count &&
          !(*other)->terms->flux_is_linear[0] && !rig->terms->flux_is_linear[0] &&
          rig_has_term(*other, TERM_FLUX) && rig_has_term(rig, TERM_FLUX))
        kindred = claim;
  }
  return kindred;
}

/* A scalar law is tried at the model's own states only. Beside a sonic point the Courant number
 * would allow a step far longer than any that a run across it takes. */
remark_t survey_stability(lab_t *lab, const wider_model_t *model) {
  bool is_claimed = false;
  claimed_ranges_t ranges = working_ranges(lab, model->rig, &is_claimed);
  const claim_t *nearest = nearest_claim(lab, model->rig);
  if (nearest) ranges = claimed_ranges(lab, nearest, model->rig);
  if ((!is_claimed && !nearest) || ranges.fault ||
      model->rig->instance.equation->equation.terms[TERM_SOURCE])
    return (remark_t){0};
  states_t states = {model->states.items, MIN(model->states.count, 2)};
  const char *evidence =
      search_states(model->rig, ranges,
                    (state_search_t){states, .most_states = model->rig->unknown_count > 1 ? 4 : 0,
                                     .farthest = 10, .work = 4e7});
  if (!evidence || has_false_stable_claim(lab, model->rig)) return (remark_t){0};
  if (nearest && !claim_is_about(nearest, model->rig))
    return (remark_t){REMARK_NOTE, "unstable",
                      .finding = "is unstable inside the range that it claims for another equation",
                      .evidence = evidence};
  return (remark_t){REMARK_WARNING, "unstable",
                    .finding = "is unstable inside the range that it claims", .evidence = evidence};
}
