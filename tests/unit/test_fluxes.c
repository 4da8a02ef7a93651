/* The fluxes of --fluxes for every scheme of the catalogue, by the evaluator on a periodic grid.
 * Their differences must be the whole change of a step, and on a constant state they must be the
 * equation's flux. The schemes that are refused are listed here. */
#include "tests/unit/fixture.h"

#include "compiler/host/host.h"
#include "compiler/lower/lower.h"

#include <string.h>

enum { SIDE = 5, CELLS = SIDE * SIDE };
static const double DT = 0.02, SPACING[] = {0.2, 0.3};

/* They solve along lines of cells. */
static const char *const IMPLICIT = "couples cells";

/* These start from an earlier level, or do not conserve. */
static const char *const REFUSED = " leapfrog dimension_split(upwind_nonconservative) ";

typedef struct {
  const program_t *program;
  double (*values)[CELLS]; /* for each field */
  int cell;
} grid_t;

static int neighbour(int cell, shift_t shift) {
  return (cell % SIDE + shift.along[0] + 8 * SIDE) % SIDE +
         SIDE * ((cell / SIDE + shift.along[1] + 8 * SIDE) % SIDE);
}

static double *values_of(const grid_t *grid, const ir_field_t *field) {
  return grid->values[program_field_index(grid->program, field)];
}

static double read_cell(const void *context, const ir_field_t *field, shift_t shift) {
  const grid_t *grid = context;
  if (field->role == FIELD_SPACING) return SPACING[0];
  return values_of(grid, field)[neighbour(grid->cell, shift)];
}

static int count_cells(const program_t *program) { return program->dimensions > 1 ? CELLS : SIDE; }

/* Without a source each solve is v = something, which one correction settles. */
static void run_phase(grid_t *grid, const double *params, phase_t phase, int n) {
  ir_inputs_t inputs = {params, 0, DT, SPACING[0], 2, n, read_cell, grid, .dy = SPACING[1]};
  FOR_EACH (stage, grid->program->stages) {
    if (stage->phase != phase) continue;
    ir_tape_t *tape = ir_tape_of_all(stage->values);
    for (grid->cell = 0; grid->cell < count_cells(grid->program); grid->cell++) {
      ir_run(tape, &inputs);
      for (int k = 0; k < stage->outputs.count; k++) {
        const ir_field_t *output = stage->outputs.items[k];
        if (phase == PHASE_SETUP && output->role == FIELD_NEXT)
          output = program_field(grid->program, FIELD_STATE, output->slot);
        double *value = &values_of(grid, output)[grid->cell];
        *value = stage->system ? *value - ir_result(tape, k) : ir_result(tape, k);
      }
    }
  }
}

/* A gas at rest has its last unknown, the energy, largest. */
static grid_t after_step(fixture_t *fixture, const program_t *program, double roughness, int n) {
  grid_t grid = {program, .values = arena_alloc(fixture->arena, sizeof(double[CELLS]) *
                                                                    (size_t)program->fields.count)};
  int count = program->unknown_names.count;
  for (int k = 0; k < count; k++)
    for (int cell = 0; cell < CELLS; cell++)
      values_of(&grid, program_field(program, FIELD_STATE, k))[cell] =
          (k == 0 && count > 1        ? 1
           : k >= 2 && k == count - 1 ? 3
                                      : 0.125) +
          roughness * fixture_random(fixture, -1, 1);
  run_phase(&grid, fixture_params(fixture, program), PHASE_SETUP, n);
  run_phase(&grid, fixture_params(fixture, program), PHASE_STEP, n);
  return grid;
}

static const double *flux_of(const grid_t *grid, int axis, int unknown) {
  return values_of(grid, grid->program->host.arrays.items[axis].fields.items[unknown]);
}

/* Values are near 1, and a step has some hundreds of roundings. */
static void check_differences(const grid_t *grid, int unknown) {
  const program_t *program = grid->program;
  for (int cell = 0; cell < count_cells(program); cell++) {
    double rest = values_of(grid, program_field(program, FIELD_NEXT, unknown))[cell] -
                  values_of(grid, program_field(program, FIELD_STATE, unknown))[cell];
    for (int axis = 0; axis < MIN(program->dimensions, (int)G_N_ELEMENTS(SPACING)); axis++) {
      const double *flux = flux_of(grid, axis, unknown);
      rest += DT / SPACING[axis] * (flux[neighbour(cell, shift_along(axis, 1))] - flux[cell]);
    }
    if (!(fabs(rest) < 1e-13))
      fail_msg("%s on %s misses %g", program->scheme_text, program->equation_name, rest);
  }
}

/* NULL if the scheme does not suit the equation, or is refused as the lists above allow. */
static program_t *with_fluxes(fixture_t *fixture, const char *scheme, const char *equation) {
  diagnostics_t *log = diagnostics_create(fixture->arena);
  const ast_expr_t *reference =
      check_argument(fixture->library, "<equation>", equation, KIND_EQUATION, NULL);
  lower_request_t request = {
      check_argument(fixture->library, "<scheme>", scheme, KIND_SCHEME, NULL),
      referenced_declaration(reference),
      reference,
      fixture->dimensions,
      .target = TARGET_PATCH,
      .features.fluxes = true};
  program_t *program = lower_program(log, request);
  if (!program || add_host_features(log, program)) return program;
  if (!strstr(log->text->str, IMPLICIT) &&
      !strstr(REFUSED, arena_printf(fixture->arena, " %s ", scheme)))
    fail_msg("%s", log->text->str);
  return NULL;
}

/* `physical` is the first unknown's flux along x on the constant state of after_step. */
static bool check_scheme(fixture_t *fixture, const char *scheme, const char *equation,
                         double physical) {
  const program_t *program = with_fluxes(fixture, scheme, equation);
  if (!program) return false;
  for (int n = 0; n < program->dimensions; n++) {
    grid_t rough = after_step(fixture, program, 0.3, n), flat = after_step(fixture, program, 0, n);
    for (int k = 0; k < program->unknown_names.count; k++) check_differences(&rough, k);
    assert_close(flux_of(&flat, 0, 0)[0], physical, 1e-13);
  }
  return true;
}

static int check_catalogue(fixture_t *fixture, const char *form, const char *equation,
                           double physical) {
  declarations_t schemes = library_visible(fixture->library, NULL, DECL_SCHEME);
  int count = 0;
  FOR_EACH (scheme, schemes) {
    const char *name = declaration_name(*scheme);
    count += check_scheme(fixture, form ? arena_printf(fixture->arena, "%s(%s)", form, name) : name,
                          equation, physical);
  }
  return count;
}

static void the_catalogue_in_one_dimension(void **state) {
  fixture_t *fixture = *state;
  fixture->dimensions = 1;
  fixture_load(fixture, "equation offset { unknown u\n param b = 1/4\n flux = 2*u + b }");
  assert_true(check_catalogue(fixture, NULL, "offset", 0.5) > 50);
  assert_true(check_catalogue(fixture, NULL, "euler", 0.125) > 10);
  assert_true(check_catalogue(fixture, NULL, "heat", 0) > 0);
}

static void the_catalogue_in_two_dimensions(void **state) {
  fixture_t *fixture = *state;
  fixture->dimensions = 2;
  fixture_load(fixture, "equation plane { unknown u\n flux_x = u^2/2\n flux_y = -u }");
  assert_true(check_catalogue(fixture, "dimension_split", "plane", 1.0 / 128) > 30);
  assert_true(check_scheme(fixture, "heat_explicit_2d", "heat", 0));
  assert_true(check_scheme(fixture, "dimension_split(muscl_hancock(mc, hllc))", "euler_2d", 0.125));
}

static void fluctuations_add_up_to_a_flux(void **state) {
  fixture_t *fixture = *state;
  fixture->dimensions = 1;
  fixture_load(fixture, "scheme fluctuations {\n"
                        "  let W[i+1/2] = waves(u[i], u[i+1])\n"
                        "  let a[i+1/2] = speeds(u[i], u[i+1])\n"
                        "  let to_left = sum(min(a, 0) * W)\n"
                        "  let to_right = sum(max(a, 0) * W)\n"
                        "  u[n+1, i] = u[i] - dt/dx * (to_right[i-1/2] + to_left[i+1/2])\n"
                        "}\n"
                        "scheme f_waves {\n"
                        "  let Z[i+1/2] = waves(u[i], u[i+1], flux(u[i+1]) - flux(u[i]))\n"
                        "  let a[i+1/2] = speeds(u[i], u[i+1])\n"
                        "  let to_left = sum(if a < 0 then Z else 0)\n"
                        "  let to_right = sum(if a < 0 then 0 else Z)\n"
                        "  u[n+1, i] = u[i] - dt/dx * (to_right[i-1/2] + to_left[i+1/2])\n"
                        "}\n"
                        "scheme by_secants {\n"
                        "  let a[i+1/2] = secant(flux, u[i], u[i+1])\n"
                        "  u[n+1, i] = u[i] - dt/dx * (max(a[i-1/2], 0) * (u[i] - u[i-1])\n"
                        "                              + min(a[i+1/2], 0) * (u[i+1] - u[i]))\n"
                        "}\n");
  assert_true(check_scheme(fixture, "fluctuations", "euler", 0.125));
  assert_true(check_scheme(fixture, "ssprk2(fluctuations)", "shallow_water", 0.125));
  assert_true(check_scheme(fixture, "f_waves", "euler", 0.125));
  assert_true(check_scheme(fixture, "fluctuations", "burgers", 1.0 / 128));
  assert_true(check_scheme(fixture, "ssprk3(by_secants)", "burgers", 1.0 / 128));
  assert_true(check_scheme(fixture, "by_secants", "buckley_leverett", 2.0 / 51));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(the_catalogue_in_one_dimension),
                                     TEST(the_catalogue_in_two_dimensions),
                                     TEST(fluctuations_add_up_to_a_flux)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
