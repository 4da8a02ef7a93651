#include "tests/unit/fixture.h"

#include "compiler/lower/lower.h"

#include <string.h>

enum { SEED = 1928 };

static void free_random(void *random) { g_rand_free(random); }

int fixture_setup(void **state) {
  arena_t *arena = arena_create();
  fixture_t *fixture = ARENA_NEW(arena, fixture_t, 1);
  fixture->arena = arena;
  fixture->log = diagnostics_create(arena);
  fixture->library = library_create(fixture->log, embedded_catalogue);
  fixture->graph = ir_graph_create(arena);
  fixture->random = arena_adopt(arena, g_rand_new_with_seed(SEED), free_random);
  *state = fixture;
  return 0;
}

int fixture_teardown(void **state) {
  arena_destroy(((fixture_t *)*state)->arena);
  flint_cleanup_master();
  return 0;
}

static void expect_no_errors(const fixture_t *fixture) {
  if (fixture->log->errors > 0) fail_msg("%s", fixture->log->text->str);
}

void fixture_load(fixture_t *fixture, const char *description) {
  library_add(fixture->library,
              source_decode(fixture->arena, "test.cfl", description, strlen(description)));
  check_user_files(fixture->library);
  expect_no_errors(fixture);
}

static program_t *lower_into(fixture_t *fixture, diagnostics_t *log, const char *scheme,
                             const char *equation) {
  const ast_expr_t *reference =
      check_argument(fixture->library, "<equation>", equation, KIND_EQUATION, NULL);
  lower_request_t request = {
      .scheme = check_argument(fixture->library, "<scheme>", scheme, KIND_SCHEME, NULL)};
  expect_no_errors(fixture);
  request.equation = referenced_declaration(reference);
  request.reference = reference;
  request.any_terms = fixture->any_terms;
  request.target = fixture->target;
  request.dimensions = MAX(fixture->dimensions, scheme_dimensions(request.scheme));
  request.defaults = lower_params(log, request.equation, reference, NULL);
  return lower_program(log, request);
}

program_t *fixture_lower(fixture_t *fixture, const char *scheme, const char *equation) {
  program_t *program = lower_into(fixture, fixture->log, scheme, equation);
  expect_no_errors(fixture);
  return program;
}

program_t *fixture_try_lower(fixture_t *fixture, const char *scheme, const char *equation) {
  return lower_into(fixture, diagnostics_create(fixture->arena), scheme, equation);
}

double *fixture_params(fixture_t *fixture, const program_t *program) {
  double *values = ARENA_NEW(fixture->arena, double, program->params.count);
  for (int k = 0; k < program->params.count; k++) values[k] = program->params.items[k].value;
  return values;
}

static double boundary_value(void *context, const courant_place *place) {
  (void)context;
  return 1 + sin(3 * place->x + 5 * place->y - place->z + 7 * place->t + place->unknown) / 9;
}

courant_axis fixture_axis(fixture_t *fixture, int most, bool may_have_walls) {
  static const courant_rule rules[] = {COURANT_PERIODIC, COURANT_OUTFLOW,  COURANT_INFLOW,
                                       COURANT_FIXED,    COURANT_GRADIENT, COURANT_WALL};
  GRand *random = fixture->random;
  int choices = may_have_walls ? 6 : 5;
  courant_axis axis = {.cells = g_rand_int_range(random, 1, most)};
  axis.nodes = g_rand_boolean(random);
  axis.upper = (double)axis.cells / 16;
  axis.left = axis.right =
      (courant_boundary){rules[g_rand_int_range(random, 0, choices)], .value = 1};
  if (axis.left.rule != COURANT_PERIODIC)
    axis.right.rule = rules[g_rand_int_range(random, 1, choices)];
  axis.left.function = g_rand_boolean(random) ? boundary_value : NULL;
  return axis;
}

double fixture_random(fixture_t *fixture, double lowest, double highest) {
  return g_rand_double_range(fixture->random, lowest, highest);
}

static double read_shifted(const void *values, const ir_field_t *field, shift_t shift) {
  (void)field;
  return ((const double *)values)[shift.along[0]];
}

double value_at(ir_tape_t *tape, ir_inputs_t inputs, const double *values) {
  inputs.read = read_shifted;
  inputs.context = values;
  return ir_run(tape, &inputs);
}

void check_close(double actual, double expected, double tolerance, const char *file, int line) {
  if (actual == expected || fabs(actual - expected) <= tolerance) return;
  print_error("%.17g is not within %g of %.17g\n", actual, tolerance, expected);
  _fail(file, line);
}
