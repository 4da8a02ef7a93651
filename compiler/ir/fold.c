/* The constructor of operations. It folds what holds exactly in the rationals, and leaves only
 * <, <= and == of the comparisons. A comparison, min or max must still treat a NaN as it did, so
 * a == a stays, and `not a < b` does not become b <= a. Each helper returns no node if it has
 * nothing to offer. */
#include "compiler/ir/lists.h"

#include "compiler/ir/safety.h"
#include "compiler/support/limits.h"

#include <stdlib.h>

static const ir_t UNFOLDED = {0};

static bool exact_power(fmpq_t result, const fmpq_t base, const fmpq_t exponent) {
  int power = 0;
  if (!exact_to_int(exponent, &power) || (power < 0 && fmpq_is_zero(base)) ||
      labs(power) * (long)(fmpq_height_bits(base) - 1) > LIMIT_NUMBER_BITS)
    return false;
  fmpq_pow_si(result, base, power);
  return true;
}

static bool exact_root(fmpq_t result, const fmpq_t a) {
  if (!fmpz_is_square(fmpq_numref(a)) || !fmpz_is_square(fmpq_denref(a))) return false;
  fmpz_sqrt(fmpq_numref(result), fmpq_numref(a));
  fmpz_sqrt(fmpq_denref(result), fmpq_denref(a));
  return true;
}

static bool exact_unary(fmpq_t result, op_t op, const fmpq_t a) {
  fmpq_one(result);
  switch (op) {
  case OP_NEG: fmpq_neg(result, a); return true;
  case OP_ABS: fmpq_abs(result, a); return true;
  case OP_SIGN: fmpq_set_si(result, fmpq_sgn(a), 1); return true;
  case OP_NOT: fmpq_set_si(result, fmpq_is_zero(a), 1); return true;
  case OP_FLOOR: fmpz_fdiv_q(fmpq_numref(result), fmpq_numref(a), fmpq_denref(a)); return true;
  case OP_CEIL: fmpz_cdiv_q(fmpq_numref(result), fmpq_numref(a), fmpq_denref(a)); return true;
  case OP_SQRT: return exact_root(result, a);
  case OP_EXP:
  case OP_COS: return fmpq_is_zero(a);
  case OP_SIN:
  case OP_TANH: fmpq_zero(result); return fmpq_is_zero(a);
  default: return false;
  }
}

static bool exact_binary(fmpq_t result, op_t op, const fmpq_t a, const fmpq_t b) {
  int order = fmpq_cmp(a, b);
  switch (op) {
  case OP_ADD: fmpq_add(result, a, b); return true;
  case OP_SUB: fmpq_sub(result, a, b); return true;
  case OP_MUL: fmpq_mul(result, a, b); return true;
  case OP_DIV:
    if (!fmpq_is_zero(b)) fmpq_div(result, a, b);
    return !fmpq_is_zero(b);
  case OP_POW: return exact_power(result, a, b);
  case OP_MIN: fmpq_set(result, order < 0 ? a : b); return true;
  case OP_MAX: fmpq_set(result, order > 0 ? a : b); return true;
  case OP_LT: fmpq_set_si(result, order < 0, 1); return true;
  case OP_LE: fmpq_set_si(result, order <= 0, 1); return true;
  case OP_EQ: fmpq_set_si(result, order == 0, 1); return true;
  default: return false;
  }
}

static ir_t fold_constants(op_t op, int arity, const ir_t *operands) {
  ir_graph_t *graph = operands[0].node->graph;
  const fmpq *a = operands[0].node->value, *b = operands[arity - 1].node->value;
  if (arity > 2 || !a || !b) return UNFOLDED;
  fmpq *result = graph->scratch;
  bool exact = arity == 1 ? exact_unary(result, op, a) : exact_binary(result, op, a, b);
  return exact && exact_fits(result) ? ir_constant(graph, result) : UNFOLDED;
}

static ir_t fold_unary(op_t op, ir_t a) {
  if ((op == OP_NEG || op == OP_NOT) && ir_is(a, op)) return ir_operand(a, 0);
  if (op == OP_ABS && (ir_is(a, OP_NEG) || ir_is(a, OP_ABS))) return ir_abs(ir_operand(a, 0));
  return UNFOLDED;
}

/* `a` is the operand that may be special; a commuting operation is tried both ways round. */
static ir_t fold_left(op_t op, ir_t a, ir_t b) {
  bool zero = ir_equals(a, 0), one = ir_equals(a, 1);
  switch (op) {
  case OP_ADD: return zero ? b : ir_is(a, OP_NEG) ? ir_sub(b, ir_operand(a, 0)) : UNFOLDED;
  case OP_SUB: return zero ? ir_neg(b) : UNFOLDED;
  case OP_MUL: return zero ? a : one ? b : ir_equals(a, -1) ? ir_neg(b) : UNFOLDED;
  case OP_DIV: return zero && !ir_equals(b, 0) ? a : UNFOLDED;
  case OP_FLIP: return zero ? a : UNFOLDED;
  case OP_AND: return zero ? a : one ? b : UNFOLDED;
  case OP_OR: return one ? a : zero ? b : UNFOLDED;
  default: return UNFOLDED;
  }
}

static ir_t fold_right(op_t op, ir_t a, ir_t b) {
  bool zero = ir_equals(b, 0), one = ir_equals(b, 1);
  switch (op) {
  case OP_SUB:
    for (int k = 0; ir_is(a, OP_ADD) && k < 2; k++)
      if (ir_same(ir_operand(a, k), b)) return ir_operand(a, 1 - k);
    return zero ? a : ir_is(b, OP_NEG) ? ir_add(a, ir_operand(b, 0)) : UNFOLDED;
  case OP_DIV: return one ? a : UNFOLDED;
  case OP_POW: return one ? a : zero ? ir_integer(a, 1) : UNFOLDED;
  case OP_FLIP: return !b.node->value ? UNFOLDED : fmpq_sgn(b.node->value) < 0 ? ir_neg(a) : a;
  default: return op_has(op, OP_COMMUTES) ? fold_left(op, b, a) : UNFOLDED;
  }
}

static ir_t fold_twins(op_t op, ir_t a) {
  switch (op) {
  case OP_SUB:
  case OP_LT: return ir_integer(a, 0);
  case OP_LE:
  case OP_EQ: return ir_may_be_nan(a) ? UNFOLDED : ir_integer(a, 1);
  case OP_MIN:
  case OP_MAX:
  case OP_AND:
  case OP_OR:
  case OP_TWO_FORMS: return a;
  default: return UNFOLDED;
  }
}

static ir_t fold_binary(op_t op, ir_t a, ir_t b) {
  if (op == OP_GT) return ir_binary(OP_LT, b, a);
  if (op == OP_GE) return ir_binary(OP_LE, b, a);
  if (op == OP_NE) return ir_unary(OP_NOT, ir_binary(OP_EQ, a, b));
  /* A form that is the same in every cell lets later folding see through the pair. */
  if (op == OP_TWO_FORMS && !ir_varies(b)) return b;
  ir_t folded = fold_left(op, a, b);
  if (!folded.node) folded = fold_right(op, a, b);
  return !folded.node && ir_same(a, b) ? fold_twins(op, a) : folded;
}

static ir_t fold_select(ir_t condition, ir_t yes, ir_t no) {
  if (ir_is(condition, OP_CONSTANT)) return ir_equals(condition, 0) ? no : yes;
  if (ir_same(yes, no)) return yes;
  if (ir_is(condition, OP_NOT)) return ir_select(ir_operand(condition, 0), no, yes);
  if (!ir_is_condition(yes) && !ir_is_condition(no)) return UNFOLDED;
  return ir_binary(OP_OR, ir_binary(OP_AND, condition, yes),
                   ir_binary(OP_AND, ir_unary(OP_NOT, condition), no));
}

static ir_t make_on_numbers(void *wanted, const ir_t *operands, int arity) {
  op_t op = *(op_t *)wanted;
  for (int k = 0; k < arity; k++) g_assert(operands[k].node);
  ir_t folded = fold_constants(op, arity, operands);
  if (!folded.node && arity == 1) folded = fold_unary(op, operands[0]);
  if (!folded.node && arity == 2) folded = fold_binary(op, operands[0], operands[1]);
  if (!folded.node && arity == 3 && op == OP_SELECT)
    folded = fold_select(operands[0], operands[1], operands[2]);
  return folded.node ? folded : ir_intern(op, arity, operands);
}

ir_t ir_make(op_t op, int arity, const ir_t *operands) {
  if (op == OP_VECTOR || op == OP_WAVES) return ir_intern(op, arity, operands);
  return ir_map(operands, arity, make_on_numbers, &op);
}
