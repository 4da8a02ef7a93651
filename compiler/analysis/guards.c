#include "compiler/analysis/guards.h"

#include <math.h>

/* Jiang and Shu tried epsilons from 1e-7 up to this. */
static const double LARGEST_EPSILON = 1e-5;

/* The constant by which `e` is a multiple of something else. */
static double constant_factor(ir_t e) {
  if (ir_is(e, OP_CONSTANT)) return fabs(exact_to_double(e.node->value));
  if (ir_is(e, OP_NEG)) return constant_factor(ir_operand(e, 0));
  if (!ir_is(e, OP_MUL)) return 1;
  ir_t a = ir_operand(e, 0), b = ir_operand(e, 1);
  return ir_varies(a) && ir_varies(b) ? 1 : constant_factor(a) * constant_factor(b);
}

bool is_epsilon(ir_t e) { return !ir_equals(e, 0) && constant_factor(e) <= LARGEST_EPSILON; }

static bool is_guard_of(ir_t epsilon, ir_t rest) {
  return is_epsilon(epsilon) && !is_epsilon(rest) &&
         ir_depends(rest, ir_is(epsilon, OP_CONSTANT) ? ON_FIELDS | ON_PARAMS : ON_FIELDS);
}

static ir_t operation_without_guards(ir_table_t *known, ir_t e) {
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  if (ir_is(e, OP_ADD) || ir_is(e, OP_SUB)) {
    if (is_guard_of(b, a)) return without_guards(known, a);
    if (is_guard_of(a, b)) return without_guards(known, ir_is(e, OP_ADD) ? b : ir_neg(b));
  }
  ir_t bare[] = {without_guards(known, a), without_guards(known, b)};
  return ir_same(bare[0], a) && ir_same(bare[1], b)
             ? e
             : ir_inherit(ir_make(e.node->op, e.node->arity, bare), e);
}

ir_t without_guards(ir_table_t *known, ir_t e) {
  op_t op = e.node->op;
  if (op != OP_ADD && op != OP_SUB && op != OP_MUL && op != OP_NEG && op != OP_POW) return e;
  ir_t node = ir_unshifted(e), *bare = ir_entry(known, node);
  if (!bare->node) *bare = operation_without_guards(known, node);
  return ir_shifted(*bare, e.shift);
}
