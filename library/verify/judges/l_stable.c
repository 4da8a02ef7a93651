/* The claim `l_stable`: as a decaying mode grows stiff, its growth factor stays at most 1 and tends
 * to 0. It is about the source and the diffusion, whichever of them the scheme has. */
#include "compiler/analysis/stiff_limit.h"
#include "library/trials/stability/stiffness.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/ranges.h"

#include <math.h>

static verdict_t measured_on(rigs_t rigs, stiff_trial_t (*trial)(rig_t *)) {
  bool measured = false;
  FOR_EACH (rig, rigs) {
    stiff_trial_t found = trial(*rig);
    if (found.evidence) return verdict_of_trial(found.evidence);
    measured |= found.measured;
  }
  return verdict_of_trial(
      measured ? NULL : "no state was found at which a decaying mode could be measured");
}

static const char *exact_evidence(lab_t *lab, stiff_limit_t limit, symbol_t stiffness) {
  bool of_source = stiffness == SYMBOL_Z;
  if (limit.outcome == GROWS_ON_THE_WAY && !(isfinite(limit.factor) && limit.factor > 1))
    return arena_printf(
        lab->arena, "%s = %.6g the growth factor of some wave has a pole or passes 1 in size",
        of_source ? "with the source -lambda*u, at lambda*dt" : "at r", limit.stiffness);
  return arena_printf(
      lab->arena, "%sat %s = %.6g%s a step multiplies %s by %.*g in size%s",
      of_source ? "with the source -lambda*u, " : "", of_source ? "lambda*dt" : "r",
      limit.stiffness, limit.nu != 0 ? arena_printf(lab->arena, " and nu = %g", limit.nu) : "",
      limit.b == 0 ? "a constant"
                   : arena_printf(lab->arena, "the wave b = %.3g pi", limit.b / G_PI),
      limit.outcome == GROWS_ON_THE_WAY ? digits_of_factor(limit.factor) : 4, limit.factor,
      limit.outcome == LIMIT_NOT_ZERO ? ", and that does not tend to 0" : "");
}

/* TESTED stands for what is left to the kernel. A few directions are no proof for them all. */
static verdict_t judge_exactly(lab_t *lab, symbol_t stiffness) {
  stiff_limit_t limit = stiff_limit(lab->subject, stiffness);
  if (limit.outcome == LIMIT_NOT_ZERO || limit.outcome == GROWS_ON_THE_WAY)
    return verdict_of_trial(exact_evidence(lab, limit, stiffness));
  return (verdict_t){.standing = limit.outcome == LIMIT_IS_ZERO ? PROVED : TESTED};
}

/* In the scheme's own dimensions, with its other terms. None if `has_flow` does not suit it. */
static rigs_t decay_rigs(lab_t *lab, bool has_flow) {
  const subject_t *subject = lab->subject;
  GString *text = g_string_append(arena_string(lab->arena), "equation decay { unknown u");
  for (int axis = 0; axis < subject->dimensions && subject->has_flux; axis++)
    g_string_append_printf(text, "; flux_%s = %su", axis_name(axis),
                           subject_takes_wind(subject, 1) ? "" : "-");
  g_string_append_printf(text, "%s; source = -u%s }",
                         subject->has_diffusion ? "; diffusivity = 1" : "",
                         has_flow ? "; flow = u * exp(-dt)" : "");
  rig_t *rig = lab_rig(lab, (rig_request_t){.equation = lab_equation(lab, text->str),
                                            .name = "linear decay",
                                            .dimensions = subject->dimensions});
  rigs_t rigs = {0};
  if (rig && rig->program->uses_flow == has_flow) LIST_PUSH(lab->arena, rigs, rig);
  return rigs;
}

/* A scheme may take the equation's flow if it has one, and do otherwise if not. */
static verdict_t judge_linear_source(lab_t *lab) {
  verdict_t verdict = judge_exactly(lab, SYMBOL_Z);
  if (verdict.standing == REFUTED) return verdict;
  rigs_t rigs = decay_rigs(lab, true),
         without_flow = verdict.standing == PROVED ? (rigs_t){0} : decay_rigs(lab, false);
  FOR_EACH (rig, without_flow) LIST_PUSH(lab->arena, rigs, *rig);
  return verdict.standing == PROVED && rigs.count == 0 ? verdict
                                                       : measured_on(rigs, trial_stiff_source);
}

static verdict_t judge_linear_diffusion(lab_t *lab) {
  verdict_t verdict = judge_exactly(lab, SYMBOL_R);
  rigs_t rigs = lab_linear_rigs(lab);
  bool in_one_dimension = rigs.items[rigs.count - 1]->request.dimensions == 1;
  return verdict.standing == REFUTED || (verdict.standing == PROVED && in_one_dimension)
             ? verdict
             : measured_on(rigs, trial_stiff_diffusion);
}

static verdict_t judge_linear(lab_t *lab) {
  const subject_t *subject = lab->subject;
  bool has_source = subject->plain->program->terms & (1U << TERM_SOURCE);
  if (!has_source && !subject->has_diffusion)
    return verdict_of_trial("nothing decays: the scheme uses neither a source nor a diffusivity");
  verdict_t verdict = has_source ? judge_linear_source(lab) : (verdict_t){.standing = PROVED};
  if (subject->has_diffusion && verdict.standing != REFUTED)
    verdict = weaker_verdict(verdict, judge_linear_diffusion(lab));
  if (!subject->has_diffusion) verdict.scope = "linear decay";
  if (subject->has_diffusion && has_source)
    verdict.scope = scope_of_rigs(lab, lab_linear_rigs(lab), "linear decay and diffusion");
  return verdict;
}

verdict_t judge_l_stable(lab_t *lab, const claim_t *claim) {
  if (!claim->equation) return judge_linear(lab);
  rigs_t plain = claim_rigs(lab, claim, false), whole = claim_rigs(lab, claim, true);
  if (whole.count == 0)
    return verdict_of_trial("the scheme runs on this equation only if its source is left out");
  bool has_source = rig_has_term(whole.items[0], TERM_SOURCE),
       diffuses = rig_has_term(plain.items[0], TERM_DIFFUSIVITY);
  if (!has_source && !diffuses)
    return verdict_of_trial(
        "nothing decays: the equation has no source or diffusivity that the scheme uses");
  verdict_t verdict = has_source ? measured_on(whole, trial_stiff_source) : verdict_of_trial(NULL);
  return diffuses && verdict.standing != REFUTED ? measured_on(plain, trial_stiff_diffusion)
                                                 : verdict;
}
