/* Compiled kernels against the evaluator of the unoptimised IR, on random data, at every size where
 * a vector or a strip could go wrong. The environment chooses the C compiler and the vector width;
 * an argument chooses tests by a pattern. */
#include "compiler/optimise/optimise.h"
#include "drivers/cache.h"
#include "runtime/engine.h"
#include "tests/unit/fixture.h"

/* A step is some dozens of roundings of numbers near 1. */
static const double TOLERANCE = 1e-13;
static const double GUARD = -777;

typedef struct {
  const courant_axis *axis;
  const double *u;
  ptrdiff_t i;
} cell_t;

static double read_cell(const void *context, const ir_field_t *field, shift_t shift) {
  const cell_t *cell = context;
  ptrdiff_t i = cell->i + shift.along[0];
  return field->role == FIELD_POSITION ? courant_position(cell->axis, i) : cell->u[i];
}

static void compare_step(fixture_t *fixture, const program_t *program, const courant_kernel *kernel,
                         ir_tape_t *oracle, ir_tape_t *speed, const double *params,
                         ptrdiff_t cells) {
  int ghosts = kernel->ghosts + 1; /* a definition may read a cell that the kernel can do without */
  courant_axis axis = {.lower = 1, .upper = 2, .cells = cells};
  double *old = g_new(double, cells + ghosts + ghosts), *next = g_new(double, cells + 2);
  double *workspace = g_new(double, courant_workspace_size(kernel));
  /* Repeated values make the zero jumps that limiters must survive. */
  for (ptrdiff_t i = 0; i < cells + ghosts + ghosts; i++)
    old[i] =
        i > 0 && fixture_random(fixture, 0, 1) < 0.2 ? old[i - 1] : fixture_random(fixture, -1, 1);
  next[0] = next[cells + 1] = GUARD;

  courant_engine engine;
  cell_t cell = {&axis, old + ghosts, 0};
  ir_inputs_t inputs = {params, 0.25, 0.3 / (double)cells, 1 / (double)cells, 0, read_cell, &cell};
  assert_int_equal(courant_engine_init(&engine, kernel, params, &axis, workspace), COURANT_OK);
  assert_int_equal(courant_bare_step(&engine, inputs.t, inputs.dt, cell.u, next + 1), COURANT_OK);
  int beyond =
      stage_reach(program_stage(program, STAGE_SPEED), program_field(program, FIELD_STATE)).highest;
  for (cell.i = -1; cell.i <= cells - beyond; cell.i++)
    inputs.top_speed = fmax(inputs.top_speed, ir_run(speed, &inputs));
  assert_close(courant_measure(&engine, COURANT_STAGE_SPEED), inputs.top_speed, TOLERANCE);
  for (cell.i = 0; cell.i < cells; cell.i++) {
    double expected = ir_run(oracle, &inputs);
    if (fabs(next[cell.i + 1] - expected) <= TOLERANCE) continue;
    fail_msg("%s on %s, cell %td of %td: %.17g, not %.17g", program->scheme_text,
             program->equation_name, cell.i, cells, next[cell.i + 1], expected);
  }
  assert_true(next[0] == GUARD && next[cells + 1] == GUARD);
  g_free(old);
  g_free(next);
  g_free(workspace);
}

static void compare(fixture_t *fixture, const char *scheme, const char *equation) {
  program_t *program = fixture_lower(fixture, scheme, equation);
  ir_tape_t *oracle = ir_tape(program_stage(program, STAGE_UPDATE)->values.items[0]);
  ir_tape_t *speed = ir_tape(program_stage(program, STAGE_SPEED)->values.items[0]);
  optimise(program);
  const courant_kernel *kernel = load_kernel(fixture->log, program);
  if (!kernel) {
    fail_msg("%s", fixture->log->text->str);
    return;
  }
  double *params = fixture_params(fixture, program);
  for (int sign = 0; sign < 2; sign++) {
    for (int cells = 1; cells <= 5 * kernel->lanes + 1; cells++)
      compare_step(fixture, program, kernel, oracle, speed, params, cells);
    for (int strips = 1; strips <= 3; strips++)
      for (int off = -kernel->lanes - 1; off <= kernel->lanes + 1;
           off += strips == 1 ? 1 : kernel->lanes / 2 + 1)
        compare_step(fixture, program, kernel, oracle, speed, params, strips * kernel->strip + off);
    if (!g_str_has_prefix(equation, "advection")) break;
    params[0] = -params[0];
  }
}

static void whole_catalogue(void **state) {
  fixture_t *fixture = *state;
  declarations_t schemes = library_visible(fixture->library, NULL, DECL_SCHEME);
  assert_true(schemes.count > 20);
  FOR_EACH (scheme, schemes) {
    compare(fixture, declaration_name(*scheme), "advection");
    compare(fixture, declaration_name(*scheme), "burgers");
  }
}

static void every_limiter_and_flux(void **state) {
  fixture_t *fixture = *state;
  declarations_t functions = library_visible(fixture->library, NULL, DECL_FUNCTION);
  FOR_EACH (function, functions)
    if ((*function)->syntax->kind == DECL_LIMITER)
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

static void hard_limiters(void **state) {
  compare(*state, "flux_limited(mc)", "advection");
  compare(*state, "muscl_hancock(van_albada)", "buckley_leverett");
}

static void hard_operations(void **state) {
  fixture_load(
      *state, "equation wavy { unknown u; param k = 2; flux = sin(k*u); source = x * cos(t) * u }\n"
              "scheme everything {\n"
              "  let big[i] = abs(u[i]) > 1/2 or not (u[i-1] <= u[i] and u[i] != u[i+2])\n"
              "  let w[i+1/2] = if big[i] then sqrt(abs(u[i+1])) * sign(u[i]) else atan2(u[i], 2 + "
              "u[i+1])\n"
              "  let z[i] = min(log(2 + u[i]), (2 + u[i-2])^(1/3), 1 / (3 + w[i+1/2])) + "
              "floor(4*u[i]) / 8\n"
              "  u[n+1, i] = max(z[i+1], z[i-1] - w[i-3/2]) + rusanov(u[i], u[i+1]) + source(u[i], "
              "x[i-1/2], t)\n"
              "              + (if u[i] > 0 then sqrt(u[i]) else if t > 1 then 1/0 else -1/3)\n"
              "}\n");
  compare(*state, "everything", "wavy");
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {TEST(whole_catalogue), TEST(every_limiter_and_flux),
                                     TEST(variants_of_schemes), TEST(hard_limiters),
                                     TEST(hard_operations)};
  if (argc > 1) cmocka_set_test_filter(argv[1]);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
