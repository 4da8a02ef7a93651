/* `symmetric`: the mirrored problem gives the mirrored result, along each axis. With `for`, the
 * equation keeps its source. */
#include "library/verify/judges/claims.h"

#include "library/trials/invariants/mirror.h"

verdict_t judge_symmetric(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, true);
  bool lacks_source = rigs.count == 0;
  if (lacks_source) rigs = claim_rigs(lab, claim, false);
  verdict_t verdict = {.standing = PROVED};
  FOR_EACH (rig, rigs) {
    symmetry_t found = trial_symmetry(
        *rig, (mirror_trial_t){(*rig)->states, .seeks_proof = true, .is_linear = !claim->equation});
    verdict_t own = found.is_proved ? (verdict_t){PROVED, .allows_rounding = found.allows_rounding}
                    : found.is_untested && !found.evidence
                        ? verdict_of_trial("it breaks down on all the data that were tried")
                        : verdict_of_trial(found.evidence);
    verdict = weaker_verdict(verdict, own);
    if (verdict.evidence) break;
  }
  if (lacks_source)
    verdict.scope =
        arena_printf(lab->arena, "%s, without its source", scope_of_rigs(lab, rigs, NULL));
  return verdict;
}
