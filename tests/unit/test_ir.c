/* The graph: sharing across cells, exact folding, reach and derivatives. */
#include "compiler/ir/derive.h"
#include "tests/unit/fixture.h"

static const ir_field_t *field(fixture_t *fixture, const char *name) {
  return ir_field_create(fixture->graph, name, FIELD_STATE);
}

static void neighbouring_cells_share_one_node(void **state) {
  ir_t u = field(*state, "u")->read;
  ir_t right = ir_add(ir_square(ir_moved(u, 1)), ir_moved(u, 2));
  ir_t left = ir_add(ir_moved(u, -1), ir_square(ir_moved(u, -2)));
  assert_ptr_equal(left.node, right.node);
  assert_true(ir_same(ir_moved(left, 3), right));
  assert_false(ir_same(ir_sub(u, ir_moved(u, 1)), ir_sub(ir_moved(u, 1), u)));
}

static void constants_fold_exactly(void **state) {
  ir_graph_t *graph = ((fixture_t *)*state)->graph;
  ir_t tenth = ir_fraction(graph, 1, 10), zero = ir_fraction(graph, 0, 1);
  assert_true(ir_same(ir_add(tenth, ir_fraction(graph, 2, 10)), ir_fraction(graph, 3, 10)));
  assert_true(ir_equals(ir_binary(OP_POW, tenth, ir_integer(tenth, -3)), 1000));
  assert_true(ir_same(ir_unary(OP_SQRT, ir_square(tenth)), tenth));
  assert_true(isnan(ir_evaluate(ir_div(zero, zero), &(ir_inputs_t){0})));
  assert_true(isnan(ir_evaluate(ir_unary(OP_SQRT, ir_integer(zero, -4)), &(ir_inputs_t){0})));
}

static void substitution_follows_shifts_and_reach_adds_up(void **state) {
  const ir_field_t *u = field(*state, "u"), *v = field(*state, "v");
  ir_t outer = ir_mul(ir_moved(v->read, -2), ir_moved(v->read, 1));
  ir_t composed = ir_substitute(outer, v->read, ir_sub(ir_moved(u->read, 3), ir_moved(u->read, 1)));
  reach_t reach = ir_reach(composed, u);
  assert_int_equal(reach.lowest, -1);
  assert_int_equal(reach.highest, 4);
  assert_false(ir_reach(composed, v).reads);
  const double squares[] = {1, 0, 1, 4, 9, 16};
  assert_close(value_at(ir_tape(composed), (ir_inputs_t){0}, squares + 1), (1 - 1) * (16 - 4), 0);
  assert_close(value_at(ir_tape(ir_moved(composed, -1)), (ir_inputs_t){0},
                        (double[]){0, 0, 1, 4, 9, 16} + 2),
               (1 - 0) * (16 - 4), 0);
}

/* A central difference of width 1e-5 is right to about 1e-10 times the third derivative. */
static void assert_derivative_matches_difference(ir_t e, ir_t by, double *values) {
  const double h = 1e-5;
  ir_tape_t *tape = ir_tape(e);
  double derivative = value_at(ir_tape(ir_derive(e, by)), (ir_inputs_t){0}, values);
  double *varied = &values[by.shift.along[0]], centre = *varied;
  *varied = centre + h;
  double above = value_at(tape, (ir_inputs_t){0}, values);
  *varied = centre - h;
  double below = value_at(tape, (ir_inputs_t){0}, values);
  *varied = centre;
  assert_close(derivative, (above - below) / (2 * h), 1e-7);
}

static void every_operation_has_the_right_derivative(void **state) {
  ir_t u = field(*state, "u")->read, w = ir_moved(u, 1);
  for (op_t op = 0; op < OP_COUNT; op++) {
    const op_info_t *info = &op_info[op];
    if (info->form == FORM_LEAF || info->form == FORM_INTERNAL || op_has(op, OP_TRUTH)) continue;
    double values[] = {op == OP_ACOSH ? 2.1 : 0.43, 0.79};
    ir_t product = ir_mul(u, w);
    ir_t e = op == OP_SELECT ? ir_select(ir_binary(OP_LT, u, w), product, w)
                             : ir_make(op, info->arity, (ir_t[]){product, w});
    assert_derivative_matches_difference(e, u, values);
    assert_derivative_matches_difference(e, w, values);
  }
}

static void blame_follows_the_branch_that_was_taken(void **state) {
  ir_t u = field(*state, "u")->read;
  ir_t e = ir_select(ir_binary(OP_GT, u, ir_integer(u, 0)), ir_unary(OP_LOG, u),
                     ir_max(u, ir_unary(OP_SQRT, u)));
  ir_tape_t *tape = ir_tape(e);
  assert_true(isnan(ir_run_at(tape, (ir_inputs_t){0}, -2)));
  assert_int_equal(ir_blame(tape).node->op, OP_SQRT);
  assert_close(ir_blame(tape).operands[0], -2, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(neighbouring_cells_share_one_node),
      TEST(constants_fold_exactly),
      TEST(substitution_follows_shifts_and_reach_adds_up),
      TEST(every_operation_has_the_right_derivative),
      TEST(blame_follows_the_branch_that_was_taken),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
