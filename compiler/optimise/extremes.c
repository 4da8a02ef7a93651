/* The language's min and max give NaN if either operand is NaN. A processor's own take just one
 * instruction, but pass on a NaN only from their second operand. This pass uses the instruction
 * wherever one operand cannot be NaN, and puts that operand first:
 *
 *   max(sqrt(u[i]), u[i+1])    ->    quick_max(u[i+1], sqrt(u[i]))
 *
 * Assumes that all fields but the unchecked ones hold finite values; a step fails where one does
 * not. Changes no value. */
#include "compiler/optimise/passes.h"

#include "compiler/ir/safety.h"

static ir_t order_node(void *safeties, ir_t original, const ir_t *operands) {
  if (!ir_varies(original) || !(ir_is(original, OP_MIN) || ir_is(original, OP_MAX)))
    return ir_rebuild(original, operands);
  op_t quick = ir_is(original, OP_MIN) ? OP_QUICK_MIN : OP_QUICK_MAX;
  for (int k = 0; k < 2; k++)
    if (ir_safety(safeties, ir_operand(original, k)) != MAY_BE_NAN)
      return ir_binary(quick, operands[k], operands[1 - k]);
  return ir_rebuild(original, operands);
}

void order_extremes(stage_t *stage) {
  ir_table_t safeties = IR_TABLE(stage->values.items[0].node->graph->arena, safety_t);
  FOR_EACH (variant, stage->variants)
    variant->values = ir_rewrite_all(variant->values, order_node, &safeties);
}
