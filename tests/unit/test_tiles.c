/* However a grid is cut into tiles, steps and threads, the result is that of whole steps on the
 * whole grid, bit for bit. */
#include "compiler/optimise/optimise.h"
#include "library/compile/cache.h"
#include "runtime/interface/subnormals.h"
#include "runtime/stepping/solver.h"
#include "tests/unit/fixture.h"

enum { TRIALS = 40, STEPS = 11 };

static const char DECLARATIONS[] =
    "equation forced { unknown u; flux = u^2/2; source = sin(3*x) * cos(t) - u^3 }\n"
    "equation draining { unknown u; flux = u; source = -40 * sqrt(u) }\n"
    "equation porous { unknown u; diffusivity = u^2 * (1 + x^2) / 9 }\n"
    "equation phases { unknown s, b; flux = s^3 / (1 + s^2), b * s }\n"
    "scheme moments {\n"
    "  carry g[i] = u[i+1] - u[i-1]\n"
    "  u[n+1, i] = u[i] - dt/dx * (flux(u[i] + g[i]/2) - flux(u[i-1] + g[i-1]/2))\n"
    "  solve gradient g[n+1, i]: g[n+1, i] = (g[i-1] + g[i+2]) / 3 + u[i] - u[i-1]\n"
    "}\n"
    "scheme plane_adams {\n"
    "  let D[i, j] = diffusivity * dt / dx^2\n"
    "                * (u[i+1, j+1] + u[i-1, j-1] + u[i, j-2] - 3*u[i, j])\n"
    "  carry old = D\n"
    "  old[n+1] = D\n"
    "  u[n+1, i, j] = u[i, j] + (3*D[i, j] - old[i-1, j+1]) / 2\n"
    "}\n";

static courant_solver *advanced(const courant_kernel *kernel, const double *params,
                                const courant_axis *axes, courant_timing timing,
                                courant_layout_options layout_options, double *const *values,
                                courant_status *status) {
  courant_solver *solver = NULL;
  assert_int_equal(courant_solver_create(kernel, params, axes, timing, layout_options, &solver),
                   COURANT_OK);
  *status = courant_solver_set_state(solver, 0.1, (const double *const *)values);
  /* A fixed step is shortened at the end. */
  double until = 0.1 + (timing.dt > 0 ? (STEPS - 0.5) * timing.dt : 1);
  if (*status == COURANT_OK) *status = courant_solver_advance(solver, until, STEPS);
  return solver;
}

/* Returns whether the run came to its end. */
static bool compare_cuts(fixture_t *fixture, const program_t *program,
                         const courant_kernel *kernel) {
  GRand *random = fixture->random;
  courant_axis axes[AXIS_COUNT];
  ptrdiff_t points = 1;
  for (int along = 0; along < kernel->dimensions; along++) {
    axes[along] = fixture_axis(fixture, (int[]){200, 40, 14}[kernel->dimensions - 1],
                               program->reflections.items[0] != 0);
    points *= courant_points(&axes[along]);
  }
  double *values[3][COURANT_MOST_STATES] = {{0}};
  for (int k = 0; k < kernel->unknown_count; k++) {
    for (int copy = 0; copy < 3; copy++)
      values[copy][k] = ARENA_NEW(fixture->arena, double, points);
    for (ptrdiff_t i = 0; i < points; i++) values[0][k][i] = fixture_random(fixture, 0.9, 1.1);
  }
  bool diffuses = program_stage(program, STAGE_DIFFUSIVITY) != NULL;
  courant_timing timing = g_rand_boolean(random) ? (courant_timing){.cfl = 0.15}
                                                 : (courant_timing){.dt = diffuses ? 4e-4 : 6e-3};
  courant_layout_options cuts[] = {
      {1, 1, .tile = COURANT_MOST_CELLS},
      {g_rand_int_range(random, 1, 3), g_rand_int_range(random, 1, 6),
       .tile = g_rand_int_range(random, 1, kernel->dimensions == 1 ? 70 : 20)}};
  courant_status statuses[2];
  courant_report reports[2];
  for (int k = 0; k < 2; k++) {
    courant_solver *solver = advanced(kernel, fixture_params(fixture, program), axes, timing,
                                      cuts[k], values[0], &statuses[k]);
    assert_int_equal(courant_solver_get_state(solver, values[k + 1]), COURANT_OK);
    reports[k] = solver->report;
    courant_solver_destroy(solver);
  }
  assert_int_equal(statuses[0] == COURANT_OK, statuses[1] == COURANT_OK);
  assert_int_equal(reports[0].steps, reports[1].steps);
  assert_close(reports[0].t, reports[1].t, 0);
  for (int k = 0; k < kernel->unknown_count; k++)
    if (memcmp(values[1][k], values[2][k], (size_t)points * sizeof(double)) != 0)
      fail_msg("%s on %s: %td points, %d steps at a time on tiles of %td", program->scheme_text,
               program->equation_name, points, cuts[1].depth, cuts[1].tile);
  return statuses[0] == COURANT_OK;
}

static int count_finished(fixture_t *fixture, const char *scheme, const char *equation) {
  program_t *program = fixture_lower(fixture, scheme, equation);
  const courant_kernel *kernel =
      optimise(fixture->log, program) ? load_kernel(fixture->log, program) : NULL;
  int finished = 0;
  for (int trial = 0; kernel && trial < TRIALS; trial++)
    finished += compare_cuts(fixture, program, kernel);
  return finished;
}

static void compare_all(fixture_t *fixture, int dimensions, const char *const (*cases)[2]) {
  fixture_load(fixture, DECLARATIONS);
  fixture->dimensions = dimensions;
  for (; **cases; cases++)
    assert_true(count_finished(fixture, (*cases)[0], (*cases)[1]) > TRIALS / 2);
}

static void on_a_line(void **state) {
  compare_all(
      *state, 1,
      (const char *const[][2]){{"lax_wendroff", "advection"},
                               {"richtmyer", "acoustics"},
                               {"flux_limited(mc)", "burgers"},
                               {"godunov", "buckley_leverett"},
                               {"lax_friedrichs", "phases"},
                               {"theta_varying(0)", "porous"},
                               {"moments", "advection"},
                               {"leapfrog", "advection"},
                               {"mpdata_source", "forced"},
                               {"strang(ssprk3(kolgan), source_backward_euler)", "forced"},
                               {"flux_limited_varying", "varying_advection(c = 1 + sin(9*x)/2)"},
                               {"hydrostatic", "shallow_water(bed = cos(5*x)/9)"},
                               {NULL}});
}

static void on_a_plane(void **state) {
  compare_all(*state, 2,
              (const char *const[][2]){{"heat_explicit_2d", "heat"},
                                       {"plane_adams", "heat"},
                                       {"adi", "heat"},
                                       {"dimension_split(flux_limited_varying)",
                                        "varying_advection_2d(cx = y, cy = -sin(x))"},
                                       {"dimension_split(godunov(hll))", "shallow_water_2d"},
                                       {NULL}});
}

static void in_space(void **state) {
  compare_all(*state, 3,
              (const char *const[][2]){
                  {"dimension_split(heat_explicit)", "heat"}, {"douglas_gunn", "heat"}, {NULL}});
}

/* u falls through zero after some steps, in the middle of those that a tile takes at a time. */
static void a_failure_leaves_the_last_good_step(void **state) {
  fixture_load(*state, DECLARATIONS);
  int finished = count_finished(*state, "add_source(upwind)", "draining");
  assert_in_range(finished, 0, TRIALS / 4);
}

static void the_callers_rounding_mode_is_kept(void **state) {
  uint64_t before = courant_rounding_mode() & COURANT_FLUSH_BITS;
  assert_int_equal(count_finished(*state, "lax_wendroff", "advection"), TRIALS);
  assert_int_equal(courant_rounding_mode() & COURANT_FLUSH_BITS, before);
}

static void a_large_run_needs_little_beyond_its_levels(void **state) {
  static const struct {
    const char *scheme, *equation;
    int dimensions;
    double most_copies;
  } cases[] = {{"strang(ssprk3(kolgan), source_backward_euler)", "bistable", 1, 2.2},
               {"leapfrog", "advection", 1, 3.3},
               {"dimension_split(godunov(hll))", "shallow_water_2d", 2, 2.2}};
  fixture_t *fixture = *state;
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++) {
    fixture->dimensions = cases[k].dimensions;
    program_t *program = fixture_lower(fixture, cases[k].scheme, cases[k].equation);
    assert_true(optimise(fixture->log, program));
    courant_axis axis = {.upper = 1, .cells = cases[k].dimensions == 1 ? 1000000 : 1000};
    axis.left.rule = axis.right.rule = COURANT_PERIODIC;
    size_t bytes =
        courant_solver_size(load_kernel(fixture->log, program), (courant_axis[]){axis, axis},
                            (courant_timing){.dt = 1}, (courant_layout_options){.threads = 1});
    assert_true((double)bytes <= cases[k].most_copies * 8e6 * program->unknown_names.count);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(on_a_line),
                                     TEST(on_a_plane),
                                     TEST(in_space),
                                     TEST(a_failure_leaves_the_last_good_step),
                                     TEST(the_callers_rounding_mode_is_kept),
                                     TEST(a_large_run_needs_little_beyond_its_levels)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
