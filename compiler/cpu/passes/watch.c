/* Finds where a tile's steps need not each be watched for values that are not finite. */
#include "compiler/emit/emitter.h"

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
  int cost = 0;
  ir_list_t nodes = ir_nodes(variant->values);
  FOR_EACH (e, nodes) cost += ir_varies(*e) ? MAX(1, op_info[e->node->op].cost) : 0;
  return variant->loops.count == 0 && cost <= MOST_COST;
}

bool watches_last_step_only(const program_t *program, const stage_t *stage) {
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
