/* Each pass keeps the values of random expressions, and does the work that it is there for. */
#include "compiler/optimise/optimise.h"
#include "tests/unit/fixture.h"

enum { EXPRESSIONS = 1500, OPERATIONS = 14, POINTS = 4 };

static int choose(fixture_t *fixture, int count) {
  return g_rand_int_range(fixture->random, 0, count);
}

/* Divisors and the bases of roots are kept from zero, so that rounding is not magnified. */
static ir_t random_operation(fixture_t *fixture, int axis, ir_t a, ir_t b, ir_t c) {
  g_assert(a.node && b.node && c.node);
  ir_t positive = ir_add(ir_abs(b), ir_integer(b, 1));
  switch (choose(fixture, 14)) {
  case 0: return ir_add(a, b);
  case 1: return ir_sub(a, b);
  case 2: return ir_sub(a, ir_shifted(a, shift_along(axis, 1)));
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
  int dimensions = program->dimensions = 1 + choose(fixture, AXIS_COUNT);
  program->target = (target_t)choose(fixture, TARGET_DEVICE + 1);
  ir_t u = program_add_field(program, "u", FIELD_STATE)->read;
  ir_t pool[7 + OPERATIONS] = {u,
                               ir_moved(u, -1),
                               ir_shifted(u, shift_along(dimensions - 1, 1)),
                               ir_param(graph, 0, "p"),
                               ir_param(graph, 1, "p"),
                               ir_fraction(graph, -1, 3),
                               ir_fraction(graph, 2, 1)};
  for (int count = 7; count < 7 + OPERATIONS; count++) {
    ir_t recent = pool[count - 1 - choose(fixture, 2)], other = pool[choose(fixture, count)];
    int axis = choose(fixture, dimensions);
    pool[count] = random_operation(fixture, axis, recent, other, pool[choose(fixture, 7)]);
  }
  stage_t update = stage_of(STAGE_UPDATE, PHASE_STEP,
                            program_add_field(program, "u_next", FIELD_NEXT), pool[6 + OPERATIONS]);
  LIST_PUSH(fixture->arena, program->stages, update);
  return program;
}

static ir_t optimised_value(const stage_t *stage, const ir_inputs_t *inputs, int output) {
  const variant_t *variant = stage->variants.items;
  while (ir_evaluate(variant->condition, inputs) == 0) variant++;
  return variant->values.items[output];
}

/* The values of a program's fields, from a state that differs at every point. */
typedef struct {
  const program_t *program;
  ir_inputs_t inputs;
  double seed;
} sample_t;

static double read_sample(const void *context, const ir_field_t *field, shift_t shift) {
  const sample_t *sample = context;
  if (field->viewed) return read_sample(sample, field->viewed, shift_sum(shift, field->rows));
  FOR_EACH (stage, sample->program->stages)
    for (int k = 0; k < stage->outputs.count; k++)
      if (stage->outputs.items[k] == field)
        return ir_evaluate(ir_shifted(optimised_value(stage, &sample->inputs, k), shift),
                           &sample->inputs);
  double place = sample->seed + shift.along[0] + G_PI * shift.along[1] + G_E * shift.along[2];
  return sin(7 * place * place);
}

static void every_pass_keeps_values(void **state) {
  fixture_t *fixture = *state;
  for (int trial = 0; trial < EXPRESSIONS; trial++) {
    program_t *program = random_program(fixture);
    ir_tape_t *oracle = ir_tape(program->stages.items[0].values.items[0]);
    const ir_field_t *next = program_field(program, FIELD_NEXT, 0);
    for (const pass_t *pass = passes; pass->name; pass++) {
      run_pass(pass, program);
      if (program->stages.items[0].variants.count == 0) continue;
      for (int point = 0; point < POINTS; point++) {
        double params[] = {choose(fixture, 3) - 1, fixture_random(fixture, -1, 1)};
        sample_t sample = {program,
                           {params, .read = read_sample, .context = &sample},
                           fixture_random(fixture, 0, 1)};
        double expected = ir_run(oracle, &sample.inputs);
        assert_close(read_sample(&sample, next, shift_by(0)), expected,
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
    ir_inputs_t inputs = {.params = (double[]){1}};
    ir_tape_t *tape = ir_tape(optimised_value(stage, &inputs, 0));
    assert_true(isnan(value_at(tape, inputs, (double[]){-1e100, 1e100})));
  }
}

static void every_target_finds_the_halo_along_each_axis(void **state) {
  fixture_t *fixture = *state;
  fixture_load(fixture, "scheme skew {\n  let v[i, j, k] = exp(u[i+1, j-2, k])\n"
                        "  u[n+1, i, j, k] = v[i, j, k] * v[i-2, j+1, k+3]\n}");
  fixture->any_terms = true;
  for (fixture->target = TARGET_SOLVER; fixture->target <= TARGET_DEVICE; fixture->target++) {
    halo_t halo = program_field(optimised(fixture, "skew", "heat"), FIELD_STATE, 0)->halo;
    assert_int_equal(halo.before[1], 2);
    assert_int_equal(halo.after[2], 3);
    assert_int_equal(halo.after[0], 1);
  }
}

static void only_a_short_loop_is_unrolled_and_watched_less(void **state) {
  const stage_t *cheap = optimised_update(*state, "upwind", "advection"),
                *expensive = optimised_update(*state, "wave_propagation", "euler");
  assert_true(cheap->variants.items->last_loop.unrolled);
  assert_true(cheap->watches_last_step_only);
  assert_false(expensive->watches_last_step_only);
  int rolled = 0;
  FOR_EACH (loop, expensive->variants.items->loops) rolled += !loop->unrolled;
  assert_true(rolled > 0);
}

static void a_branch_is_bypassed_only_if_it_alone_is_expensive(void **state) {
  fixture_t *fixture = *state;
  const struct {
    const char *branches;
    int expensive; /* or 0 */
  } cases[] = {{"exp(u[i]) else 0", 1},
               {"1 else exp(u[i])", 2},
               {"u[i+1] else 0", 0},
               {"exp(u[i]) else sin(u[i])", 0}};
  fixture->any_terms = true;
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++) {
    const char *name = arena_printf(fixture->arena, "s%zu", k);
    fixture_load(fixture,
                 arena_printf(fixture->arena, "scheme %s { u[n+1, i] = if u[i] > 0 then %s }", name,
                              cases[k].branches));
    loop_t loop = optimised_update(fixture, name, "heat")->variants.items->last_loop;
    assert_int_equal(loop.bypasses.count, cases[k].expensive > 0);
    FOR_EACH (bypass, loop.bypasses) assert_int_equal(bypass->expensive, cases[k].expensive);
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
      TEST(every_target_finds_the_halo_along_each_axis),
      TEST(only_a_short_loop_is_unrolled_and_watched_less),
      TEST(a_branch_is_bypassed_only_if_it_alone_is_expensive),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
