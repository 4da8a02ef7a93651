/* For b > 0, a piecewise linear phi gives phi(a/b) b by putting a for r and k b for each constant
 * k, because min, max and abs commute with a positive factor. Negating both jumps negates the
 * result, which covers b < 0; and at b = 0 the same formula is the limit. A quotient of two such
 * functions (van Leer's) needs only its own division. Any other limiter divides to get its
 * ratio. */
#include "compiler/algebra/limited.h"

#include "compiler/ir/evaluate.h"
#include "compiler/ir/walk.h"

#include <math.h>

/* Beyond this ratio the local jump is far below the rounding of the upwind one, and phi(r)/r has
 * reached its limit. Stopping here keeps a/b, and powers of it inside phi, from overflowing. */
static const double HUGE_RATIO = 0x1p100, HUGE_FLOAT_RATIO = 0x1p30;
static const double NEGLIGIBLE_SLOPE = 0x1p-40;

typedef struct {
  ir_t ratio, up, local;
  ir_finder_t finder;
  ir_table_t scaled, unscaled, poles;
  bool has_kink, local_is_size;
} homogeniser_t;

static const ir_t NO_FORM = {0};

static bool holds_ratio(homogeniser_t *h, ir_t e) { return ir_holds(&h->finder, e); }

/* The limit of e/r at r = side * infinity, if e has one. */
static ir_t slope_at_infinity(ir_t e, ir_t ratio, double side) {
  ir_graph_t *graph = e.node->graph;
  ir_t far = ir_double(graph, side * HUGE_RATIO);
  ir_t slope = ir_div(ir_substitute(e, ratio, far), far);
  if (slope.node->depends == 0) {
    double value = ir_evaluate(slope, &(ir_inputs_t){0});
    if (isfinite(value)) slope = ir_double(graph, value);
  }
  ir_t negligible = ir_binary(OP_LT, ir_abs(slope), ir_double(graph, NEGLIGIBLE_SLOPE));
  return ir_select(negligible, ir_integer(e, 0), slope);
}

static bool grows_too_fast(ir_t phi, ir_t ratio, double side) {
  ir_t near = slope_at_infinity(phi, ratio, side),
       far = slope_at_infinity(phi, ratio, 0x1p20 * side);
  if (near.node->depends != 0) return false;
  double near_value = ir_evaluate(near, &(ir_inputs_t){0});
  return !(fabs(ir_evaluate(far, &(ir_inputs_t){0})) <= 1.001 * fabs(near_value)) ||
         isinf(near_value);
}

static ir_t scaled(homogeniser_t *h, ir_t e);
static ir_t unscaled(homogeniser_t *h, ir_t e);

/* The same operation, on operands that are scaled where `scale` has their bit set. */
static ir_t rebuilt(homogeniser_t *h, ir_t e, unsigned scale) {
  ir_t operands[3];
  if (e.node->arity > 3) return NO_FORM;
  for (int k = 0; k < e.node->arity; k++) {
    operands[k] = scale & (1U << k) ? scaled(h, ir_operand(e, k)) : unscaled(h, ir_operand(e, k));
    if (!operands[k].node) return NO_FORM;
  }
  return ir_make(e.node->op, e.node->arity, operands);
}

static ir_t scaled_operation(homogeniser_t *h, ir_t e) {
  ir_t last = ir_operand(e, e.node->arity - 1);
  switch (e.node->op) {
  case OP_MIN:
  case OP_MAX:
  case OP_ABS: h->has_kink = true; return rebuilt(h, e, 3);
  case OP_NEG:
  case OP_ADD:
  case OP_SUB: return rebuilt(h, e, 3);
  case OP_MUL:
    last = holds_ratio(h, last) ? rebuilt(h, e, 2) : NO_FORM;
    return last.node ? last : rebuilt(h, e, 1);
  case OP_DIV: return holds_ratio(h, last) ? NO_FORM : rebuilt(h, e, 1);
  case OP_SELECT: return rebuilt(h, e, 6);
  case OP_SIGN: last = unscaled(h, e); return last.node ? ir_mul(last, h->local) : NO_FORM;
  default: return NO_FORM;
  }
}

/* The condition that `e` is not finite because it divides by zero, as 2/(1 - nu) does at nu = 1. */
static ir_t divides_by_zero(homogeniser_t *h, ir_t e) {
  op_t op = e.node->op;
  ir_t zero = ir_integer(e, 0);
  if (op != OP_ADD && op != OP_SUB && op != OP_MUL && op != OP_DIV && op != OP_NEG && op != OP_ABS)
    return zero;
  ir_t *known = ir_entry(&h->poles, e), last = ir_operand(e, e.node->arity - 1);
  if (known->node) return *known;
  bool is_spacing = last.node->depends == ON_GRID || ir_is(last, OP_DT);
  ir_t in_last = op != OP_DIV ? divides_by_zero(h, last)
                 : is_spacing ? zero
                              : ir_binary(OP_EQ, last, zero);
  return *known = ir_binary(OP_OR, divides_by_zero(h, ir_operand(e, 0)), in_last);
}

/* A bound that is infinite stays so where the local jump is zero. The product would be NaN. */
static ir_t scaled_constant(homogeniser_t *h, ir_t e) {
  ir_t product = ir_mul(e, h->local);
  return h->local_is_size ? ir_select(divides_by_zero(h, e), e, product) : product;
}

/* e * local, without the ratio. */
static ir_t scaled(homogeniser_t *h, ir_t e) {
  if (!holds_ratio(h, e)) return scaled_constant(h, e);
  if (e.node->arity == 0) return h->up;
  const ir_t *known = ir_find(&h->scaled, e);
  if (known) return *known;
  ir_t form = scaled_operation(h, e);
  return *(ir_t *)ir_entry(&h->scaled, e) = form;
}

/* A divisor that grows on both sides keeps the quotient finite however small the local jump is. */
static bool grows(homogeniser_t *h, ir_t e) {
  ir_t left = slope_at_infinity(e, h->ratio, -1), right = slope_at_infinity(e, h->ratio, 1);
  return left.node->value && right.node->value && !ir_equals(left, 0) && !ir_equals(right, 0);
}

static ir_t unscaled_operation(homogeniser_t *h, ir_t e) {
  bool compares = op_compares(e.node->op) || ir_is(e, OP_SIGN);
  bool quotient = ir_is(e, OP_DIV) && grows(h, ir_operand(e, 1));
  h->has_kink |= compares;
  return rebuilt(h, e, compares || quotient ? 3 : 0);
}

/* e itself, without the ratio. */
static ir_t unscaled(homogeniser_t *h, ir_t e) {
  if (!holds_ratio(h, e)) return e;
  if (e.node->arity == 0) return NO_FORM;
  const ir_t *known = ir_find(&h->unscaled, e);
  if (known) return *known;
  ir_t form = unscaled_operation(h, e);
  return *(ir_t *)ir_entry(&h->unscaled, e) = form;
}

static homogeniser_t homogeniser(ir_t ratio, ir_t up, ir_t local) {
  arena_t *arena = ratio.node->graph->arena;
  return (homogeniser_t){ratio,
                         up,
                         local,
                         ir_finder(ratio),
                         IR_TABLE(arena, ir_t),
                         IR_TABLE(arena, ir_t),
                         .poles = IR_TABLE(arena, ir_t)};
}

static bool divides_by_ratio(homogeniser_t *h, ir_t phi) {
  ir_list_t nodes = ir_nodes_of(phi);
  FOR_EACH (e, nodes)
    if (ir_is(*e, OP_DIV) && holds_ratio(h, ir_operand(*e, 1))) return true;
  return false;
}

static ir_t without_ratio(ir_t phi, ir_t ratio, ir_t up, ir_t local, bool bounded) {
  homogeniser_t plain = homogeniser(ratio, up, local);
  homogeniser_t positive = homogeniser(ratio, ir_binary(OP_FLIP, up, local), ir_abs(local));
  positive.local_is_size = true;
  if (divides_by_ratio(&plain, phi)) {
    ir_t zero = ir_integer(phi, 0), value = bounded ? unscaled(&positive, phi) : NO_FORM;
    if (!value.node) return NO_FORM;
    return ir_select(ir_binary(OP_EQ, local, zero), zero, ir_mul(value, local));
  }
  ir_t form = scaled(&plain, phi);
  if (!form.node || !plain.has_kink) return form;
  return ir_binary(OP_FLIP, scaled(&positive, phi), local);
}

ir_t limited_jump(ir_t phi, ir_t ratio, ir_t up, ir_t local) {
  if (grows_too_fast(phi, ratio, -1) || grows_too_fast(phi, ratio, 1)) return NO_FORM;
  ir_t zero = ir_integer(phi, 0);
  ir_t falling = ir_binary(OP_LT, ir_binary(OP_FLIP, up, local), zero);
  ir_t left_slope = slope_at_infinity(phi, ratio, -1);
  ir_t slope = ir_select(falling, left_slope, slope_at_infinity(phi, ratio, 1));

  ir_t reach =
      ir_mul(ir_double(phi.node->graph, phi.node->graph->in_floats ? HUGE_FLOAT_RATIO : HUGE_RATIO),
             ir_abs(local));
  ir_t at_limit = ir_binary(OP_LE, reach, ir_abs(up));
  ir_t plain = ir_mul(ir_substitute(phi, ratio, ir_div(up, local)), local);
  ir_t defined = ir_select(at_limit, ir_mul(slope, up), plain);

  ir_t computed = without_ratio(phi, ratio, up, local, ir_equals(slope, 0));
  return computed.node ? ir_binary(OP_TWO_FORMS, defined, computed) : defined;
}
