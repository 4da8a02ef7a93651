/* A trusted line's demands and a state in; out, whether they are met there. Also draws the seeded
 * states at which lines are tried when there is no run. */
#include "compiler/lower/demands.h"

#include <math.h>

enum { SEED = 1981, DRAWS_OF_EACH_WIDTH = 200, MOST_DRAWS = 20000, MOST_OCTAVES = 80 };

/* An estimate of rounding errors is not a bound on them. */
static const double ROUNDING_MARGIN = 16;

static double read_value(const void *values, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return *(const double *)((const char *)values + field->slot);
}

/* A variable's slot is the offset of its value. */
static ir_t variables_at(lowering_t *lowering, size_t offset, int count) {
  ir_list_t parts = {0};
  for (int k = 0; k < count; k++) {
    LIST_PUSH(lowering->arena, parts, lowering_variable(lowering));
    parts.items[k].node->field->slot = (int)(offset + (size_t)k * sizeof(double));
  }
  return ir_list(OP_VECTOR, parts);
}

trial_t *trial_create(lowering_t *lowering, const double *params) {
  const equation_t *equation = &lowering->equation->equation;
  int count = equation->unknown_count;
  trial_t *trial = ARENA_NEW(lowering->arena, trial_t, 1);
  *trial = (trial_t){lowering, count, .inputs = {params, .read = read_value}};
  trial->inputs.context = &trial->values;
  trial->state = variables_at(lowering, offsetof(trial_values_t, at.state), count);
  trial->right = variables_at(lowering, offsetof(trial_values_t, right), count);
  trial->steps = variables_at(lowering, offsetof(trial_values_t, steps), count);
  trial->signs = variables_at(lowering, offsetof(trial_values_t, signs), count);
  trial->x = variables_at(lowering, offsetof(trial_values_t, at.place), lowering->dimensions);
  trial->t = variables_at(lowering, offsetof(trial_values_t, at.t), 1);
  trial->admitted = equation_admits(lowering, trial->state, trial->x);
  trial->admits = ir_tape(trial->admitted);
  return trial;
}

bool trial_admits(trial_t *trial, const double *state) {
  trial_values_t values = {.at = trial->values.at};
  for (int k = 0; k < trial->count; k++) values.at.state[k] = state[k];
  ir_inputs_t inputs = trial->inputs;
  inputs.context = &values;
  return ir_run(trial->admits, &inputs) != 0;
}

void move_trial(trial_t *trial, int index) {
  /* Multiples of these spread evenly over a cube, however many are taken. */
  static const double strides[] = {0.7337, 0.5386, 0.3955, 0.8566};
  const courant_axis *axes = trial->lowering->axes;
  for (int axis = 0; axis < trial->lowering->dimensions; axis++) {
    double share = fmod(3.0 / 7 + index * strides[axis], 1);
    trial->values.at.place[axis] =
        axes ? axes[axis].lower + share * (axes[axis].upper - axes[axis].lower) : share;
  }
  trial->values.at.t = fmod(3.0 / 7 + index * strides[AXIS_COUNT], 1);
}

struct seeder {
  trial_t *trial;
  GRand *random;
  int draws, octaves;
  LIST(ir_tape_t *) landmarks; /* numbers to draw near, such as those in `admissible` */
};

seeder_t *seeder_create(trial_t *trial) {
  arena_t *arena = trial->lowering->arena;
  seeder_t *seeder = ARENA_NEW(arena, seeder_t, 1);
  *seeder =
      (seeder_t){trial, arena_adopt(arena, g_rand_new_with_seed(SEED), (GDestroyNotify)g_rand_free),
                 .octaves = 2};
  ir_list_t nodes = ir_nodes_of(trial->admitted);
  FOR_EACH (e, nodes) {
    bool holds_state = false;
    for (int k = 0; k < trial->count; k++)
      holds_state |= ir_reach(*e, ir_part(trial->state, OP_VECTOR, k).node->field).reads;
    if (!holds_state && !ir_equals(*e, 0) && !ir_is_condition(*e))
      LIST_PUSH(arena, seeder->landmarks, ir_tape(*e));
  }
  return seeder;
}

seeder_t *seeder_near_params(trial_t *trial) {
  lowering_t *lowering = trial->lowering;
  seeder_t *seeder = seeder_create(trial);
  int count = seeder->landmarks.count;
  for (int k = 0; k < lowering->equation->parameters.count; k++)
    if (fabs(trial->inputs.params[k]) > exp2(seeder->octaves))
      LIST_PUSH(lowering->arena, seeder->landmarks,
                ir_tape(ir_double(lowering->graph, fmin(fabs(trial->inputs.params[k]), DBL_MAX))));
  widen_draws(seeder);
  return seeder->landmarks.count > count ? seeder : NULL;
}

bool draws_are_widened(const seeder_t *seeder) { return seeder->octaves > 2; }

void widen_draws(seeder_t *seeder) { seeder->octaves = MIN(seeder->octaves + 2, MOST_OCTAVES); }

/* At first it is of about unit size. A narrow range such as 990 < rho < 1010 is then found by
 * drawing close to its ends. */
static double draw_value(seeder_t *seeder) {
  GRand *random = seeder->random;
  bool is_widened = draws_are_widened(seeder);
  if (is_widened && seeder->landmarks.count > 0 && g_rand_boolean(random)) {
    ir_tape_t *landmark =
        seeder->landmarks.items[g_rand_int_range(random, 0, seeder->landmarks.count)];
    double offset = exp2(g_rand_double_range(random, -16, 0));
    return ir_run(landmark, &seeder->trial->inputs) *
           (g_rand_boolean(random) ? 1 + offset : 1 - offset);
  }
  int octaves = is_widened ? g_rand_int_range(random, 2, seeder->octaves + 1) : 2;
  double size = exp2(g_rand_double_range(random, -octaves, octaves));
  return g_rand_int_range(random, 0, 4) ? size : -size;
}

bool draw_state(seeder_t *seeder, double *state) {
  for (int vain = 1; seeder->draws++ < MOST_DRAWS; vain++) {
    for (int k = 0; k < seeder->trial->count; k++) state[k] = draw_value(seeder);
    if (trial_admits(seeder->trial, state)) return true;
    if (vain % DRAWS_OF_EACH_WIDTH == 0) widen_draws(seeder);
  }
  return false;
}

static void lay_out_demands(arena_t *arena, trusted_line_t *line) {
  ir_list_t roots = {0};
  FOR_EACH (demand, line->demands) {
    LIST_PUSH(arena, roots, ir_sub(demand->left, demand->right));
    LIST_PUSH(arena, roots, demand->size);
  }
  line->tape = ir_tape_of_all(roots);
}

/* A state says nothing if some value there is not finite, or if all terms are zero. A misfit
 * refutes nothing if rounding explains it, or a kink of the flux on which the state lies. */
result_t try_line(trial_t *trial, trusted_line_t *line, double tolerance) {
  if (!line->tape) lay_out_demands(trial->lowering->arena, line);
  ir_run(line->tape, &trial->inputs);
  bool all_finite = true, any_met = false, has_errors = false;
  for (int k = 0; k < line->demands.count; k++) {
    double misfit = fabs(ir_result(line->tape, 2 * k)),
           allowed = tolerance * ir_result(line->tape, 2 * k + 1);
    bool is_finite = isfinite(misfit) && isfinite(allowed);
    all_finite &= is_finite;
    any_met |= misfit < allowed;
    if (!is_finite || misfit <= allowed) continue;
    if (!has_errors) ir_estimate_errors(line->tape);
    has_errors = true;
    if (misfit > allowed + ROUNDING_MARGIN * ir_error(line->tape, 2 * k))
      return (result_t){MISSED, line->demands.items[k].fault, .misfit = misfit};
  }
  return (result_t){all_finite && any_met ? MET : UNDECIDED, .is_finite = all_finite};
}

static void append_state(GString *text, const trial_t *trial, const double *state) {
  for (int k = 0; k < trial->count; k++)
    g_string_append_printf(text, "%s%s = %.6g", k ? ", " : "",
                           trial->lowering->equation->equation.members.items[k].name.text,
                           state[k]);
}

bool line_reads(const trusted_line_t *line, ir_t variable) {
  FOR_EACH (demand, line->demands)
    if (ir_reach(ir_sub(demand->left, demand->right), variable.node->field).reads) return true;
  return false;
}

const char *trial_text(const trial_t *trial, const trusted_line_t *line) {
  const trial_values_t *values = &trial->values;
  GString *text = arena_string(trial->lowering->arena);
  append_state(text, trial, values->at.state);
  if (line->kind == TRUSTED_AVERAGE) {
    g_string_append(text, " on the left and ");
    append_state(text, trial, values->right);
    g_string_append(text, " on the right");
  }
  for (int axis = 0; axis < trial->lowering->dimensions; axis++)
    if (line_reads(line, ir_part(trial->x, OP_VECTOR, axis)))
      g_string_append_printf(text, ", %s = %.6g", axis_name(axis), values->at.place[axis]);
  if (line_reads(line, trial->t)) g_string_append_printf(text, ", t = %.6g", values->at.t);
  return text->str;
}
