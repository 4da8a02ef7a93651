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

/* A quantity gives the one unknown of its own that is still open, if it is linear in that. */
opening_t find_opening(lowering_t *lowering, int member, ir_t x, ir_list_t state, ir_t open,
                       span_t where) {
  ir_t quantity = equation_member_at(lowering, member, ir_list(OP_VECTOR, state), x, where);
  ir_t *held = NULL;
  for (int k = 0; k < state.count; k++) {
    ir_finder_t finder = ir_finder(ir_part(open, OP_VECTOR, k));
    if (!ir_holds(&finder, quantity)) continue;
    if (held) return (opening_t){0};
    held = &state.items[k];
  }
  if (!held || ir_is_list(quantity) ||
      !are_affine((ir_list_t){&quantity, 1}, (field_list_t){&held->node->field, 1}))
    return (opening_t){0};
  return (opening_t){held, quantity};
}

/* A guarded quantity, such as a velocity where it is dry, may not depend on its unknown, which is
 * then left at 0. */
void settle_unknown(lowering_t *lowering, opening_t opening, ir_t value) {
  ir_t zero = lowering_zero(lowering), slope = ir_derive(opening.member, *opening.unknown);
  ir_t solved = ir_div(ir_sub(value, ir_substitute(opening.member, *opening.unknown, zero)), slope);
  *opening.unknown = ir_select(ir_binary(OP_EQ, slope, zero), zero, solved);
}

static bool settle_by(lowering_t *lowering, const ast_expr_t *pair, ir_t x, ir_t t, ir_list_t state,
                      ir_t open) {
  opening_t opening = find_opening(lowering, member_of(lowering, pair), x, state, open, pair->span);
  if (!opening.unknown) return false;
  ir_t value = lower_at(lowering, pair->args.items[1], x, t);
  if (ir_is_list(value))
    report_error(lowering->log, pair->args.items[1]->span,
                 "this is a vector, but one number is needed here");
  settle_unknown(lowering, opening, ir_reduce(OP_ADD, value));
  return true;
}

static bool is_fixed(lowering_t *lowering, const ast_expr_t *pair, ir_t x, ir_list_t state,
                     ir_t open) {
  ir_t member = equation_member_at(lowering, member_of(lowering, pair), ir_list(OP_VECTOR, state),
                                   x, pair->span);
  for (int k = 0; k < state.count; k++) {
    ir_finder_t finder = ir_finder(ir_part(open, OP_VECTOR, k));
    if (ir_holds(&finder, member)) return false;
  }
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
    if (is_fixed(lowering, pairs.items[k], x, state, open)) {
      report_error(lowering->log, pairs.items[k]->span, "the other values already fix %s",
                   pairs.items[k]->args.items[0]->name.text);
      report_help(lowering->log, "leave out this one, or one of those that it depends on");
      continue;
    }
    report_error(lowering->log, pairs.items[k]->span, "this line does not give an unknown");
    report_help(
        lowering->log,
        "a quantity must be linear in one unknown that no other line gives, and use no other such");
  }
  for (int k = 0; k < state.count; k++)
    if (ir_same(state.items[k], ir_part(open, OP_VECTOR, k))) state.items[k] = (ir_t){0};
  return state;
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
