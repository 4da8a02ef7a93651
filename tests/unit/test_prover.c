/* The prover must find identities of kinks, and must never prove what the evaluator refutes. */
#include "compiler/ir/evaluate.h"
#include "compiler/proof/prover.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { VARIABLES = 2, EXPRESSIONS = 700, DEPTH = 3, REACH = 2, SIDE = 2 * REACH + 1 };

static bool proves(ir_t left, ir_t right) {
  prover_t *prover = prover_create(NULL);
  bool holds = prove_equal(prover, left, right);
  prover_destroy(prover);
  return holds;
}

static void test_identities(void **state) {
  (void)state;
  arena_t *arena = arena_create();
  ir_graph_t *graph = ir_graph_create(arena);
  ir_t a = ir_param(graph, 0, "a"), b = ir_param(graph, 1, "b"), zero = ir_integer(a, 0);
  ir_t is_less = ir_binary(OP_LT, a, b), is_at_most = ir_binary(OP_LE, a, b);
  assert_true(proves(ir_select(is_less, a, b), ir_neg(ir_max(ir_neg(a), ir_neg(b)))));
  assert_true(proves(ir_mul(ir_max(a, zero), ir_min(a, zero)), zero));
  assert_true(proves(ir_div(ir_sub(ir_square(a), ir_square(b)), ir_sub(a, b)), ir_add(a, b)));
  assert_false(proves(ir_select(is_less, a, zero), ir_select(is_at_most, a, zero)));
  assert_false(proves(ir_unary(OP_SQRT, ir_square(a)), a));
  assert_false(proves(ir_select(ir_binary(OP_EQ, a, zero), zero, ir_div(a, a)), ir_integer(a, 1)));
  arena_destroy(arena);
}

/* Every division is guarded, so it is defined everywhere. */
static ir_t random_expression(ir_graph_t *graph, GRand *random, int depth) {
  static const op_t ops[] = {OP_ADD, OP_SUB,  OP_MUL, OP_MIN, OP_MAX, OP_FLIP,
                             OP_ABS, OP_SIGN, OP_DIV, OP_LT,  OP_LE,  OP_EQ};
  if (depth == 0) {
    int leaf = g_rand_int_range(random, 0, VARIABLES + 1);
    return leaf < VARIABLES ? ir_param(graph, leaf, "p")
                            : ir_fraction(graph, g_rand_int_range(random, -1, 2), 1);
  }
  op_t op = ops[g_rand_int_range(random, 0, G_N_ELEMENTS(ops))];
  ir_t parts[3], zero = ir_fraction(graph, 0, 1);
  for (int k = 0; k < 3; k++)
    parts[k] = random_expression(graph, random, g_rand_int_range(random, 0, depth));
  if (op == OP_DIV)
    return ir_select(ir_binary(OP_EQ, parts[1], zero), parts[2], ir_div(parts[0], parts[1]));
  if (op == OP_FLIP) return ir_select(ir_binary(OP_LT, parts[1], zero), ir_neg(parts[0]), parts[0]);
  if (op_compares(op)) return ir_select(ir_binary(op, parts[0], zero), parts[1], parts[2]);
  return ir_make(op, op_info[op].arity, parts);
}

/* At small whole numbers, which meet every tie, rounding is far below 1e-9. */
static int count_disagreements(ir_tape_t *left, ir_tape_t *right) {
  int count = 0;
  for (int a = -REACH; a <= REACH; a++) {
    for (int b = -REACH; b <= REACH; b++) {
      ir_inputs_t inputs = {.params = (double[]){a, b}};
      count += !(fabs(ir_run(left, &inputs) - ir_run(right, &inputs)) < 1e-9);
    }
  }
  return count;
}

/* The pairs that differ at few points are the hard ones. */
static void test_nothing_false_is_proved(void **state) {
  (void)state;
  arena_t *arena = arena_create();
  ir_graph_t *graph = ir_graph_create(arena);
  GRand *random = g_rand_new_with_seed(1);
  ir_t expressions[EXPRESSIONS];
  ir_tape_t *tapes[EXPRESSIONS];
  int proved = 0, near_misses = 0;
  for (int k = 0; k < EXPRESSIONS; k++) {
    expressions[k] = random_expression(graph, random, DEPTH);
    tapes[k] = ir_tape(expressions[k]);
    for (int other = 0; other < k; other++) {
      int disagreements = count_disagreements(tapes[k], tapes[other]);
      if (disagreements > 2 * SIDE || ir_same(expressions[k], expressions[other])) continue;
      bool holds = proves(expressions[k], expressions[other]);
      assert_false(holds && disagreements > 0);
      proved += holds;
      near_misses += disagreements > 0;
    }
  }
  assert_true(proved > EXPRESSIONS && near_misses > EXPRESSIONS);
  g_rand_free(random);
  arena_destroy(arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_identities),
                                     cmocka_unit_test(test_nothing_false_is_proved)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
