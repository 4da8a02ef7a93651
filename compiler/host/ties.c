/* Where two cells are equal, the branches of `if l <= r then min(f(l), f(r)) else ...` have one
 * value but not one derivative. If each test broke its tie in its own way, they could pick a
 * combination that no state near u has, such as the downwind cell. So every tie is broken as it
 * would be if u were tilted a little:
 *
 *   min(a, b)    ->    if a < b or (a == b and tilt(a) < tilt(b)) then a else b
 *
 * tilt(a) is the derivative of a along a field that grows by a fixed factor from cell to cell. Only
 * signs matter, so each test can take that field to be 1 in its own cell. */
#include "compiler/host/ties.h"

#include "compiler/algebra/linear_system.h"

#include <math.h>

static const double GROWTH[AXIS_COUNT] = {1.25, 1.40625, 1.15625};

typedef struct {
  const program_t *program;
  ir_table_t tilts; /* by the unshifted node */
} tie_breaker_t;

typedef struct {
  ir_t placeholder, value;
} replacement_t;

static ir_t replaced(void *context, ir_t original, const ir_t *operands) {
  const replacement_t *replacement = context;
  return ir_same(original, replacement->placeholder) ? replacement->value
                                                     : ir_rebuild(original, operands);
}

/* The derivative of an operation by its kth operand. */
static ir_t partial_derivative(const tie_breaker_t *breaker, ir_t e, int k) {
  const program_t *program = breaker->program;
  ir_t *operands = ARENA_NEW(program->graph->arena, ir_t, e.node->arity);
  for (int j = 0; j < e.node->arity; j++) operands[j] = ir_operand(e, j);
  if (ir_is(e, OP_ADD) || ir_is(e, OP_SUB)) return ir_integer(e, ir_is(e, OP_SUB) && k ? -1 : 1);
  if (ir_is(e, OP_MUL)) return operands[1 - k];
  replacement_t operand = {ir_param(program->graph, program->params.count + 2, "operand"),
                           operands[k]};
  operands[k] = operand.placeholder;
  ir_t slope = newton_slope(ir_rebuild(e, operands), operand.placeholder);
  return ir_rewrite_all((ir_list_t){&slope, 1}, replaced, &operand).items[0];
}

static ir_t tilt(tie_breaker_t *breaker, ir_t e);

static ir_t tilt_of_node(tie_breaker_t *breaker, ir_t e) {
  const ir_field_t *field = e.node->field;
  if (field)
    return ir_fraction(e.node->graph, field->role == FIELD_GIVEN ? 0 : 8 + 5 * field->unknown, 8);
  if (ir_is(e, OP_SELECT))
    return ir_select(ir_operand(e, 0), tilt(breaker, ir_operand(e, 1)),
                     tilt(breaker, ir_operand(e, 2)));
  ir_t sum = ir_integer(e, 0);
  for (int k = 0; k < e.node->arity; k++) {
    ir_t of_operand = tilt(breaker, ir_operand(e, k));
    if (!ir_equals(of_operand, 0))
      sum = ir_add(sum, ir_mul(partial_derivative(breaker, e, k), of_operand));
  }
  return sum;
}

static ir_t tilt(tie_breaker_t *breaker, ir_t e) {
  if (!ir_depends(e, ON_FIELDS) || ir_is_condition(e)) return ir_integer(e, 0);
  ir_t *known = ir_entry(&breaker->tilts, ir_unshifted(e));
  if (!known->node) *known = tilt_of_node(breaker, ir_unshifted(e));
  double scale = 1;
  for (int axis = 0; axis < AXIS_COUNT; axis++) scale *= pow(GROWTH[axis], e.shift.along[axis]);
  return ir_mul(ir_double(e.node->graph, scale), ir_shifted(*known, e.shift));
}

/* `comparison` is OP_LT or OP_LE. */
static ir_t compared(tie_breaker_t *breaker, op_t comparison, ir_t a, ir_t b) {
  ir_t by_tilt = ir_binary(comparison, tilt(breaker, a), tilt(breaker, b));
  return ir_binary(OP_OR, ir_binary(OP_LT, a, b),
                   ir_binary(OP_AND, ir_binary(OP_EQ, a, b), by_tilt));
}

static ir_t tilted_condition(tie_breaker_t *breaker, ir_t condition) {
  op_t op = condition.node->op;
  if (!ir_depends(condition, ON_FIELDS)) return condition;
  if (op == OP_LT || op == OP_LE)
    return compared(breaker, op, ir_operand(condition, 0), ir_operand(condition, 1));
  if (op == OP_NOT) return ir_unary(op, tilted_condition(breaker, ir_operand(condition, 0)));
  if (op != OP_AND && op != OP_OR) return condition;
  return ir_binary(op, tilted_condition(breaker, ir_operand(condition, 0)),
                   tilted_condition(breaker, ir_operand(condition, 1)));
}

/* Where the branches differ, the test may be a guard, as in `if h > 0 then q / h else 0`. */
static ir_t tilted_choice(tie_breaker_t *breaker, ir_t e) {
  ir_t condition = ir_operand(e, 0), yes = ir_operand(e, 1), no = ir_operand(e, 2);
  ir_t tilted = tilted_condition(breaker, condition), meet = ir_binary(OP_EQ, yes, no);
  if (ir_same(tilted, condition) || ir_is_condition(yes)) return e;
  return ir_select(ir_binary(OP_OR, ir_binary(OP_AND, meet, tilted),
                             ir_binary(OP_AND, ir_unary(OP_NOT, meet), condition)),
                   yes, no);
}

static ir_t as_choice(void *breaker, ir_t original, const ir_t *operands) {
  ir_t e = ir_rebuild(original, operands), zero = ir_integer(e, 0);
  if (!ir_depends(e, ON_FIELDS) || e.node->arity == 0) return e;
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  switch (e.node->op) {
  case OP_MIN: return ir_select(compared(breaker, OP_LT, a, b), a, b);
  case OP_MAX: return ir_select(compared(breaker, OP_LT, b, a), a, b);
  case OP_ABS:
  case OP_FLIP: return ir_select(compared(breaker, OP_LT, b, zero), ir_neg(a), a);
  case OP_SIGN:
    return ir_select(compared(breaker, OP_LT, a, zero), ir_integer(e, -1),
                     ir_select(compared(breaker, OP_LT, zero, a), ir_integer(e, 1), zero));
  case OP_SELECT: return tilted_choice(breaker, e);
  default: return e;
  }
}

ir_list_t break_ties(const program_t *program, ir_list_t values) {
  tie_breaker_t breaker = {program, IR_TABLE(program->graph->arena, ir_t)};
  return ir_rewrite_all(values, as_choice, &breaker);
}
