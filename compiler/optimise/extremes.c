/* The language's min and max pass on a NaN from either side; a processor's take one instruction,
 * but pass it only from their second operand. This pass uses the instruction wherever that is
 * enough. Assumes that stages read finite values, which the runtime sees to, from all but unchecked
 * fields. Changes no value. */
#include "compiler/optimise/passes.h"

/* What is known of a value, best first. */
typedef enum { FINITE, NO_NAN, ANYTHING } safety_t;

static safety_t safety_of(ir_table_t *safeties, ir_t e) {
  return *(safety_t *)ir_entry(safeties, ir_unshifted(e));
}

static safety_t infer_safety(ir_table_t *safeties, ir_t e) {
  op_t op = e.node->op;
  if (op_has(op, OP_TRUTH)) return FINITE;
  const ir_field_t *field = e.node->field;
  if (field && (field->viewed ? field->viewed : field)->unchecked) return ANYTHING;
  if (op_has(op, OP_PARTIAL)) return ANYTHING;
  safety_t worst = FINITE;
  int unbounded = 0;
  for (int k = 0; k < e.node->arity; k++) {
    safety_t operand = safety_of(safeties, ir_operand(e, k));
    worst = MAX(worst, operand);
    unbounded += operand != FINITE;
  }
  if (worst == FINITE) return op_has(op, OP_BOUNDED) ? FINITE : NO_NAN;
  /* An infinity gives NaN in inf - inf, in 0 * inf, and in functions such as sin. */
  bool copies = op_info[op].form != FORM_LIBM && op_has(op, OP_BOUNDED);
  bool shifts = (op == OP_ADD || op == OP_SUB) && unbounded == 1;
  bool scales = op == OP_MUL && ir_is(ir_operand(e, 0), OP_CONSTANT);
  return copies || shifts || scales ? worst : ANYTHING;
}

static ir_t order_node(void *context, ir_t original, const ir_t *operands) {
  ir_table_t *safeties = context;
  *(safety_t *)ir_entry(safeties, original) = infer_safety(safeties, original);
  if (!ir_varies(original) || !(ir_is(original, OP_MIN) || ir_is(original, OP_MAX)))
    return ir_rebuild(original, operands);
  op_t quick = ir_is(original, OP_MIN) ? OP_QUICK_MIN : OP_QUICK_MAX;
  for (int k = 0; k < 2; k++)
    if (safety_of(safeties, ir_operand(original, k)) != ANYTHING)
      return ir_binary(quick, operands[k], operands[1 - k]);
  return ir_rebuild(original, operands);
}

void order_extremes(stage_t *stage) {
  ir_table_t safeties = IR_TABLE(stage->values.items[0].node->graph->arena, safety_t);
  FOR_EACH (variant, stage->variants)
    variant->values = ir_rewrite_all(variant->values, order_node, &safeties);
}
