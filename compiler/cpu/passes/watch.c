/* Finds where only the last of a tile's steps needs to check for values that are not finite. That
 * is so if one short stage is the whole step, and adds something to the old value:
 *
 *   u_next[i] = u[i] - nu * (u[i] - u[i-1])    ->    the same, checked in a tile's last step only
 *
 * A value that is not finite then stays so until it is seen. Assumes scheduled loops. Changes no
 * value. */
#include "compiler/cpu/passes/passes.h"

#include "compiler/cpu/passes/work.h"

/* In a more expensive loop, the one operation that this saves is not worth a second copy. */
enum { MOST_COST = 16 };

/* Whether `e` is a sum that has a multiple of `term` in it, so that it is finite only if that is.
 */
static bool has_term(ir_t e, ir_t term) {
  switch (e.node->op) {
  case OP_ADD:
  case OP_SUB: return has_term(ir_operand(e, 0), term) || has_term(ir_operand(e, 1), term);
  case OP_MUL: return has_term(ir_operand(e, 1), term);
  case OP_MUL_ADD: return has_term(ir_operand(e, 1), term) || has_term(ir_operand(e, 2), term);
  default: return ir_same(e, term);
  }
}

static bool is_short(const variant_t *variant) {
  return variant->loops.count == 0 && cost_of_variant(variant) <= MOST_COST;
}

static bool keeps_bad_values(const program_t *program, const stage_t *stage) {
  if (stage->kind != STAGE_UPDATE || stage->phase != PHASE_STEP) return false;
  FOR_EACH (other, program->stages)
    if (other != stage && other->phase <= PHASE_FIRST_STEP) return false;
  FOR_EACH (variant, stage->variants) {
    if (!is_short(variant)) return false;
    for (int k = 0; k < stage->outputs.count; k++) {
      const ir_field_t *state = program_field(program, FIELD_STATE, stage->outputs.items[k]->slot);
      if (!has_term(variant->values.items[k], state->read)) return false;
    }
  }
  return true;
}

void relax_watches(program_t *program) {
  FOR_EACH (stage, program->stages)
    stage->watches_last_step_only = keeps_bad_values(program, stage);
}
