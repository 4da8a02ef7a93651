/* A flux that has the right differences in; out, the constant that makes it the physical one.
 *
 * Differences fix a flux only up to a constant: u - dt/dx c (u[i] - u[i-1]) shows c u, but the
 * equation's flux may be c u + b. So the whole step is taken on a constant state, without the
 * source, and its flux is compared with the equation's at several such states. */
#include "compiler/host/host.h"

#include "compiler/ir/evaluate.h"
#include "compiler/ir/lists.h"

#include <math.h>

enum { MOST_TRIES = 400, STATES_COMPARED = 4, SEED = 1959 };
static const double TOLERANCE = 1e-6;

/* The unknowns and the coordinates become params, after the equation's and the source's switch. */
typedef struct {
  const program_t *program;
  int first, count;
  ir_table_t values; /* of the fields that stages give, by their reads */
} constant_state_t;

static ir_t symbol(const constant_state_t *state, int k) {
  return ir_param(state->program->graph, state->first + k, "constant");
}

static ir_t on_constant_state(void *context, ir_t original, const ir_t *operands) {
  const constant_state_t *state = context;
  const program_t *program = state->program;
  const ir_field_t *field = original.node->field;
  if (ir_same(original, program->host.facts.source_switch)) return ir_integer(original, 0);
  if (!field) return ir_rebuild(original, operands);
  const ir_t *known = ir_find(&state->values, original);
  if (known) return *known;
  if (field->role == FIELD_SPACING) return ir_spacing(program->graph, 0);
  bool is_level = field->role == FIELD_STATE || field->role == FIELD_PREVIOUS;
  int axis = field->role == FIELD_POSITION ? field->slot : AXIS_COUNT;
  return symbol(state, is_level ? field->unknown : program->unknown_names.count + axis);
}

static ir_t constant_value(constant_state_t *state, ir_t e) {
  return ir_rewrite_all((ir_list_t){&e, 1}, on_constant_state, state).items[0];
}

/* Without a source a solve leaves a constant state as it is, which is its guess. */
static void follow_phase(constant_state_t *state, phase_t phase) {
  FOR_EACH (stage, state->program->stages) {
    if (stage->phase != phase) continue;
    ir_list_t values = ir_rewrite_all(stage->system ? stage->system->guesses : stage->values,
                                      on_constant_state, state);
    for (int k = 0; k < values.count; k++) {
      const ir_field_t *output = stage->outputs.items[k];
      if (phase == PHASE_SETUP && output->role == FIELD_NEXT)
        output = program_field(state->program, FIELD_STATE, output->slot);
      *(ir_t *)ir_entry(&state->values, output->read) = values.items[k];
    }
  }
}

/* A param is moved off its default, where it might hide a constant. */
static double *sample_params(const constant_state_t *state) {
  const program_t *program = state->program;
  double *params = ARENA_NEW(program->graph->arena, double, state->first + state->count);
  for (int k = 0; k < program->params.count; k++) {
    double value = program->params.items[k].value;
    params[k] = isfinite(value) && value != 0 ? value * (1 + 1.0 / (32 + k)) : 1.0 / (3 + k);
  }
  return params;
}

static ir_t at_sample(const constant_state_t *state, ir_t e, const double *params) {
  for (int k = 0; k < state->count; k++)
    e = ir_substitute(e, symbol(state, k), ir_double(e.node->graph, params[state->first + k]));
  return e;
}

/* `roots` are the scheme's flux, the equation's, and the number of a broken condition. */
static ir_t compare_on_samples(const constant_state_t *state, ir_t roots[3], GRand *random) {
  double *params = sample_params(state), offset = 0;
  /* A flux that varies with the place is taken half a cell away, which must not matter. */
  double dx = state->program->host.facts.flux_varies ? 0x1p-30 : 0x1p-3;
  ir_inputs_t inputs = {params, .dt = dx / 16, .dx = dx, .dy = dx, .dz = dx, .top_speed = 1};
  ir_tape_t *tape = ir_tape_of_all((ir_list_t){roots, 3});
  for (int tries = 0, compared = 0; tries < MOST_TRIES; tries++) {
    for (int k = 0; k < state->count; k++)
      params[state->first + k] = ldexp(g_rand_int_range(random, tries % 2 ? -255 : 1, 256),
                                       g_rand_int_range(random, 0, 1 + tries / 16) - 8);
    inputs.n = compared;
    ir_run(tape, &inputs);
    double found = ir_result(tape, 0), wanted = ir_result(tape, 1);
    if (!isfinite(found) || !isfinite(wanted) || ir_result(tape, 2) != 0) continue;
    double tolerance = TOLERANCE * (fabs(found) + fabs(wanted) + fabs(offset)) + 1e-12;
    if (compared == 0 && fabs(wanted - found) > tolerance) offset = wanted - found;
    if (fabs(wanted - found - offset) > tolerance) break;
    if (++compared < STATES_COMPARED) continue;
    return offset == 0 ? ir_integer(roots[0], 0)
                       : at_sample(state, ir_sub(roots[1], roots[0]), params);
  }
  return (ir_t){0};
}

ir_t missing_constant(const program_t *program, phase_t phase, ir_t flux, ir_t physical) {
  constant_state_t state = {program, program->params.count + 1,
                            program->unknown_names.count + AXIS_COUNT + 1,
                            IR_TABLE(program->graph->arena, ir_t)};
  follow_phase(&state, PHASE_SETUP);
  follow_phase(&state, phase);
  const stage_t *conditions = program_stage(program, STAGE_ADMISSIBLE);
  ir_t roots[] = {flux, physical, conditions ? conditions->values.items[0] : ir_integer(flux, 0)};
  for (int k = 0; k < 3; k++) roots[k] = constant_value(&state, roots[k]);
  GRand *random = g_rand_new_with_seed(SEED);
  ir_t constant = compare_on_samples(&state, roots, random);
  g_rand_free(random);
  return constant;
}
