/* Grids and boundary rules, against values worked out from their definitions. */
#include "compiler/ir/boundary_stages.h"
#include "library/compile/pipeline.h"
#include "runtime/stepping/solver.h"
#include "tests/unit/fixture.h"
#include "tests/unit/oracle.h"

enum { GHOSTS = 3, MOST_CELLS = 5, MOST_POINTS = MOST_CELLS + 1 };

static const char DESCRIPTIONS[] =
    "equation pair { unknown p, v; param c = 2; flux = c*v, c*p; wall = p, -v }\n"
    "scheme wide { u[n+1, i] = u[i] - dt/dx * (flux(u[i+3]) - flux(u[i-3])) / 6 }\n"
    "equation spread { unknown a, b; param c = 2; source = 0, 0 }\n"
    "scheme columns {\n"
    "  solve w[i, j]:\n"
    "    w[i, j] = u[i, j] + (w[i, j-2] - 3*w[i, j] + w[i, j+1] + u[i-1, j] - u[i+1, j]) / 4\n"
    "  u[n+1, i, j] = (w[i-1, j-1] + w[i+1, j+1]) / 2\n"
    "}\n";

static double given_at(void *context, const courant_place *place) {
  (void)context;
  return sin(3 * place->x + 2 * place->y + place->t + place->unknown);
}

/* The rules as docs/boundaries.md states them, for any point of an axis from -1 to 2. A wall
 * negates unknown 1. */
static double by_definition(const courant_axis *axis, const double *u, int unknown, int i) {
  int points = (int)courant_points(axis), last = points - 1;
  if (axis->left.rule == COURANT_PERIODIC) return u[(i + GHOSTS * points) % points];
  courant_rule rule = i <= 0 ? axis->left.rule : axis->right.rule;
  double side = i <= 0 ? -1 : 2, x = -1 + (i + (axis->nodes ? 0 : 0.5)) * 3 / (double)axis->cells;
  courant_place place = {rule == COURANT_INFLOW ? x : side, 0.5, .unknown = unknown};
  double g = given_at(NULL, &place);
  if (axis->nodes && (i == 0 || i == last) && rule == COURANT_FIXED) return g;
  if (axis->nodes && (i == 0 || i == last) && rule == COURANT_WALL && unknown == 1) return 0;
  if (i >= 0 && i <= last) return u[i];
  int mirror = (i < 0 ? -i : 2 * last - i) + (axis->nodes ? 0 : i < 0 ? -1 : 1);
  double image = by_definition(axis, u, unknown, mirror);
  switch (rule) {
  case COURANT_OUTFLOW: return u[i < 0 ? 0 : last];
  case COURANT_INFLOW: return g;
  case COURANT_FIXED: return 2 * g - image;
  case COURANT_GRADIENT: return image + 2 * (x - side) * g;
  default: return unknown == 1 ? -image : image;
  }
}

static courant_solver *started(const courant_kernel *kernel, const courant_axis *axes,
                               double *const *state) {
  courant_solver *solver = NULL;
  assert_int_equal(courant_solver_create(kernel, (double[]){2}, axes, (courant_timing){.dt = 0.25},
                                         (courant_layout_options){0}, &solver),
                   COURANT_OK);
  assert_int_equal(courant_solver_set_state(solver, 0.5, (const double *const *)state), COURANT_OK);
  return solver;
}

/* Every pair of rules, on cells and on nodes, and on grids that are narrower than the stencil. A
 * ghost is a few roundings of numbers below 100. */
static void compiled_ghosts_follow_the_definitions(void **state) {
  fixture_t *fixture = *state;
  fixture_load(fixture, DESCRIPTIONS);
  const courant_kernel *kernel =
      compile_kernel(fixture->log, fixture_lower(fixture, "wide", "pair"));
  assert_non_null(kernel);
  double u[2][MOST_POINTS];
  for (int k = 0; k < 2 * MOST_POINTS; k++) u[k % 2][k / 2] = fixture_random(fixture, -1, 1);
  for (int choice = 0; choice < 6 * 6 * 2 * MOST_CELLS; choice++) {
    courant_axis axis = {-1,
                         2,
                         1 + choice / 72,
                         choice / 36 % 2,
                         .left = {(courant_rule)(choice % 6), .function = given_at},
                         .right = {(courant_rule)(choice / 6 % 6), .function = given_at}};
    if ((axis.left.rule == COURANT_PERIODIC) != (axis.right.rule == COURANT_PERIODIC)) continue;
    courant_solver *solver = started(kernel, &axis, (double *[]){u[0], u[1]});
    for (int unknown = 0; unknown < 2; unknown++)
      for (int i = -GHOSTS; i < courant_points(&axis) + GHOSTS; i++)
        assert_close(*courant_at(&solver->state[unknown], (ptrdiff_t[]){i, 0, 0}),
                     by_definition(&axis, u[unknown], unknown, i), 1e-13);
    courant_solver_destroy(solver);
  }
  assert_false(
      courant_grid_is_valid(kernel, &(courant_axis){0, 1, 4, .left.rule = COURANT_HOST + 1}));
}

static double read_sample(const void *stage, const ir_field_t *input, shift_t shift) {
  (void)shift;
  static const double sample[] = {
      [LAYER_INSIDE] = 3, [LAYER_EDGE] = 5, [LAYER_GIVEN] = 7, [LAYER_DISTANCE] = -0.5};
  bool is_zero = input->slot == LAYER_GIVEN && !((const boundary_stage_t *)stage)->takes_value;
  return is_zero ? 0 : sample[input->slot];
}

/* What is constant beyond a side has a slope of 0 on it, and the slope of what is odd is even. NaN
 * stands for a node that is not held. */
static void a_gradient_takes_the_implied_rules(void **state) {
  const program_t *program = fixture_lower(*state, "keller_box", "heat");
  const struct {
    courant_rule rule;
    double ghost, node;
  } cases[] = {{COURANT_OUTFLOW, -3, 0},
               {COURANT_INFLOW, 5, NAN},
               {COURANT_FIXED, 3, NAN},
               {COURANT_GRADIENT, 2 * 7 - 3, 7}};
  for (size_t k = 0; k < 2 * G_N_ELEMENTS(cases); k++) {
    const boundary_stage_t *stage = boundary_stage_for(program, &(ir_field_t){.is_gradient = true},
                                                       (int)cases[k / 2].rule, 0, k % 2);
    double expected = k % 2 ? cases[k / 2].node : cases[k / 2].ghost;
    assert_int_equal(stage == NULL, isnan(expected) != 0);
    if (stage)
      assert_close(ir_evaluate(stage->value, &(ir_inputs_t){.read = read_sample, .context = stage}),
                   expected, 0);
  }
}

enum { NEW_RULE = COURANT_HOST + 1 };

/* Its first unknown obeys c a + da/dx = g. Its second reads both unknowns, the place and the
 * time. */
static program_t *with_new_rule(fixture_t *fixture) {
  program_t *program = fixture_lower(fixture, "columns", "spread");
  ir_t inside = layer_input(program, LAYER_INSIDE, OWN_UNKNOWN),
       d = layer_input(program, LAYER_DISTANCE, OWN_UNKNOWN), one = ir_integer(d, 1),
       cd = ir_mul(ir_param(program->graph, 0, "c"), d),
       rise = ir_mul(ir_add(d, d), layer_input(program, LAYER_GIVEN, OWN_UNKNOWN));
  ir_t robin = ir_div(ir_add(rise, ir_mul(ir_sub(one, cd), inside)), ir_add(one, cd));
  ir_t mixed = ir_add(ir_sub(layer_input(program, LAYER_EDGE, 0), ir_mul(d, inside)),
                      ir_mul(layer_input(program, LAYER_X, OWN_UNKNOWN),
                             layer_input(program, LAYER_TIME, OWN_UNKNOWN)));
  LIST_PUSH(fixture->arena, program->boundaries->stages,
            (boundary_stage_t){"robin", robin, NEW_RULE, 3, 1, .takes_value = true});
  LIST_PUSH(fixture->arena, program->boundaries->stages,
            (boundary_stage_t){"mixed", mixed, NEW_RULE, 3, 2, .at_ghost = true});
  return program;
}

/* The solve is linear and takes one Newton step, so it is right only if the ghosts' weights are.
 * The oracle's Jacobian is a finite difference. */
static void a_new_stage_needs_nothing_of_the_runtime(void **state) {
  enum { NX = 3, NY = 4 };
  fixture_t *fixture = *state;
  fixture_load(fixture, DESCRIPTIONS);
  fixture->any_terms = true;
  const courant_kernel *kernel = compile_kernel(fixture->log, with_new_rule(fixture));
  assert_non_null(kernel);
  courant_boundary side = {(courant_rule)NEW_RULE, .function = given_at};
  const courant_axis axes[] = {{0, 0.5, NX, .left = side, .right = side},
                               {0, 0.5, NY, .left = side, .right = side}};
  double u[2][NX * NY], found[2][NX * NY];
  for (int k = 0; k < 2 * NX * NY; k++) u[k % 2][k / 2] = fixture_random(fixture, -1, 1);
  courant_solver *solver = started(kernel, axes, (double *[]){u[0], u[1]});
  assert_int_equal(courant_solver_advance(solver, 1, 2), COURANT_OK);
  courant_solver_get_state(solver, (double *[]){found[0], found[1]});
  courant_solver_destroy(solver);
  oracle_run(oracle_create(with_new_rule(fixture), (double[]){2}), axes, 0.5, 0.25, 2,
             (double *[]){u[0], u[1]});
  for (int k = 0; k < 2 * NX * NY; k++) assert_close(found[k % 2][k / 2], u[k % 2][k / 2], 1e-8);
}

static void a_ghost_of_a_ring_is_at_the_point_it_stands_for(void **state) {
  (void)state;
  courant_axis ring = {0, 1, 2, true, {.rule = COURANT_PERIODIC}, {.rule = COURANT_PERIODIC}, NULL};
  assert_close(courant_position(&ring, -3), 0.5, 0);
  assert_close(courant_position(&ring, 2), 0, 0);
}

static void a_node_is_where_its_decimal_says(void **state) {
  (void)state;
  courant_axis axis = {.upper = 1, .cells = 100, .nodes = true};
  assert_close(courant_position(&axis, 70), 0.7, 0);
  assert_close(courant_position(&axis, 100), 1, 0);
}

static void a_stretched_grid_is_mirrored_or_wrapped(void **state) {
  (void)state;
  courant_axis axis = {
      .upper = 8, .cells = 3, .nodes = true, .positions = (const double[]){0, 1, 3, 8}};
  assert_close(courant_position(&axis, -2), -3, 0);
  assert_close(courant_gap(&axis, 3), 5, 0);
  axis.left.rule = axis.right.rule = COURANT_PERIODIC;
  assert_close(courant_gap(&axis, -1), 5, 0);
  assert_close(courant_gap(&axis, 3), 1, 0);
  axis.positions = (const double[]){0, 3, 1};
  assert_false(courant_axis_is_valid(&axis));
}

static void a_bad_axis_is_refused(void **state) {
  (void)state;
  assert_true(courant_axis_is_valid(&(courant_axis){.upper = 1, .cells = 1}));
  assert_false(courant_axis_is_valid(&(courant_axis){.upper = 1, .cells = 0}));
  assert_false(courant_axis_is_valid(&(courant_axis){.upper = -1, .cells = 1}));
  assert_false(courant_axis_is_valid(&(courant_axis){.upper = NAN, .cells = 1}));
  assert_false(courant_axis_is_valid(
      &(courant_axis){.upper = 1, .cells = 1, .left.rule = COURANT_PERIODIC}));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(compiled_ghosts_follow_the_definitions),
      TEST(a_gradient_takes_the_implied_rules),
      TEST(a_new_stage_needs_nothing_of_the_runtime),
      cmocka_unit_test(a_ghost_of_a_ring_is_at_the_point_it_stands_for),
      cmocka_unit_test(a_node_is_where_its_decimal_says),
      cmocka_unit_test(a_stretched_grid_is_mirrored_or_wrapped),
      cmocka_unit_test(a_bad_axis_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
