/* The trials take steps in two ways: by the interpreter, and by a compiled kernel on a torus. The
 * two share only the lowering, and must agree. */
#include "tests/unit/fixture.h"

#include "library/trials/invariants/interpreter.h"
#include "library/trials/kernel/torus.h"

#include <string.h>

enum { STEPS = 3 };

/* The data are near 1, and the kernel reorders and fuses some hundreds of operations a step, each
 * of which rounds by 1e-16. A step changes the data by far more than that. */
static const double TOLERANCE = 1e-12, LEAST_CHANGE = 1e-3;

static rig_t *rig_of(fixture_t *fixture, const char *scheme, const char *equation, int dimensions) {
  rig_request_t request = {
      check_argument(fixture->library, "<scheme>", scheme, KIND_SCHEME, NULL),
      check_argument(fixture->library, "<equation>", equation, KIND_EQUATION, NULL), equation,
      .dimensions = dimensions};
  rig_t *rig = fixture->log->errors ? NULL : rig_create(fixture->log, fixture->log, request);
  if (!rig || !rig_kernel(rig)) fail_msg("%s", fixture->log->text->str);
  return rig;
}

/* The data are noise about `state`. The axes differ in their cells and widths, so that a mix-up
 * of the two would show. Courant numbers stay below 1/2. */
static void compare_steps(fixture_t *fixture, rig_t *rig, const double *state) {
  torus_t *torus = torus_open(rig, (torus_plan_t){{13, 7}, .widths = {0.1, 0.15}, .dt = 0.015});
  size_t bytes = sizeof(double) * (size_t)torus->size;
  double *start = ARENA_NEW(fixture->arena, double, torus->size),
         *interpreted = ARENA_NEW(fixture->arena, double, torus->size);
  for (int k = 0; k < torus->size; k++)
    start[k] = state[k / torus->points] + fixture_random(fixture, -0.25, 0.25);
  assert_true(torus_start(torus, start) && torus_step(torus, STEPS));

  interpreted_grid_t grid = {.params = rig->instance.params, .dt = torus->plan.dt};
  memcpy(grid.cells, torus->plan.cells, sizeof grid.cells);
  memcpy(grid.widths, torus->plan.widths, sizeof grid.widths);
  memcpy(interpreted, start, bytes);
  interpreter_t *interpreter = interpreter_create(fixture->arena, rig->program, torus->points);
  assert_int_equal(interpret_steps(interpreter, &grid, STEPS, interpreted), STEPS_TAKEN);

  double change = 0;
  for (int k = 0; k < torus->size; k++) {
    assert_close(interpreted[k], torus->values[k], TOLERANCE);
    change = fmax(change, fabs(interpreted[k] - start[k]));
  }
  assert_true(change > LEAST_CHANGE);
  torus_close(torus);
}

/* The data have both signs, so waves run both ways. */
static void a_limited_scheme(void **state) {
  compare_steps(*state, rig_of(*state, "flux_limited(mc)", "burgers", 1), (double[]){0});
}

static void several_stages(void **state) {
  compare_steps(*state, rig_of(*state, "ssprk3(upwind)", "burgers", 1), (double[]){1});
}

static void two_dimensions(void **state) {
  rig_t *rig = rig_of(*state, "dimension_split(lax_wendroff)", "advection_2d(1, -0.5)", 2);
  compare_steps(*state, rig, (double[]){1});
}

static void a_system(void **state) {
  compare_steps(*state, rig_of(*state, "godunov(hll)", "euler", 1), (double[]){1, 0.2, 2.5});
}

static void three_levels(void **state) {
  compare_steps(*state, rig_of(*state, "leapfrog", "advection", 1), (double[]){1});
}

static void an_implicit_scheme(void **state) {
  compare_steps(*state, rig_of(*state, "crank_nicolson", "heat", 1), (double[]){1});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_limited_scheme), TEST(several_stages), TEST(two_dimensions),
      TEST(a_system),         TEST(three_levels),   TEST(an_implicit_scheme),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
