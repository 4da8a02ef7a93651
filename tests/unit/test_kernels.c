/* Compiled kernels against the oracle, on random data, under every boundary rule, at every size
 * where a vector or a strip could go wrong. The environment chooses the C compiler and the vector
 * width; the arguments are patterns of the tests to run, and to skip. */
#include "compiler/optimise/optimise.h"
#include "library/compile/cache.h"
#include "runtime/stepping/inspect.h"
#include "tests/unit/fixture.h"
#include "tests/unit/oracle.h"

#include <string.h>

/* A step is some dozens of roundings of numbers near 1; the oracle's Jacobians are finite
 * differences. */
static const double EXPLICIT_TOLERANCE = 1e-13, IMPLICIT_TOLERANCE = 1e-8;

enum { BOUNDARY_CASES = 10, LARGEST_DENSE = 18, NUDGES = 200 };

static const char EQUATIONS[] =
    "equation forced { unknown u; param c = 1; flux = c*u; source = (x - t) * u + t }\n"
    "equation curved { unknown u; flux = u^2/2; source = x * t - u^3 }\n"
    "equation reaction { unknown u; source = x * t - u^3 }\n";

typedef struct {
  fixture_t *fixture;
  const program_t *program;
  const courant_kernel *kernel;
  oracle_t *oracle;
  double *params;
} trial_t;

static double boundary_value(void *context, const courant_place *place) {
  (void)context;
  return sin(3 * place->x + 7 * place->t) / 4;
}

static courant_axis axis_for(const trial_t *trial, ptrdiff_t cells, int choice) {
  static const courant_rule rules[] = {COURANT_OUTFLOW, COURANT_FIXED, COURANT_INFLOW,
                                       COURANT_GRADIENT};
  const stage_t *band = program_stage(trial->program, STAGE_RESIDUAL);
  bool ring =
      choice / 2 == 4 || (band && band->system->on_faces); /* the oracle cannot close faces */
  courant_axis axis = {.lower = 1, .upper = 2, .cells = cells, .nodes = choice % 2};
  axis.left =
      (courant_boundary){ring ? COURANT_PERIODIC : rules[choice / 2], .function = boundary_value};
  axis.right = (courant_boundary){ring ? COURANT_PERIODIC : rules[(choice / 2 + 1) % 4],
                                  .function = boundary_value};
  return axis;
}

/* A scheme may jump at a tie that rounding decides, as between a cell and its mirror image. So a
 * point that differs may also agree with the oracle on data that are nudged by a rounding error.
 * Returns one that never does, or -1. */
static ptrdiff_t disagreement(const trial_t *trial, const courant_solver *solver,
                              const double *start, double t) {
  ptrdiff_t points = courant_solver_layout(solver)->grid.end[0], first_wrong = 0;
  double *u = g_new(double, points);
  bool *agreed = g_new0(bool, points);
  double tolerance = trial->program->solves.count > 0 ? IMPLICIT_TOLERANCE : EXPLICIT_TOLERANCE;
  for (int nudge = 0; nudge < NUDGES && first_wrong < points; nudge++) {
    for (ptrdiff_t i = 0; i < points; i++)
      u[i] = start[i] * (1 + (nudge ? fixture_random(trial->fixture, -1e-15, 1e-15) : 0));
    oracle_run(trial->oracle, &courant_solver_axes(solver)[0], t, solver->report.dt,
               (int)solver->report.steps, &u);
    for (ptrdiff_t i = 0; i < points; i++)
      agreed[i] |= fabs(solver->state[0].values[i] - u[i]) <= tolerance * (1 + fabs(u[i]));
    while (first_wrong < points && agreed[first_wrong]) first_wrong++;
  }
  g_free(u);
  g_free(agreed);
  return first_wrong < points ? first_wrong : -1;
}

static void compare_run(const trial_t *trial, ptrdiff_t cells, int choice) {
  const program_t *program = trial->program;
  courant_axis axis = axis_for(trial, cells, choice);
  ptrdiff_t points = courant_points(&axis);
  double *u = g_new0(double, points), t = 0.25, dt = 0.3 / (double)cells;
  if (program_stage(program, STAGE_DIFFUSIVITY)) dt /= (double)cells;
  /* Repeated values make the zero jumps that limiters must survive. */
  for (ptrdiff_t i = 0; i < points; i++)
    u[i] = i > 0 && fixture_random(trial->fixture, 0, 1) < 0.2
               ? u[i - 1]
               : fixture_random(trial->fixture, -0.7, 0.7);

  courant_solver *solver = NULL;
  assert_int_equal(courant_solver_create(trial->kernel, trial->params, &axis,
                                         (courant_timing){.dt = dt}, (courant_layout_options){0},
                                         &solver),
                   COURANT_OK);
  int steps = courant_is_three_level(solver) || courant_solver_state_count(solver) > 1 ||
                      program_depends(program, ON_STEP_COUNT)
                  ? 3
                  : 1;
  assert_int_equal(courant_solver_set_state(solver, t, (const double *[]){u}), COURANT_OK);
  courant_status status = courant_solver_advance(solver, t + steps * dt, steps);
  ptrdiff_t wrong = status == COURANT_OK ? disagreement(trial, solver, u, t) : 0;
  if (wrong >= 0 || solver->report.steps != steps)
    fail_msg("%s on %s, boundaries %d: status %d, point %td of %td", program->scheme_text,
             program->equation_name, choice, status, wrong, points);
  courant_solver_destroy(solver);
  g_free(u);
}

static void compare_sizes(const trial_t *trial) {
  int lanes = trial->kernel->lanes, choice = 0;
  bool dense = program_stage(trial->program, STAGE_RESIDUAL) != NULL;
  for (int cells = 1; cells <= (dense ? LARGEST_DENSE : 5 * lanes + 1); cells++)
    for (int k = 0; k < (cells <= 3 ? BOUNDARY_CASES : 1); k++)
      compare_run(trial, cells, choice++ % BOUNDARY_CASES);
  for (int strips = 1; strips <= 2 && !dense; strips++)
    for (int off = -lanes - 1; off <= lanes + 1;
         off += strips == 1 && trial->program->solves.count == 0 ? 1 : lanes / 2 + 1)
      compare_run(trial, strips * trial->kernel->strip + off, choice++ % BOUNDARY_CASES);
}

static void compare(fixture_t *fixture, const char *scheme, const char *equation) {
  program_t *program = fixture_lower(fixture, scheme, equation);
  trial_t trial = {fixture, program, .params = fixture_params(fixture, program)};
  trial.oracle = oracle_create(fixture_lower(fixture, scheme, equation), trial.params);
  if (optimise(fixture->log, program)) trial.kernel = load_kernel(fixture->log, program);
  if (!trial.kernel) {
    fail_msg("%s", fixture->log->text->str);
    return;
  }
  compare_sizes(&trial);
  if (program->params.count == 0 || strcmp(program->params.items[0].name, "c") != 0) return;
  trial.params[0] = -trial.params[0];
  compare_sizes(&trial);
}

/* Each scheme runs on the first group of equations that fits it. */
static void compare_catalogue(fixture_t *fixture, bool linear) {
  static const char *const groups[][2] = {
      {"curved", "forced"}, {"burgers", "advection"}, {"heat"}, {"reaction"}};
  fixture_load(fixture, EQUATIONS);
  declarations_t schemes = library_visible(fixture->library, NULL, DECL_SCHEME);
  assert_true(schemes.count > 60);
  FOR_EACH (scheme, schemes) {
    check_declaration(fixture->library, *scheme);
    if ((*scheme)->most_indices > 1)
      continue; /* verify/test_dimensions.py compares these with one dimension */
    size_t group = 0;
    while (group + 1 < G_N_ELEMENTS(groups) &&
           !fixture_try_lower(fixture, declaration_name(*scheme), groups[group][0]))
      group++;
    if (groups[group][linear]) compare(fixture, declaration_name(*scheme), groups[group][linear]);
  }
}

static void whole_catalogue(void **state) { compare_catalogue(*state, false); }
static void catalogue_on_linear_fluxes(void **state) { compare_catalogue(*state, true); }

static void every_limiter_and_flux(void **state) {
  fixture_t *fixture = *state;
  declarations_t functions = library_visible(fixture->library, NULL, DECL_FUNCTION);
  FOR_EACH (function, functions)
    if ((*function)->syntax->kind == DECL_LIMITER && declaration_name(*function)[0] != '_')
      compare(fixture,
              arena_printf(fixture->arena, "flux_limited(%s)", declaration_name(*function)),
              "burgers");
  const char *const fluxes[] = {"rusanov",        "roe",   "engquist_osher",
                                "lax_friedrichs", "force", "godunov"};
  for (size_t k = 0; k < G_N_ELEMENTS(fluxes); k++)
    compare(fixture, arena_printf(fixture->arena, "godunov(%s)", fluxes[k]),
            k % 2 ? "traffic" : "buckley_leverett");
}

static void variants_of_schemes(void **state) {
  const char *const schemes[] = {"maccormack(-1)", "beam_warming(2)", "mpdata(van_leer)",
                                 "burstein_mirin(4*nu^2 - nu^4)",
                                 "warming_kutler_lomax_tuned(least_dispersion)"};
  for (size_t k = 0; k < G_N_ELEMENTS(schemes); k++) compare(*state, schemes[k], "burgers");
}

static const char STAGES[] =
    "scheme rk3(euler: scheme) {\n"
    "  let a = step(euler, u, dt)\n"
    "  let b = 3/4 * u + 1/4 * step(euler, a, dt, t + dt)\n"
    "  u[n+1] = 1/3 * u + 2/3 * step(euler, b, dt, t + dt/2)\n"
    "}\n"
    "scheme newton_band {\n"
    "  solve increment d[i]: d[i] = dt * source(u[i] + d[i], x[i], t)\n"
    "    - dt/dx * (flux(u[i+1] + d[i+1]) - flux(u[i-2] + d[i-2])) / 3\n"
    "  u[n+1, i] = u[i] + (d[i-1] + d[i+1]) / 2\n"
    "}\n"
    "scheme newton_pair {\n"
    "  solve a[i] at t + dt/3, b[i]:\n"
    "    b[i] = u[i] + dt * (3*source(a[i], x[i], t) + source(b[i], x[i], t)) / 4,\n"
    "    a[i] = u[i] + dt * (5*source(a[i], x[i], t) - source(b[i], x[i], t)) / 12\n"
    "  u[n+1] = b\n"
    "}\n"
    "scheme block {\n"
    "  solve u[n+1, i], gradient g[i]:\n"
    "    u[n+1, i] = u[i] + diffusivity * dt * (g[i+1] - g[i-1]) / (2*dx),\n"
    "    g[i-1] + 4*g[i] + g[i+1] = 3 * (u[n+1, i+1] - u[n+1, i-1]) / dx\n"
    "}\n"
    "scheme moments {\n"
    "  carry g[i] = u[i+1] - u[i-1]\n"
    "  u[n+1, i] = u[i] - dt/dx * (flux(u[i] + g[i]/2) - flux(u[i-1] + g[i-1]/2))\n"
    "  solve gradient g[n+1, i]: g[n+1, i] = (g[i-1] + g[i+2]) / 3 + u[i] - u[i-1]\n"
    "}\n"
    "scheme adams {\n"
    "  let F[i+1/2] = rusanov(u[i], u[i+1])\n"
    "  carry G = F\n"
    "  G[n+1] = F\n"
    "  u[n+1, i] = u[i] - dt/dx * (3*F[i+1/2] - G[i+1/2] - 3*F[i-1/2] + G[i-1/2]) / 2\n"
    "}\n";

static void compositions_and_solves(void **state) {
  static const char *const cases[][2] = {
      {"rk3(kolgan)", "advection"},
      {"rk3(add_source(upwind))", "curved"},
      {"rk3(rk3(ftcs))", "burgers"},
      {"strang(rk3(upwind), rk3(source_euler))", "forced"},
      {"strang(source_sdirk2, richtmyer)", "curved"},
      {"strang(trapezoidal_implicit(1/2), source_backward_euler)", "curved"},
      {"lie(laasonen, slic)", "viscous_burgers"},
      {"newton_band", "curved"},
      {"newton_pair", "reaction"},
      {"strang(upwind, newton_pair)", "forced"},
      {"block", "heat"},
      {"moments", "burgers"},
      {"adams", "burgers"}};
  fixture_load(*state, EQUATIONS);
  fixture_load(*state, STAGES);
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++) compare(*state, cases[k][0], cases[k][1]);
}

static void hard_stages(void **state) {
  fixture_load(*state, EQUATIONS);
  fixture_load(*state, STAGES);
  compare(*state, "strang(rk3(kolgan), newton_pair)", "curved");
}

static void hard_limiters(void **state) {
  compare(*state, "flux_limited(mc)", "advection");
  compare(*state, "muscl_hancock(van_albada)", "buckley_leverett");
}

static const char EVERYTHING[] =
    "equation wavy { unknown u; param k = 2; flux = sin(k*u); source = x * cos(t) * u }\n"
    "scheme everything {\n"
    "  let big[i] = abs(u[i]) > 1/2 or not (u[i-1] <= u[i] and u[i] != u[i+2])\n"
    "  let w[i+1/2] = if big[i] then sqrt(abs(u[i+1])) * sign(u[i]) else atan2(u[i], 2 + u[i+1])\n"
    "  let z[i] = min(log(2 + u[i]), (2 + u[i-2])^(1/3), 1 / (3 + w[i+1/2])) + floor(4*u[i]) / 8\n"
    "  u[n+1, i] = max(z[i+1], z[i-1] - w[i-3/2]) + rusanov(u[i], u[i+1])\n"
    "              + source(u[i], x[i-1/2], t)\n"
    "              + (if u[i] > 0 then sqrt(u[i]) else if t > 1 then 1/0 else -1/3)\n"
    "}\n";

static void hard_operations(void **state) {
  fixture_load(*state, EVERYTHING);
  compare(*state, "everything", "wavy");
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      TEST(whole_catalogue),         TEST(catalogue_on_linear_fluxes),
      TEST(every_limiter_and_flux),  TEST(variants_of_schemes),
      TEST(compositions_and_solves), TEST(hard_stages),
      TEST(hard_limiters),           TEST(hard_operations)};
  if (argc > 1) cmocka_set_test_filter(argv[1]);
  if (argc > 2) cmocka_set_skip_filter(argv[2]);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
