#include "compiler/ir/safety.h"

#include "compiler/ir/evaluate.h"

#include <math.h>

/* Judged in the kernel's precision, where 1e-50 may be zero and 1e50 infinite. */
static bool is_ordinary_number(ir_t e) {
  if (!ir_is(e, OP_CONSTANT)) return false;
  double size = fabs(exact_to_double(e.node->value)), tiny = ir_precision(e.node->graph).tiny;
  return size >= tiny && size <= 1 / tiny;
}

static safety_t safety_of_leaf(ir_t e) {
  const ir_field_t *field = e.node->field;
  if (field && (field->viewed ? field->viewed : field)->unchecked) return MAY_BE_NAN;
  bool overflows =
      e.node->value && e.node->graph->in_floats && fabs(exact_to_double(e.node->value)) > FLT_MAX;
  return overflows ? NEVER_NAN : ALWAYS_FINITE;
}

static safety_t infer_safety(ir_table_t *known, ir_t e) {
  op_t op = e.node->op;
  if (e.node->arity == 0) return safety_of_leaf(e);
  if (op_has(op, OP_TRUTH)) return ALWAYS_FINITE;
  if (op_has(op, OP_PARTIAL)) return MAY_BE_NAN;
  safety_t worst = ALWAYS_FINITE;
  int unbounded = 0;
  for (int k = 0; k < e.node->arity; k++) {
    safety_t operand = ir_safety(known, ir_operand(e, k));
    worst = MAX(worst, operand);
    unbounded += operand != ALWAYS_FINITE;
  }
  if (worst == ALWAYS_FINITE) return op_has(op, OP_BOUNDED) ? ALWAYS_FINITE : NEVER_NAN;
  /* An infinity gives NaN in inf - inf, in 0 * inf, and in functions such as sin. */
  bool copies =
      op_info[op].form != FORM_LIBM && op_has(op, OP_BOUNDED) && op != OP_ROOT && op != OP_TABLE;
  bool shifts = (op == OP_ADD || op == OP_SUB) && unbounded == 1;
  bool scales = op == OP_MUL && is_ordinary_number(ir_operand(e, 0));
  return copies || shifts || scales ? worst : MAY_BE_NAN;
}

safety_t ir_safety(ir_table_t *known, ir_t e) {
  e = ir_unshifted(e);
  const safety_t *found = ir_find(known, e);
  if (found) return *found;
  safety_t safety = infer_safety(known, e);
  return *(safety_t *)ir_entry(known, e) = safety;
}

bool ir_may_be_nan(ir_t e) {
  if (ir_varies(e)) return true;
  if (e.node->depends == 0) return isnan(ir_evaluate(e, &(ir_inputs_t){0}));
  ir_table_t known = IR_TABLE(e.node->graph->arena, safety_t);
  return ir_safety(&known, e) == MAY_BE_NAN;
}
