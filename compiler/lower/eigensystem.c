/* What a system says of its waves and walls in; out, errors where its flux contradicts that. The
 * waves are tried at seeded states that the equation admits. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"
#include "compiler/support/limits.h"

#include <math.h>

enum { STATES_DRAWN = 200, STATES_TRIED = 6, SEED = 1981 };

/* Far above rounding, and far below any misprint. */
static const double TOLERANCE = 1e-7;

/* Two states, whose variables have slots from 0, and a place. */
typedef struct {
  lowering_t *lowering;
  int count;
  ir_t left, right, x;
  double values[2 * LIMIT_UNKNOWNS];
  ir_inputs_t inputs;
  ir_table_t tapes;
} trial_t;

static double read_value(const void *values, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return ((const double *)values)[field->slot];
}

static double number(trial_t *trial, ir_t e) {
  ir_tape_t **tape = ir_entry(&trial->tapes, e);
  if (!*tape) *tape = ir_tape(e);
  return ir_run(*tape, &trial->inputs);
}

static ir_t numbered_state(lowering_t *lowering, int first) {
  ir_t state = variable_state(lowering);
  for (int k = 0; k < ir_part_count(state, OP_VECTOR); k++)
    ir_part(state, OP_VECTOR, k).node->field->slot = first + k;
  return state;
}

static ir_t product(ir_list_t columns, ir_t vector) {
  return ir_reduce(
      OP_ADD, ir_mul(ir_list(OP_WAVES, columns), ir_list(OP_WAVES, ir_parts(vector, OP_VECTOR))));
}

/* Two sides that must be equal, the size of their terms, and what to say if they are not. */
typedef struct {
  ir_t left, right, size;
  const ast_expr_t *line;
  const char *fault;
} demand_t;
typedef LIST(demand_t) demands_t;

static ir_t size_of(ir_t vector) { return ir_reduce(OP_ADD, ir_reduce(OP_ADD, ir_abs(vector))); }

/* The traces of the Jacobian's powers are the sums of those of its eigenvalues. */
static void demand_speeds(trial_t *trial, demands_t *demands, ir_list_t jacobian, ir_t speeds,
                          const ast_expr_t *line) {
  arena_t *arena = trial->lowering->arena;
  ir_list_t power = ir_parts(ir_list(OP_WAVES, jacobian), OP_WAVES);
  ir_t powers = speeds, size = size_of(ir_list(OP_WAVES, jacobian)), zero = ir_integer(speeds, 0);
  for (int k = 0; k < trial->count; k++, powers = ir_mul(powers, speeds)) {
    ir_t trace = zero;
    for (int j = 0; j < trial->count; j++)
      trace = ir_add(trace, ir_part(power.items[j], OP_VECTOR, j));
    LIST_PUSH(arena, *demands,
              (demand_t){trace, ir_reduce(OP_ADD, powers),
                         ir_add(size_of(powers), size_of(ir_list(OP_WAVES, power))), line,
                         "these are not the eigenvalues of the flux's Jacobian"});
    FOR_EACH (column, power) *column = product(jacobian, *column);
  }
  for (int k = 1; k < trial->count; k++)
    LIST_PUSH(arena, *demands,
              (demand_t){ir_min(zero, ir_sub(ir_part(speeds, OP_WAVES, k),
                                             ir_part(speeds, OP_WAVES, k - 1))),
                         zero, size, line, "these are not in rising order"});
}

static void demand_along_axis(trial_t *trial, demands_t *demands) {
  lowering_t *lowering = trial->lowering;
  const equation_t *equation = &lowering->equation->equation;
  const ast_expr_t *const *lines = equation->along[lowering->here.axis];
  if (!lines[LINE_FLUX]) return;
  span_t where = lines[LINE_FLUX]->span;
  ir_list_t jacobian = flux_jacobian(lowering, trial->left, trial->x, where);
  if (lines[LINE_SPEEDS])
    demand_speeds(trial, demands, jacobian, speeds_at(lowering, trial->left, trial->x, where),
                  lines[LINE_SPEEDS]);
  for (int k = 0; lines[LINE_EIGENVECTORS] && k < trial->count; k++) {
    ir_t vector = ir_part(eigenvectors_at(lowering, trial->left, trial->x, where), OP_WAVES, k);
    ir_t speed = ir_part(speeds_at(lowering, trial->left, trial->x, lines[LINE_EIGENVECTORS]->span),
                         OP_WAVES, k);
    LIST_PUSH(
        lowering->arena, *demands,
        (demand_t){
            product(jacobian, vector), ir_mul(speed, vector),
            ir_mul(size_of(ir_list(OP_WAVES, jacobian)), size_of(vector)), lines[LINE_EIGENVECTORS],
            arena_printf(lowering->arena,
                         "vector %d is not an eigenvector of the flux's Jacobian for speed %d",
                         k + 1, k + 1)});
  }
  if (!equation->average || flux_varies_with_place(lowering)) return;
  surroundings_t there = {.x = trial->x, .axis = lowering->here.axis};
  ir_t from = equation_term(lowering, TERM_FLUX, trial->left, there, where),
       to = equation_term(lowering, TERM_FLUX, trial->right, there, where);
  jacobian = flux_jacobian(lowering, average_of(lowering, trial->left, trial->right, where),
                           trial->x, where);
  LIST_PUSH(
      lowering->arena, *demands,
      (demand_t){
          product(jacobian, ir_sub(trial->right, trial->left)), ir_sub(to, from),
          ir_add(size_of(from), size_of(to)), equation->average,
          "at this average the Jacobian does not take the jump of the state to that of the flux"});
}

static bool draw_state(trial_t *trial, GRand *random, ir_t admitted, double *values) {
  for (int draw = 0; draw < STATES_DRAWN; draw++) {
    for (int k = 0; k < trial->count; k++)
      values[k] =
          exp2(g_rand_double_range(random, -2, 2)) * (g_rand_int_range(random, 0, 4) ? 1 : -1);
    if (number(trial, admitted) != 0) return true;
  }
  return false;
}

static ir_t admitted(trial_t *trial, ir_t state) {
  ir_t all = ir_integer(state, 1);
  FOR_EACH (condition, trial->lowering->equation->equation.admissible)
    all = ir_binary(
        OP_AND, all,
        ir_reduce(OP_AND, equation_line(trial->lowering, *condition, state,
                                        (surroundings_t){.x = trial->x}, (*condition)->span)));
  return all;
}

/* A state at which something is not a number says nothing. */
static bool is_met(trial_t *trial, const demand_t *demand) {
  double misfit = number(trial, size_of(ir_sub(demand->left, demand->right)));
  if (!(misfit > TOLERANCE * number(trial, demand->size))) return true;
  GString *state = arena_string(trial->lowering->arena);
  for (int k = 0; k < trial->count; k++)
    g_string_append_printf(state, "%s%s = %.4g", k ? ", " : "",
                           trial->lowering->equation->equation.members.items[k].name.text,
                           trial->values[k]);
  report_error(trial->lowering->log, demand->line->span, "%s", demand->fault);
  report_detail(
      trial->lowering->log, "evidence",
      arena_printf(trial->lowering->arena, "at %s it is out by %.3g", state->str, misfit));
  return false;
}

void verify_eigensystem(lowering_t *lowering, const double *given_params) {
  int count = lowering->equation->equation.unknown_count, errors = lowering->log->errors;
  if (count == 1) return;
  double *params = ARENA_NEW(lowering->arena, double, lowering->equation->parameters.count);
  for (int k = 0; k < lowering->equation->parameters.count; k++)
    params[k] = isnan(given_params[k]) ? 1.3 + k / 7.0 : given_params[k];
  ir_list_t place = {0};
  while (place.count < lowering->dimensions)
    LIST_PUSH(lowering->arena, place, ir_fraction(lowering->graph, 3, 7));
  trial_t trial = {lowering,
                   count,
                   numbered_state(lowering, 0),
                   numbered_state(lowering, count),
                   ir_list(OP_VECTOR, place),
                   .tapes = IR_TABLE(lowering->arena, ir_tape_t *)};
  trial.inputs = (ir_inputs_t){params, .read = read_value, .context = trial.values};
  demands_t demands = {0};
  for (lowering->here.axis = 0; lowering->here.axis < lowering->dimensions; lowering->here.axis++)
    demand_along_axis(&trial, &demands);
  ir_t left_admitted = admitted(&trial, trial.left), right_admitted = admitted(&trial, trial.right);
  GRand *random =
      arena_adopt(lowering->arena, g_rand_new_with_seed(SEED), (GDestroyNotify)g_rand_free);
  for (int k = 0; k < STATES_TRIED && lowering->log->errors == errors; k++) {
    if (!draw_state(&trial, random, left_admitted, trial.values) ||
        !draw_state(&trial, random, right_admitted, trial.values + count))
      return;
    FOR_EACH (demand, demands)
      if (!is_met(&trial, demand)) break;
  }
}

void find_reflections(lowering_t *lowering) {
  ir_t state = variable_state(lowering);
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    const ast_expr_t *line = lowering->equation->equation.along[axis][LINE_WALL];
    ir_t mirrored =
        line ? as_state(lowering,
                        equation_line(lowering, line, state, (surroundings_t){0}, line->span),
                        line->span)
             : lowering_zero(lowering);
    for (int k = 0; k < lowering->equation->equation.unknown_count; k++) {
      ir_t before = ir_part(state, OP_VECTOR, k), after = ir_part(mirrored, OP_VECTOR, k);
      int sign = ir_same(after, before) - ir_same(after, ir_neg(before));
      LIST_PUSH(lowering->arena, lowering->program->reflections, sign);
      if (sign != 0 || !line) continue;
      report_error(lowering->log, line->span, "a wall keeps or negates each unknown");
      report_help(lowering->log, "list them in their order, as in 'wall = h, -q'");
    }
  }
}
