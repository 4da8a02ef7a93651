/* A scheme and a wider model in; out, a warning if it does not converge to the model's equation,
 * and a note if it does so at a lower order than on the linear one. */
#include "library/survey/face_flux.h"
#include "library/survey/survey.h"
#include "library/trials/order/refinement.h"
#include "library/verify/judges/ranges.h"

/* Below this order an error counts as one that refinement does not remove. */
static const double LEAST_CONVERGENCE = 0.3;

static bool claims_linear_order(const lab_t *lab) {
  FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims)
    if (claim->kind == CLAIM_ORDER && !claim->equation) return true;
  return false;
}

/* Whether it lacks this order on the linear equation too, in the model's dimensions. */
static bool lacks_linear_order(lab_t *lab, const wider_model_t *model, int order) {
  specimens_t specimens = linear_specimens(lab);
  FOR_EACH (specimen, specimens)
    if (specimen->rig->request.dimensions == model->rig->request.dimensions)
      return falls_short(measure_order(lab, specimen, order), order);
  return false;
}

/* A scheme for one wind is not meant for waves that run both ways. */
static measured_order_t order_on(lab_t *lab, const wider_model_t *model, double wanted) {
  extent_t nu = working_ranges(lab, model->rig, NULL).nu;
  bool is_one_sided = (nu.lower.value < 0) != (nu.upper.value > 0);
  if (is_one_sided && model->rig->unknown_count > 1) return NO_ORDER;
  return measure_order(lab, &(specimen_t){model->rig, VARY_STATES, model->states}, wanted);
}

remark_t survey_consistency(lab_t *lab, const wider_model_t *model) {
  measured_order_t measured = order_on(lab, model, LEAST_CONVERGENCE + ORDER_SHORTFALL);
  if (!(measured.order < LEAST_CONVERGENCE)) return (remark_t){0};
  /* Then a false claim has told of the fault already. */
  if (claims_linear_order(lab) && lacks_linear_order(lab, model, 1)) return (remark_t){0};
  remark_t remark = {REMARK_WARNING, "consistency",
                     .finding =
                         measured.broke_down ? "breaks down on smooth data" : "is not consistent",
                     .evidence = measured.evidence};
  FOR_EACH (state, model->states) {
    wrong_flux_t wrong = find_wrong_flux(model->rig, state->values);
    if (!wrong.evidence || measured.broke_down) continue;
    remark.evidence = arena_printf(lab->arena, "%s; %s", wrong.evidence, measured.evidence);
    remark.place = wrong.place;
    break;
  }
  return remark;
}

remark_t survey_order(lab_t *lab, const wider_model_t *model) {
  double expected = expected_order(lab);
  if (!(expected > 1) || isinf(expected)) return (remark_t){0};
  measured_order_t measured = order_on(lab, model, expected);
  if (measured.broke_down || !falls_short(measured, expected)) return (remark_t){0};
  int order = (int)fmax(0, measured.order + ORDER_SHORTFALL);
  if (lacks_linear_order(lab, model, order + 1)) return (remark_t){0};
  return (remark_t){REMARK_NOTE, "order",
                    .finding = arena_printf(lab->arena, "has only order %d", order),
                    .evidence = measured.evidence};
}
