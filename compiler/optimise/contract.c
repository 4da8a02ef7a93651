/* Fuses a product into the sum that alone uses it, so that both take one instruction:
 *
 *   u[i] - s * (F[i+1/2] - F[i-1/2])    ->    mul_add(-s, F[i+1/2] - F[i-1/2], u[i])
 *
 * This is not left to the C compiler, so that every cell is rounded alike, and so that equal values
 * still cancel exactly: a product that is used twice, even under two shifts, is fused only if it is
 * exact. Assumes that all algebra is done. Changes values within rounding only. */
#include "compiler/optimise/passes.h"

#include <math.h>

/* A product with a power of two is exact, so fusing it changes nothing. */
static bool is_exact(ir_t product) {
  const fmpq *factor = ir_operand(product, 0).node->value;
  int exponent = 0;
  return factor && fmpq_height_bits(factor) < 32 &&
         fabs(frexp(exact_to_double(factor), &exponent)) == 0.5;
}

static bool fusable(const ir_table_t *uses, ir_t original, ir_t rewritten) {
  const int *count = ir_find(uses, ir_unshifted(original));
  return ir_is(rewritten, OP_MUL) && ir_varies(rewritten) && !original.node->label.text && count &&
         (*count == 1 || is_exact(rewritten));
}

static ir_t fused(ir_t product, bool negate_product, ir_t addend) {
  ir_t a = ir_operand(product, 0);
  return ir_make(OP_MUL_ADD, 3,
                 (ir_t[]){negate_product ? ir_neg(a) : a, ir_operand(product, 1), addend});
}

static bool is_product_of_fields(ir_t e) { return ir_is(e, OP_MUL) && ir_varies(ir_operand(e, 0)); }

static ir_t contract_node(void *uses, ir_t original, const ir_t *operands) {
  bool subtracts = ir_is(original, OP_SUB);
  if (!subtracts && !ir_is(original, OP_ADD)) return ir_rebuild(original, operands);
  /* a*a - b*b must be 0 where a = b, and not the rounding error of one product. */
  if (subtracts && is_product_of_fields(operands[0]) && is_product_of_fields(operands[1]))
    return ir_rebuild(original, operands);
  if (fusable(uses, ir_operand(original, 1), operands[1]))
    return fused(operands[1], subtracts, operands[0]);
  if (fusable(uses, ir_operand(original, 0), operands[0]))
    return fused(operands[0], false, subtracts ? ir_neg(operands[1]) : operands[1]);
  return ir_rebuild(original, operands);
}

void contract(stage_t *stage) {
  FOR_EACH (variant, stage->variants) {
    ir_table_t uses = ir_count_uses(variant->values);
    variant->values = ir_rewrite_all(variant->values, contract_node, &uses);
  }
}
