/* A problem's `initial` and `exact` lines in; out, each unknown as a function of the place and
 * time. */
#include "compiler/lower/table.h"

#include "compiler/algebra/linear_system.h"
#include "compiler/ir/derive.h"

ir_t lower_at(lowering_t *lowering, const ast_expr_t *expr, ir_t x, ir_t t) {
  surroundings_t here = {.x = x, .t = t, .dx = ir_leaf(lowering->graph, OP_DX)};
  return lower_in(lowering, here, NULL, expr);
}

static int member_of(const lowering_t *lowering, const ast_expr_t *pair) {
  return equation_member(&lowering->equation->equation, pair->args.items[0]->name.text);
}

/* A quantity gives the one unknown of its own that is still open, if it is linear in that. A
 * guarded quantity, such as a velocity where it is dry, may not depend on it; it is then left at
 * 0. */
static bool settle_by(lowering_t *lowering, const ast_expr_t *pair, ir_t x, ir_t t, ir_list_t state,
                      ir_t open) {
  ir_t quantity = equation_member_at(lowering, member_of(lowering, pair), ir_list(OP_VECTOR, state),
                                     x, pair->span);
  ir_t *held = NULL, zero = lowering_zero(lowering);
  for (int k = 0; k < state.count; k++) {
    ir_finder_t finder = ir_finder(ir_part(open, OP_VECTOR, k));
    if (!ir_holds(&finder, quantity)) continue;
    if (held) return false;
    held = &state.items[k];
  }
  if (!held || ir_is_list(quantity) ||
      !are_affine((ir_list_t){&quantity, 1}, (field_list_t){&held->node->field, 1}))
    return false;
  ir_t value = lower_at(lowering, pair->args.items[1], x, t), slope = ir_derive(quantity, *held);
  if (ir_is_list(value))
    report_error(lowering->log, pair->args.items[1]->span,
                 "this is a vector, but one number is needed here");
  ir_t solved =
      ir_div(ir_sub(ir_reduce(OP_ADD, value), ir_substitute(quantity, *held, zero)), slope);
  *held = ir_select(ir_binary(OP_EQ, slope, zero), zero, solved);
  return true;
}

ir_list_t lower_state_lines(lowering_t *lowering, ast_list_t pairs, ir_t x, ir_t t) {
  ir_t open = variable_state(lowering);
  ir_list_t state = ir_parts(open, OP_VECTOR);
  bool *used = ARENA_NEW(lowering->arena, bool, pairs.count);
  for (int round = 0; round <= pairs.count; round++)
    for (int k = 0; k < pairs.count; k++)
      if (!used[k] && (round > 0 || member_of(lowering, pairs.items[k]) < state.count))
        used[k] = settle_by(lowering, pairs.items[k], x, t, state, open);
  for (int k = 0; k < pairs.count; k++) {
    if (used[k]) continue;
    report_error(lowering->log, pairs.items[k]->span, "this line does not give an unknown");
    report_help(
        lowering->log,
        "a quantity must be linear in one unknown that no other line gives, and use no other such");
  }
  for (int k = 0; k < state.count; k++)
    if (ir_same(state.items[k], ir_part(open, OP_VECTOR, k))) state.items[k] = (ir_t){0};
  return state;
}

static ir_t state_from_file(lowering_t *lowering, ir_t x) {
  const equation_t *equation = &lowering->equation->equation;
  ir_list_t state = {0};
  for (int k = 0, errors = lowering->log->errors; k < equation->unknown_count; k++) {
    table_request_t request = {lowering->initial, .name = equation->members.items[k].name.text,
                               k + 1, equation->unknown_count};
    LIST_PUSH(lowering->arena, state,
              lowering->log->errors > errors ? lowering_zero(lowering)
                                             : table_value(lowering, request, x));
  }
  return ir_list(OP_VECTOR, state);
}

ir_t lower_whole_state(lowering_t *lowering, bool initial, ir_t x, ir_t t, span_t where) {
  if (initial && lowering->initial) return state_from_file(lowering, x);
  const char *word = initial ? "initial" : "exact";
  int errors = lowering->log->errors;
  ir_list_t state = lower_state_lines(
      lowering, initial ? lowering->problem->initial : lowering->problem->exact, x, t);
  for (int k = 0; k < state.count; k++) {
    if (state.items[k].node) continue;
    const char *name = lowering->equation->equation.members.items[k].name.text;
    state.items[k] = lowering_zero(lowering);
    if (lowering->log->errors > errors) continue;
    report_error(lowering->log, where, "this problem has no %s%s",
                 initial ? "initial value" : "exact solution",
                 state.count > 1 ? arena_printf(lowering->arena, " for %s", name) : "");
    report_help(lowering->log, "add a line '%s %s = ...'", word, name);
  }
  return ir_list(OP_VECTOR, state);
}

static ir_t wrapped(lowering_t *lowering, ir_t x) {
  int axis = lowering->here.axis;
  ir_t lower = lower_at(lowering, lowering->problem->lower[axis], (ir_t){0}, (ir_t){0});
  ir_t length =
      ir_sub(lower_at(lowering, lowering->problem->upper[axis], (ir_t){0}, (ir_t){0}), lower);
  return ir_sub(x, ir_mul(ir_unary(OP_FLOOR, ir_div(ir_sub(x, lower), length)), length));
}

ir_t lower_problem_function(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments) {
  if (name->meaning->builtin == BUILTIN_WRAP) return wrapped(lowering, arguments.items[0]);
  bool initial = name->meaning->builtin == BUILTIN_INITIAL;
  ir_t t = initial ? lowering_zero(lowering) : arguments.items[--arguments.count];
  bool fits = arguments.count == lowering->dimensions && !ir_is_list(t);
  FOR_EACH (argument, arguments) fits &= !ir_is_list(*argument);
  if (fits)
    return lower_whole_state(lowering, initial, ir_list(OP_VECTOR, arguments), t, name->span);
  report_error(lowering->log, name->span, "'%s' takes a number for each axis%s", name->name.text,
               initial ? "" : ", and the time");
  return lowering_zero(lowering);
}
