/* Gathers the factors that are the same in every cell, so that they are multiplied once a step. It
 * also writes small powers as products and square roots:
 *
 *   s/2 * (c * u[i+1] - c * u[i-1])    ->    (s * c/2) * (u[i+1] - u[i-1])
 *   h[i]^(3/2)                         ->    h[i] * sqrt(h[i])
 *
 * It takes no factor out of a value that the author has named, so names keep their meaning, and it
 * leaves alone whatever does not vary. Assumes no OP_TWO_FORMS. Changes values within rounding
 * only. */
#include "compiler/optimise/passes.h"

#include <stdlib.h>

enum { MOST_EXPANDED_POWER = 64, MOST_SQUARES = 8 };

/* number * uniform * core, where the number is exact and only the core varies. */
typedef struct {
  ir_t number, uniform, core;
} factors_t;

static factors_t product_of(op_t op, factors_t a, factors_t b) {
  return (factors_t){ir_binary(op, a.number, b.number), ir_binary(op, a.uniform, b.uniform),
                     ir_binary(op, a.core, b.core)};
}

static factors_t factors_of(ir_t e) {
  ir_t one = ir_integer(e, 1);
  if (ir_is(e, OP_CONSTANT)) return (factors_t){e, one, one};
  if (!e.node->label.text && e.node->arity > 0) {
    ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
    if (ir_is(e, OP_NEG)) return product_of(OP_MUL, factors_of(ir_neg(one)), factors_of(a));
    if (ir_is(e, OP_MUL) && !ir_varies(a) && (ir_varies(b) || ir_is(a, OP_CONSTANT)))
      return product_of(OP_MUL, factors_of(a), factors_of(b));
    if (ir_is(e, OP_DIV) && ir_is(b, OP_CONSTANT) && !ir_equals(b, 0))
      return product_of(OP_DIV, factors_of(a), factors_of(b));
  }
  return ir_varies(e) ? (factors_t){one, one, e} : (factors_t){one, e, one};
}

static ir_t scale_of(factors_t f) { return ir_mul(f.number, f.uniform); }
static ir_t assembled(factors_t f) { return ir_mul(scale_of(f), f.core); }

static factors_t with_core(factors_t f, ir_t core) {
  return (factors_t){f.number, f.uniform, core};
}

static bool is_negative(ir_t e) { return e.node->value && fmpq_sgn(e.node->value) < 0; }

static bool has_positive_scale(factors_t f) {
  return f.number.node->value && fmpq_sgn(f.number.node->value) > 0 && ir_equals(f.uniform, 1);
}

static bool same_scale(factors_t a, factors_t b) {
  return ir_same(a.number, b.number) && ir_same(a.uniform, b.uniform);
}

static factors_t negated(factors_t f) { return (factors_t){ir_neg(f.number), f.uniform, f.core}; }

static ir_t regroup_sum(op_t op, ir_t a, ir_t b) {
  op_t opposite = op == OP_ADD ? OP_SUB : OP_ADD;
  factors_t first = factors_of(a), second = factors_of(b);
  if (!ir_varies(a) || !ir_varies(b)) return ir_binary(op, a, b);
  if (same_scale(first, second))
    return assembled(with_core(first, ir_binary(op, first.core, second.core)));
  if (same_scale(first, negated(second)))
    return assembled(with_core(first, ir_binary(opposite, first.core, second.core)));
  return is_negative(second.number) ? ir_binary(opposite, a, assembled(negated(second)))
                                    : ir_binary(op, a, b);
}

/* The scale that two values share, with their cores; zero shares any. False if there is none. */
static bool common_scale(ir_t a, ir_t b, factors_t *first, factors_t *second) {
  *first = factors_of(a);
  *second = factors_of(b);
  if (ir_equals(a, 0)) *first = with_core(*second, a);
  if (ir_equals(b, 0)) *second = with_core(*first, b);
  return same_scale(*first, *second) && (ir_varies(first->core) || ir_varies(second->core));
}

/* Of two different numbers the larger is taken out, so min(2 a, b/2) has one product and not
 * two. */
static ir_t regroup_extreme(ir_t e) {
  factors_t first, second;
  bool same = common_scale(ir_operand(e, 0), ir_operand(e, 1), &first, &second);
  if (!has_positive_scale(first) || !has_positive_scale(second) ||
      (!same && (ir_equals(first.number, 1) || ir_equals(second.number, 1) ||
                 !ir_varies(first.core) || !ir_varies(second.core))))
    return e;
  ir_t scale = ir_max(first.number, second.number);
  return ir_mul(scale, ir_binary(e.node->op, ir_mul(ir_div(first.number, scale), first.core),
                                 ir_mul(ir_div(second.number, scale), second.core)));
}

static ir_t integer_power(ir_t base, int exponent) {
  if (exponent == 1) return base;
  ir_t even = ir_square(integer_power(base, exponent / 2));
  return exponent % 2 ? ir_mul(even, base) : even;
}

static ir_t regroup_power(ir_t base, ir_t exponent) {
  int halves = 0;
  if (!ir_as_integer(ir_add(exponent, exponent), &halves) || abs(halves) > 2 * MOST_EXPANDED_POWER)
    return ir_binary(OP_POW, base, exponent);
  ir_t one = ir_integer(base, 1);
  ir_t power = abs(halves) > 1 ? integer_power(base, abs(halves) / 2) : one;
  if (halves % 2) power = ir_mul(power, ir_unary(OP_SQRT, base));
  /* The root of -0 is -0, whose reciprocal would be the wrong infinity. */
  if (halves % 2 && halves < 0) power = ir_abs(power);
  return halves < 0 ? ir_div(one, power) : power;
}

/* A sum of a few squares, as the length of a wave is. */
static bool is_never_negative(ir_t e, int depth) {
  if (ir_is(e, OP_MUL)) return ir_same(ir_operand(e, 0), ir_operand(e, 1));
  return ir_is(e, OP_ADD) && depth > 0 && is_never_negative(ir_operand(e, 0), depth - 1) &&
         is_never_negative(ir_operand(e, 1), depth - 1);
}

static ir_t regroup_node(void *context, ir_t original, const ir_t *operands) {
  (void)context;
  ir_t plain = ir_rebuild(original, operands);
  if (!ir_varies(plain) || plain.node->arity == 0) return plain;
  op_t op = plain.node->op;
  ir_t a = ir_operand(plain, 0), b = ir_operand(plain, plain.node->arity - 1);
  factors_t first = factors_of(a), second = factors_of(b);
  if ((op == OP_ABS || op == OP_FLIP) && is_never_negative(b, MOST_SQUARES)) return a;
  switch (op) {
  case OP_NEG: return assembled(negated(first));
  case OP_MUL: return assembled(product_of(op, first, second));
  case OP_DIV:
    /* A numerator that does not vary costs nothing where it is. */
    return ir_equals(b, 0) || !ir_varies(a) ? plain : assembled(product_of(op, first, second));
  case OP_ADD:
  case OP_SUB: return regroup_sum(op, a, b);
  case OP_POW: return regroup_power(a, b);
  case OP_ABS:
    return assembled((factors_t){ir_abs(first.number), ir_abs(first.uniform), ir_abs(first.core)});
  case OP_FLIP:
    return ir_varies(a) ? assembled(with_core(first, ir_binary(op, first.core, b))) : plain;
  case OP_MIN:
  case OP_MAX: return regroup_extreme(plain);
  case OP_SELECT:
    if (!common_scale(ir_operand(plain, 1), b, &first, &second)) return plain;
    /* A scale that is not finite must not reach the cells that take the other branch. */
    if (!ir_equals(first.uniform, 1)) return plain;
    return assembled(with_core(first, ir_select(a, first.core, second.core)));
  default: return plain;
  }
}

void regroup(stage_t *stage) {
  FOR_EACH (variant, stage->variants)
    variant->values = ir_rewrite_all(variant->values, regroup_node, NULL);
}
