#include "library/survey/face_flux.h"

#include <math.h>

static const double DX = 1.0 / 1024, DT = DX / 64, TOLERANCE = 1e-6;

/* Any other field makes the result NaN, and then nothing is said. */
static double read_constant(const void *state, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return field->role == FIELD_STATE && field->slot < LIMIT_UNKNOWNS
             ? ((const state_t *)state)->values[field->slot]
             : NAN;
}

/* The F of u - dt/dx * (F - F one cell back); no node if the update has another form. */
static ir_t flux_in(ir_t update, const ir_inputs_t *inputs) {
  if (!ir_is(update, OP_SUB) || !ir_is(ir_operand(update, 0), OP_READ) ||
      !ir_is(ir_operand(update, 1), OP_MUL))
    return (ir_t){0};
  for (int k = 0; k < 2; k++) {
    ir_t factor = ir_operand(ir_operand(update, 1), k),
         difference = ir_operand(ir_operand(update, 1), 1 - k);
    if (!ir_varies(factor) && ir_evaluate(factor, inputs) == DT / DX && ir_is(difference, OP_SUB) &&
        ir_same(ir_moved(ir_operand(difference, 0), -1), ir_operand(difference, 1)))
      return ir_operand(difference, 0);
  }
  return (ir_t){0};
}

static span_t place_of_branch(ir_t e, const ir_inputs_t *inputs) {
  span_t place = e.node->origin;
  while (ir_is(e, OP_SELECT)) {
    e = ir_operand(e, ir_evaluate(ir_operand(e, 0), inputs) != 0 ? 1 : 2);
    if (e.node->origin.source) place = e.node->origin;
  }
  return place;
}

wrong_flux_t find_wrong_flux(const rig_t *rig, const double *state) {
  state_t constant;
  for (int k = 0; k < LIMIT_UNKNOWNS; k++)
    constant.values[k] = k < rig->unknown_count ? state[k] : NAN;
  ir_inputs_t inputs = {rig->instance.params,
                        .dt = DT,
                        .dx = DX,
                        .top_speed = rig_speed(rig, state, NULL, 0),
                        .read = read_constant,
                        .context = &constant};
  if (rig->request.dimensions > 1 || rig->terms->flux_varies_with_place) return (wrong_flux_t){0};
  FOR_EACH (stage, rig->program->stages) {
    for (int j = 0; j < stage->values.count && stage->phase == PHASE_STEP; j++) {
      ir_t update = stage->values.items[j], flux = flux_in(update, &inputs);
      const ir_field_t *field = flux.node ? ir_operand(update, 0).node->field : NULL;
      if (!field || field->role != FIELD_STATE || field->slot >= rig->unknown_count ||
          !rig->terms->flux[0].tapes[field->slot])
        continue;
      double found = ir_evaluate(flux, &inputs),
             wanted =
                 profile_at(&rig->terms->flux[0], &(courant_place){.unknown = field->slot}, state);
      if (fabs(found - wanted) >
          TOLERANCE * (fabs(found) + fabs(wanted) + fabs(state[field->slot])))
        return (wrong_flux_t){
            arena_printf(rig->log->arena,
                         "between two cells with %s its flux of %s is %.6g, but the equation's is "
                         "%.6g",
                         rig_state_text(rig, state), rig->program->unknown_names.items[field->slot],
                         found, wanted),
            place_of_branch(flux, &inputs)};
    }
  }
  return (wrong_flux_t){0};
}
