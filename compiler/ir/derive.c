#include "compiler/ir/derive.h"

#include "compiler/ir/lists.h"
#include "compiler/ir/walk.h"

typedef struct {
  ir_t by;
  ir_finder_t finder;
  ir_table_t derivatives;
} deriver_t;

static ir_t derive(deriver_t *deriver, ir_t e);

/* g'(a), where e = g(a). */
static ir_t outer_derivative(ir_t e, ir_t a) {
  ir_t one = ir_integer(e, 1), two = ir_integer(e, 2);
  switch (e.node->op) {
  case OP_NEG: return ir_neg(one);
  case OP_ABS: return ir_unary(OP_SIGN, a);
  case OP_SQRT: return ir_div(one, ir_mul(two, e));
  case OP_CBRT: return ir_div(one, ir_mul(ir_integer(e, 3), ir_square(e)));
  case OP_EXP:
  case OP_EXPM1: return ir_unary(OP_EXP, a);
  case OP_LOG: return ir_div(one, a);
  case OP_LOG1P: return ir_div(one, ir_add(one, a));
  case OP_LOG2: return ir_div(one, ir_mul(a, ir_unary(OP_LOG, two)));
  case OP_LOG10: return ir_div(one, ir_mul(a, ir_unary(OP_LOG, ir_integer(e, 10))));
  case OP_SIN: return ir_unary(OP_COS, a);
  case OP_COS: return ir_neg(ir_unary(OP_SIN, a));
  case OP_TAN: return ir_add(one, ir_square(e));
  case OP_ASIN: return ir_div(one, ir_unary(OP_SQRT, ir_sub(one, ir_square(a))));
  case OP_ACOS: return ir_div(ir_neg(one), ir_unary(OP_SQRT, ir_sub(one, ir_square(a))));
  case OP_ATAN: return ir_div(one, ir_add(one, ir_square(a)));
  case OP_SINH: return ir_unary(OP_COSH, a);
  case OP_COSH: return ir_unary(OP_SINH, a);
  case OP_TANH: return ir_sub(one, ir_square(e));
  case OP_ASINH: return ir_div(one, ir_unary(OP_SQRT, ir_add(one, ir_square(a))));
  case OP_ACOSH: return ir_div(one, ir_unary(OP_SQRT, ir_sub(ir_square(a), one)));
  case OP_ATANH: return ir_div(one, ir_sub(one, ir_square(a)));
  case OP_ERF:
  case OP_ERFC: {
    ir_t bell = ir_mul(two, ir_unary(OP_EXP, ir_neg(ir_square(a))));
    ir_t slope = ir_div(bell, ir_unary(OP_SQRT, ir_leaf(e.node->graph, OP_PI)));
    return ir_is(e, OP_ERF) ? slope : ir_neg(slope);
  }
  default: return ir_integer(e, 0);
  }
}

static ir_t derive_binary(ir_t e, ir_t a, ir_t b, ir_t da, ir_t db) {
  switch (e.node->op) {
  case OP_ADD:
  case OP_SUB: return ir_binary(e.node->op, da, db);
  case OP_MUL: return ir_add(ir_mul(da, b), ir_mul(a, db));
  case OP_DIV: return ir_div(ir_sub(da, ir_mul(e, db)), b);
  case OP_POW: {
    ir_t by_base = ir_mul(b, ir_binary(OP_POW, a, ir_sub(b, ir_integer(e, 1))));
    return ir_add(ir_mul(by_base, da), ir_mul(ir_mul(e, ir_unary(OP_LOG, a)), db));
  }
  case OP_MIN: return ir_select(ir_binary(OP_LT, a, b), da, db);
  case OP_MAX: return ir_select(ir_binary(OP_LT, b, a), da, db);
  case OP_ATAN2:
    return ir_div(ir_sub(ir_mul(b, da), ir_mul(a, db)), ir_add(ir_square(a), ir_square(b)));
  case OP_FLIP: return ir_binary(OP_FLIP, da, b);
  default: return ir_integer(e, 0);
  }
}

/* A table is piecewise linear, so a slope of it has none. */
static ir_t derive_table(deriver_t *deriver, ir_t e) {
  ir_t sum = ir_integer(e, 0), operands[2 + AXIS_COUNT];
  for (int k = 0; k < e.node->arity; k++) operands[k] = ir_operand(e, k);
  for (int axis = 0; 2 + axis < e.node->arity && ir_equals(ir_operand(e, 1), 0); axis++) {
    operands[1] = ir_integer(e, 1 + axis);
    sum = ir_add(sum, ir_mul(ir_make(OP_TABLE, e.node->arity, operands),
                             derive(deriver, ir_operand(e, 2 + axis))));
  }
  return sum;
}

static ir_t derive_sample(deriver_t *deriver, ir_t e) {
  ir_t sum = ir_integer(e, 0), operands[1 + 2 * AXIS_COUNT] = {0};
  for (int by = 1; by < e.node->arity; by += 2) {
    for (int k = 0; k < e.node->arity; k++) operands[k] = ir_operand(e, k);
    operands[by + 1] = ir_add(ir_operand(e, by + 1), ir_integer(e, 1));
    sum = ir_add(sum, ir_mul(ir_make(OP_SAMPLE, e.node->arity, operands),
                             derive(deriver, ir_operand(e, by))));
  }
  return sum;
}

static ir_t derive_operation(deriver_t *deriver, ir_t e) {
  ir_t a = ir_operand(e, 0);
  if (ir_is_condition(e) || ir_is(e, OP_ROOT)) return ir_integer(e, 0);
  if (ir_is(e, OP_TABLE)) return derive_table(deriver, e);
  if (ir_is(e, OP_SAMPLE)) return derive_sample(deriver, e);
  if (e.node->arity == 1) return ir_mul(outer_derivative(e, a), derive(deriver, a));
  ir_t b = ir_operand(e, 1), db = derive(deriver, b);
  /* A definition by cases is right where its cases meet, but the derivative of each case is not. */
  if (ir_is(e, OP_TWO_FORMS)) return db;
  if (ir_is(e, OP_SELECT)) return ir_select(a, db, derive(deriver, ir_operand(e, 2)));
  return derive_binary(e, a, b, derive(deriver, a), db);
}

static ir_t derive(deriver_t *deriver, ir_t e) {
  if (e.node->arity == 0 || !ir_holds(&deriver->finder, e))
    return ir_integer(e, ir_same(e, deriver->by));
  ir_t *derivative = ir_entry(&deriver->derivatives, e);
  if (!derivative->node) *derivative = derive_operation(deriver, e);
  return *derivative;
}

static ir_t derive_part(void *deriver, const ir_t *part, int count) {
  (void)count;
  return derive(deriver, *part);
}

ir_t ir_derive(ir_t e, ir_t by) {
  deriver_t deriver = {by, ir_finder(by), IR_TABLE(e.node->graph->arena, ir_t)};
  return ir_map(&e, 1, derive_part, &deriver);
}
