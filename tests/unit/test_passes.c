/* Each pass keeps the values of random expressions, and does the work that it is there for. */
#include "compiler/optimise/optimise.h"
#include "tests/unit/fixture.h"

enum { EXPRESSIONS = 1500, OPERATIONS = 14, POINTS = 4, MARGIN = OPERATIONS + 1 };

static int choose(fixture_t *fixture, int count) {
  return g_rand_int_range(fixture->random, 0, count);
}

/* Divisors and the bases of roots are kept from zero, so that rounding is not magnified. */
static ir_t random_operation(fixture_t *fixture, ir_t a, ir_t b, ir_t c) {
  g_assert(a.node && b.node && c.node);
  ir_t positive = ir_add(ir_abs(b), ir_integer(b, 1));
  switch (choose(fixture, 14)) {
  case 0: return ir_add(a, b);
  case 1: return ir_sub(a, b);
  case 2: return ir_sub(a, ir_moved(a, 1));
  case 3:
  case 4: return ir_mul(a, b);
  case 5: return ir_div(a, positive);
  case 6: return ir_neg(a);
  case 7: return ir_abs(a);
  case 8: return ir_min(a, b);
  case 9: return ir_max(a, ir_integer(a, 0));
  case 10:
    return ir_binary(OP_POW, positive, ir_fraction(a.node->graph, choose(fixture, 9) - 4, 2));
  case 11: return ir_label(ir_add(ir_mul(c, a), ir_mul(c, b)), "named", false);
  default: break;
  }
  /* Tests are on leaves, which no pass can move across the threshold. */
  ir_t leaf = choose(fixture, 3) ? ir_param(a.node->graph, choose(fixture, 2), "p") : c;
  if (leaf.node->arity > 0) return ir_unary(OP_TANH, a);
  return ir_select(ir_binary((op_t)(OP_LT + choose(fixture, 6)), leaf, ir_integer(a, 0)), a, b);
}

static program_t *random_program(fixture_t *fixture) {
  program_t *program = ARENA_NEW(fixture->arena, program_t, 1);
  ir_graph_t *graph = program->graph = ir_graph_create(fixture->arena);
  ir_t u = program_add_field(program, "u", FIELD_STATE)->read;
  ir_t pool[7 + OPERATIONS] = {u,
                               ir_moved(u, -1),
                               ir_moved(u, 1),
                               ir_param(graph, 0, "p"),
                               ir_param(graph, 1, "p"),
                               ir_fraction(graph, -1, 3),
                               ir_fraction(graph, 2, 1)};
  for (int count = 7; count < 7 + OPERATIONS; count++) {
    ir_t recent = pool[count - 1 - choose(fixture, 2)], other = pool[choose(fixture, count)];
    pool[count] = random_operation(fixture, recent, other, pool[choose(fixture, 7)]);
  }
  stage_t update = stage_of(STAGE_UPDATE, PHASE_STEP,
                            program_add_field(program, "u_next", FIELD_NEXT), pool[6 + OPERATIONS]);
  LIST_PUSH(fixture->arena, program->stages, update);
  return program;
}

static double optimised_value(const stage_t *stage, ir_inputs_t inputs, const double *values) {
  const variant_t *variant = stage->variants.items;
  while (ir_evaluate(variant->condition, &inputs) == 0) variant++;
  return value_at(ir_tape(variant->values.items[0]), inputs, values);
}

static void every_pass_keeps_values(void **state) {
  fixture_t *fixture = *state;
  for (int trial = 0; trial < EXPRESSIONS; trial++) {
    program_t *program = random_program(fixture);
    ir_tape_t *oracle = ir_tape(program->stages.items[0].values.items[0]);
    for (const pass_t *pass = passes; pass->name; pass++) {
      run_pass(pass, program);
      const stage_t *stage = program->stages.items;
      if (stage->variants.count == 0) continue;
      for (int point = 0; point < POINTS; point++) {
        double values[2 * MARGIN],
            params[] = {choose(fixture, 3) - 1, fixture_random(fixture, -1, 1)};
        for (int k = 0; k < 2 * MARGIN; k++) values[k] = fixture_random(fixture, -1, 1);
        ir_inputs_t inputs = {.params = params};
        double expected = value_at(oracle, inputs, values + MARGIN);
        assert_close(optimised_value(stage, inputs, values + MARGIN), expected,
                     1e-12 * (1 + fabs(expected)));
      }
    }
  }
}

static program_t *optimised(fixture_t *fixture, const char *scheme, const char *equation) {
  program_t *program = fixture_lower(fixture, scheme, equation);
  assert_true(optimise(fixture->log, program));
  return program;
}

static const stage_t *optimised_update(fixture_t *fixture, const char *scheme,
                                       const char *equation) {
  return program_stage(optimised(fixture, scheme, equation), STAGE_UPDATE);
}

static int count_varying(const variant_t *variant, op_t op) {
  int count = 0;
  ir_list_t nodes = ir_nodes(variant->values);
  FOR_EACH (e, nodes) count += ir_is(*e, op) && ir_varies(*e);
  return count;
}

static void a_limited_flux_is_computed_once_and_never_divides(void **state) {
  const stage_t *stage = optimised_update(*state, "flux_limited(mc)", "burgers");
  const variant_t *variant = stage->variants.items;
  assert_int_equal(stage->variants.count, 1);
  assert_int_equal(count_varying(variant, OP_DIV), 0);
  assert_int_equal(variant->loops.count, 1);
  assert_int_equal(variant->loops.items[0].stored.count, 1);
  assert_string_equal(variant->loops.items[0].stored.items[0].node->label.text, "F");
  assert_int_equal(variant->loops.items[0].last.along[0] - variant->loops.items[0].first.along[0],
                   1);
}

static void the_sign_of_c_is_tested_outside_the_loop(void **state) {
  const stage_t *stage = optimised_update(*state, "flux_limited(mc)", "advection");
  assert_int_equal(stage->variants.count, 2);
  FOR_EACH (variant, stage->variants) assert_int_equal(count_varying(variant, OP_SELECT), 0);
}

static int count_stages(fixture_t *fixture, const char *scheme, const char *equation,
                        stage_kind_t kind) {
  program_t *program = optimised(fixture, scheme, equation);
  int count = 0;
  FOR_EACH (stage, program->stages) count += stage->kind == kind;
  FOR_EACH (field, program->fields)
    assert_true(!(*field)->covers_grid || program_stage(program, STAGE_RESIDUAL));
  return count;
}

static void composition_costs_no_stage(void **state) {
  assert_int_equal(count_stages(*state, "strang(flux_limited(mc), source_trapezoidal)", "bistable",
                                STAGE_UPDATE),
                   1);
  assert_int_equal(count_stages(*state, "lie(slic, source_rk4)", "bistable", STAGE_UPDATE), 1);
  assert_int_equal(count_stages(*state, "strang(flux_limited, source_sdirk2)", "advection_reaction",
                                STAGE_UPDATE),
                   1);
  assert_int_equal(count_stages(*state, "theta_method(0)", "heat", STAGE_UPDATE), 1);
}

static void only_a_relation_that_is_not_linear_is_iterated(void **state) {
  assert_int_equal(
      count_stages(*state, "strang(flux_limited, source_backward_euler)", "bistable", STAGE_NEWTON),
      2);
  assert_int_equal(count_stages(*state, "strang(flux_limited, source_backward_euler)", "bistable",
                                STAGE_RESIDUAL),
                   0);
  const char *const cases[][3] = {{"crank_nicolson", "heat", "steady"},
                                  {"keller_box", "heat", "steady"},
                                  {"trapezoidal_implicit", "advection", "steady"},
                                  {"trapezoidal_implicit", "burgers", ""},
                                  {"saulyev", "heat", ""}};
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++) {
    program_t *program = fixture_lower(*state, cases[k][0], cases[k][1]);
    run_pass(passes, program);
    const system_t *system = program_stage(program, STAGE_RESIDUAL)->system;
    assert_false(system->iterates);
    assert_int_equal(system->steady, cases[k][2][0] != '\0');
  }
}

static int count_in_stages(const program_t *program, phase_t phase, op_t op) {
  int count = 0;
  FOR_EACH (stage, program->stages)
    if (stage->phase == phase) count += count_varying(stage->variants.items, op);
  return count;
}

static void a_linear_stencil_is_a_weight_for_each_neighbour(void **state) {
  const stage_t *stage = optimised_update(*state, "warming_kutler_lomax", "advection");
  assert_int_equal(stage->variants.count, 1);
  assert_int_equal(stage->variants.items->loops.count, 0);
  assert_int_equal(count_varying(stage->variants.items, OP_MUL_ADD), 4);
  assert_int_equal(count_varying(stage->variants.items, OP_MUL), 0);
}

static void a_term_in_x_alone_is_computed_once(void **state) {
  fixture_load(*state, "equation forced { unknown u; flux = u; source = exp(-x^2) * sin(t) * u }");
  const program_t *program = optimised(*state, "add_source(upwind)", "forced");
  assert_int_equal(count_in_stages(program, PHASE_STEP, OP_EXP), 0);
  assert_int_equal(count_in_stages(program, PHASE_ONCE, OP_EXP), 1);
}

static void quotients_share_their_division(void **state) {
  const program_t *program = optimised(*state, "lax_friedrichs", "euler");
  assert_int_equal(count_in_stages(program, PHASE_STEP, OP_DIV), 1);
}

/* Each sweep takes one root of the depth. A step has either order, and they share a last stage. */
static void a_flux_across_rows_is_computed_once(void **state) {
  ((fixture_t *)*state)->dimensions = 2;
  const program_t *program = optimised(*state, "dimension_split(godunov(hll))", "shallow_water_2d");
  assert_int_equal(count_in_stages(program, PHASE_STEP, OP_SQRT), 3);
  assert_int_equal(program_ghosts(program), 1);
}

static void min_and_max_pass_on_a_nan_from_either_side(void **state) {
  fixture_t *fixture = *state;
  const char *const forms[] = {"min(sqrt(a), b)",
                               "max(b, sqrt(a))",
                               "max(0, min(1, log(a)))",
                               "min(sqrt(a), sqrt(b))",
                               "min(sqrt(b), sqrt(a))",
                               "max(b, a^4 - b^4)",
                               "limited(mc, sqrt(a), b)",
                               "limited(superbee, b, sqrt(a))",
                               "sign(sqrt(a))"};
  for (size_t k = 0; k < G_N_ELEMENTS(forms); k++) {
    fixture_load(
        fixture,
        arena_printf(
            fixture->arena,
            "function g%zu(a, b) = %s\nscheme s%zu { u[n+1, i] = g%zu(flux(u[i]), u[i+1]) }", k,
            forms[k], k, k));
    const stage_t *stage =
        optimised_update(fixture, arena_printf(fixture->arena, "s%zu", k), "advection");
    assert_true(isnan(
        optimised_value(stage, (ir_inputs_t){.params = (double[]){1}}, (double[]){-1e100, 1e100})));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_pass_keeps_values),
      TEST(a_limited_flux_is_computed_once_and_never_divides),
      TEST(the_sign_of_c_is_tested_outside_the_loop),
      TEST(composition_costs_no_stage),
      TEST(only_a_relation_that_is_not_linear_is_iterated),
      TEST(a_linear_stencil_is_a_weight_for_each_neighbour),
      TEST(a_term_in_x_alone_is_computed_once),
      TEST(quotients_share_their_division),
      TEST(a_flux_across_rows_is_computed_once),
      TEST(min_and_max_pass_on_a_nan_from_either_side),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
