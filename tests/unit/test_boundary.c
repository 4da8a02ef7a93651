/* Grids and boundary rules, against values worked out from their definitions. */
#include "runtime/boundaries/boundary.h"
#include "tests/unit/fixture.h"
#include "tests/unit/oracle.h"

enum { GHOSTS = 3, MOST_POINTS = 6 };

static double line(double x, double t) { return 2 + 3 * x - t; }

static double line_at(void *context, const courant_place *place) {
  (void)context;
  return line(place->x, place->t);
}

/* Each of these rules continues a straight line, on any grid however narrow. */
static void rules_continue_a_line(void **state) {
  (void)state;
  const courant_boundary rules[] = {{COURANT_INFLOW, .function = line_at},
                                    {COURANT_FIXED, .function = line_at},
                                    {COURANT_GRADIENT, .value = 3}};
  for (int variant = 0; variant < 2 * 3 * 3; variant++) {
    for (int cells = 1; cells < MOST_POINTS; cells++) {
      courant_axis axis = {-1,  2, cells, variant / 9, rules[variant % 3], rules[variant / 3 % 3],
                           NULL};
      double storage[MOST_POINTS + 2 * GHOSTS] = {0}, *u = storage + GHOSTS;
      for (int i = 0; i < courant_points(&axis); i++) u[i] = line(courant_position(&axis, i), 0.5);
      oracle_fill_line(&axis, 0, (courant_place){.t = 0.5}, u, 1, GHOSTS);
      for (int i = -GHOSTS; i < courant_points(&axis) + GHOSTS; i++)
        assert_close(u[i], line(-1 + (i + (axis.nodes ? 0 : 0.5)) * 3 / cells, 0.5), 1e-13);
    }
  }
}

static void assert_filled(courant_axis axis, const double *inside, const double *expected) {
  double storage[MOST_POINTS + 2 * GHOSTS] = {0};
  for (int i = 0; i < courant_points(&axis); i++) storage[GHOSTS + i] = inside[i];
  oracle_fill_line(&axis, 0, (courant_place){0}, storage + GHOSTS, 1, GHOSTS);
  assert_memory_equal(storage, expected,
                      (size_t)(courant_points(&axis) + GHOSTS + GHOSTS) * sizeof(double));
}

static void a_ring_may_be_narrower_than_the_stencil(void **state) {
  (void)state;
  courant_axis ring = {0, 1, 2, true, {.rule = COURANT_PERIODIC}, {.rule = COURANT_PERIODIC}, NULL};
  assert_filled(ring, (double[]){1, 2}, (double[]){2, 1, 2, 1, 2, 1, 2, 1});
  assert_close(courant_position(&ring, -3), 0.5, 0);
  assert_close(courant_position(&ring, 2), 0, 0);
}

static void an_end_node_is_held_and_outflow_copies(void **state) {
  (void)state;
  courant_axis axis = {0,   1, 3, true, {COURANT_FIXED, .value = 10}, {.rule = COURANT_OUTFLOW},
                       NULL};
  assert_filled(axis, (double[]){0, 1, 2, 4}, (double[]){16, 18, 19, 10, 1, 2, 4, 4, 4, 4});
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
      cmocka_unit_test(rules_continue_a_line),
      cmocka_unit_test(a_ring_may_be_narrower_than_the_stencil),
      cmocka_unit_test(an_end_node_is_held_and_outflow_copies),
      cmocka_unit_test(a_node_is_where_its_decimal_says),
      cmocka_unit_test(a_stretched_grid_is_mirrored_or_wrapped),
      cmocka_unit_test(a_bad_axis_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
