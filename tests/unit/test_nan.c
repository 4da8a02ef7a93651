/* No rewrite changes how a comparison, min or max treats a NaN. The evaluator shares the folder, so
 * the expected values come from C's own operators. */
#include "compiler/algebra/limited.h"
#include "compiler/optimise/optimise.h"
#include "tests/unit/fixture.h"

enum { COMPARISONS = 6 };
static const double NUMBERS[] = {NAN, -INFINITY, -1, 0, 2, INFINITY};
enum { NUMBER_COUNT = G_N_ELEMENTS(NUMBERS) };

static bool holds(int comparison, double a, double b) {
  return (bool[COMPARISONS]){(a < b), (a <= b), (a > b), (a >= b), (a == b), (a != b)}[comparison];
}

static ir_t compared(int comparison, ir_t a, ir_t b) {
  return ir_binary((op_t[COMPARISONS]){OP_LT, OP_LE, OP_GT, OP_GE, OP_EQ, OP_NE}[comparison], a, b);
}

/* Inputs are always finite, so a and b are quotients: of params, or of the cells from i on. */
typedef struct {
  program_t *program;
  ir_t u, a, b;
} subject_t;

static subject_t subject_create(fixture_t *fixture, bool uniform) {
  program_t *program = ARENA_NEW(fixture->arena, program_t, 1);
  program->graph = fixture->graph;
  ir_t u = program_add_field(program, "u", FIELD_STATE)->read, inputs[4];
  for (int k = 0; k < 4; k++)
    inputs[k] = uniform ? ir_param(program->graph, k, "p") : ir_moved(u, k);
  return (subject_t){program, ir_moved(u, 4), ir_div(inputs[0], inputs[1]),
                     ir_div(inputs[2], inputs[3])};
}

static void optimise_value(subject_t *subject, ir_t value) {
  program_t *program = subject->program;
  LIST_PUSH(
      program->graph->arena, program->stages,
      stage_of(STAGE_UPDATE, PHASE_STEP, program_add_field(program, "u_next", FIELD_NEXT), value));
  for (const pass_t *pass = passes; pass->name; pass++) run_pass(pass, program);
}

static double numerator_of(double value) {
  return isnan(value) ? 0 : isinf(value) ? copysign(1, value) : value;
}

/* Where u is 1. */
static double result_at(const subject_t *subject, double a, double b) {
  double values[] = {numerator_of(a), isfinite(a) != 0, numerator_of(b), isfinite(b) != 0, 1};
  ir_inputs_t inputs = {.params = values};
  const variant_t *variant = subject->program->stages.items[0].variants.items;
  while (ir_evaluate(variant->condition, &inputs) == 0) variant++;
  return value_at(ir_tape(variant->values.items[0]), inputs, values);
}

static ir_t times(long factor, ir_t e) { return ir_mul(ir_integer(e, factor), e); }

static void assert_same_number(double actual, double expected) {
  if (isnan(expected))
    assert_true(isnan(actual));
  else
    assert_close(actual, expected, 0);
}

static void try_two_tests(fixture_t *fixture, bool uniform, int first, int second, bool swapped) {
  subject_t s = subject_create(fixture, uniform);
  ir_t inner = swapped ? compared(second, s.b, s.a) : compared(second, s.a, s.b);
  ir_t square = ir_square(s.u);
  optimise_value(&s, ir_select(compared(first, s.a, s.b), ir_select(inner, square, times(2, s.u)),
                               ir_select(inner, times(3, square), times(4, s.u))));
  for (int k = 0; k < NUMBER_COUNT * NUMBER_COUNT; k++) {
    double a = NUMBERS[k / NUMBER_COUNT], b = NUMBERS[k % NUMBER_COUNT];
    bool inner_holds = swapped ? holds(second, b, a) : holds(second, a, b);
    assert_close(result_at(&s, a, b), (holds(first, a, b) ? 1 : 3) + !inner_holds, 0);
  }
}

static void one_test_settles_another_only_if_nan_agrees(void **state) {
  for (int first = 0; first < COMPARISONS; first++)
    for (int second = 0; second < COMPARISONS; second++)
      for (int form = 0; form < 4; form++) try_two_tests(*state, form & 1, first, second, form & 2);
}

static void nan_is_not_equal_to_itself(void **state) {
  for (int form = 0; form < 2 * COMPARISONS; form++) {
    subject_t s = subject_create(*state, form % 2);
    optimise_value(&s, ir_select(compared(form / 2, s.a, s.a), s.u, times(2, s.u)));
    for (int k = 0; k < NUMBER_COUNT; k++)
      assert_close(result_at(&s, NUMBERS[k], 0), holds(form / 2, NUMBERS[k], NUMBERS[k]) ? 1 : 2,
                   0);
  }
}

static void what_cannot_be_nan_is_still_equal_to_itself(void **state) {
  ir_graph_t *graph = ((fixture_t *)*state)->graph;
  ir_t root = ir_unary(OP_SQRT, ir_fraction(graph, 2, 1)), dt = ir_leaf(graph, OP_DT),
       nan = ir_unary(OP_SQRT, ir_fraction(graph, -2, 1));
  assert_true(ir_equals(ir_binary(OP_EQ, root, root), 1));
  assert_true(ir_equals(ir_binary(OP_GE, dt, dt), 1));
  assert_close(ir_evaluate(ir_binary(OP_NE, nan, nan), &(ir_inputs_t){0}), 1, 0);
}

/* Factors are taken out of min and max, and either operand may be known to be a number. */
static void min_and_max_pass_on_nan_from_either_side(void **state) {
  for (int form = 0; form < 16; form++) {
    bool least = form & 1, plain_first = form & 2, plain_second = form & 4;
    subject_t s = subject_create(*state, form & 8);
    ir_t first = times(2, plain_first ? s.u : ir_mul(s.a, s.u)),
         second = times(4, plain_second ? s.u : s.b);
    optimise_value(&s, ir_binary(least ? OP_MIN : OP_MAX, first, second));
    for (int k = 0; k < NUMBER_COUNT * NUMBER_COUNT; k++) {
      double a = NUMBERS[k / NUMBER_COUNT], b = NUMBERS[k % NUMBER_COUNT];
      double x = 2 * (plain_first ? 1 : a), y = 4 * (plain_second ? 1 : b);
      assert_same_number(result_at(&s, a, b), isunordered(x, y) ? NAN
                                              : least           ? fmin(x, y)
                                                                : fmax(x, y));
    }
  }
}

static void a_negative_power_of_either_zero_is_plus_infinity(void **state) {
  subject_t s = subject_create(*state, false);
  optimise_value(&s, ir_binary(OP_POW, s.a, ir_fraction(s.program->graph, -1, 2)));
  assert_close(result_at(&s, 0.0, 0), INFINITY, 0);
  assert_close(result_at(&s, -0.0, 0), INFINITY, 0);
}

/* max(0, min(2 r, 2/0)) is 2 r for r > 0, so the limited jump is twice the upwind one. */
static void an_infinite_bound_in_a_limiter_makes_no_nan(void **state) {
  subject_t s = subject_create(*state, false);
  ir_t r = ir_field_create(s.program->graph, "r", FIELD_VARIABLE)->read;
  ir_t phi = ir_max(ir_integer(r, 0), ir_min(times(2, r), ir_div(ir_integer(r, 2), s.a)));
  optimise_value(&s, limited_jump(phi, r, s.u, s.b));
  assert_close(result_at(&s, 0, 0), 2, 0);
  assert_close(result_at(&s, 0, 3), 2, 0);
  assert_close(result_at(&s, 1, 0), 0, 0);
  assert_close(result_at(&s, 1, 0.25), 0.5, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(one_test_settles_another_only_if_nan_agrees),
      TEST(nan_is_not_equal_to_itself),
      TEST(what_cannot_be_nan_is_still_equal_to_itself),
      TEST(min_and_max_pass_on_nan_from_either_side),
      TEST(a_negative_power_of_either_zero_is_plus_infinity),
      TEST(an_infinite_bound_in_a_limiter_makes_no_nan),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
