/* The language's min and max pass on a NaN from either side; a processor's take one instruction,
 * but pass it only from their second operand. This pass uses the instruction wherever that is
 * enough. Assumes that stages read finite values, which the runtime sees to, from all but unchecked
 * fields. Changes no value. */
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
