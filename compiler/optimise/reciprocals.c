/* Divides only once where several quotients have the same divisor:
 *
 *   v = m/rho,  e = E/rho    ->    r = 1/rho,  v = m * r,  e = E * r
 *
 * Kernels take subnormal numbers as zero, so a reciprocal overflows only where a quotient divides
 * by zero. Assumes that factors have been regrouped. Changes values within rounding only. */
#include "compiler/optimise/passes.h"

static bool divides_by_field(ir_t e) { return ir_is(e, OP_DIV) && ir_varies(ir_operand(e, 1)); }

static ir_t invert_node(void *quotients, ir_t original, const ir_t *operands) {
  if (!divides_by_field(original) ||
      *(int *)ir_entry(quotients, ir_unshifted(ir_operand(original, 1))) < 2)
    return ir_rebuild(original, operands);
  return ir_mul(operands[0], ir_div(ir_integer(original, 1), operands[1]));
}

void share_reciprocals(stage_t *stage) {
  FOR_EACH (variant, stage->variants) {
    ir_table_t quotients = IR_TABLE(variant->condition.node->graph->arena, int);
    ir_list_t nodes = ir_nodes(variant->values);
    FOR_EACH (e, nodes)
      if (divides_by_field(*e)) ++*(int *)ir_entry(&quotients, ir_unshifted(ir_operand(*e, 1)));
    variant->values = ir_rewrite_all(variant->values, invert_node, &quotients);
  }
}
