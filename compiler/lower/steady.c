#include "compiler/lower/steady.h"

#include "compiler/ir/derive.h"
#include "compiler/lower/lowering.h"
#include "compiler/support/dense.h"

#include <math.h>

enum { MOST_ITERATIONS = 60 };

/* Newton's method doubles the digits, so one more step after this leaves only rounding. */
static const double SMALL_STEP = 1e-9;

/* The variables of a family's tapes. The state has derivatives along each axis. */
typedef struct {
  double state[LIMIT_UNKNOWNS];
  double derivatives[2][AXIS_COUNT][LIMIT_UNKNOWNS]; /* the first and the second */
  double place[AXIS_COUNT];
} values_t;

struct steady_family {
  const ast_statement_t *line;
  int count, dimensions;
  values_t values;
  ir_inputs_t inputs;
  ir_tape_t *items;                      /* G, the columns of dG/du, and whether u is admissible */
  ir_tape_t *derivatives[2][AXIS_COUNT]; /* of G along the state, in which it is constant */
  ir_tape_t *imbalance;                  /* the rates, and then their sizes */
};

typedef struct {
  ir_t state, derivatives[2][AXIS_COUNT], x;
} variables_t;

static double read_value(const void *values, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return ((const double *)values)[field->slot];
}

static ir_t variables_for(lowering_t *lowering, const steady_family_t *family, const double *first,
                          int count) {
  ir_list_t parts = {0};
  for (int k = 0; k < count; k++) {
    ir_t variable = lowering_variable(lowering);
    variable.node->field->slot = k + (int)(first - (const double *)&family->values);
    LIST_PUSH(lowering->arena, parts, variable);
  }
  return ir_list(OP_VECTOR, parts);
}

/* The terms of the chain rule for the derivative of `e` along an axis, as a list of waves. */
static ir_t chain_rule(lowering_t *lowering, const variables_t *variables, ir_t e, int axis) {
  ir_list_t terms = {0};
  LIST_PUSH(lowering->arena, terms, ir_derive(e, ir_part(variables->x, OP_VECTOR, axis)));
  for (int order = 0; order < 2; order++) {
    ir_t by = order == 0 ? variables->state : variables->derivatives[0][axis];
    for (int k = 0; k < ir_part_count(by, OP_VECTOR); k++)
      LIST_PUSH(lowering->arena, terms,
                ir_mul(ir_derive(e, ir_part(by, OP_VECTOR, k)),
                       ir_part(variables->derivatives[order][axis], OP_VECTOR, k)));
  }
  return ir_list(OP_WAVES, terms);
}

static ir_t lower_items(lowering_t *lowering, const variables_t *variables,
                        const ast_statement_t *line) {
  ir_list_t items = {0};
  FOR_EACH (item, line->items) {
    ast_list_t sides = (*item)->kind == AST_PAIR ? (*item)->args : (ast_list_t){item, 1};
    ir_t difference = {0};
    FOR_EACH (side, sides) {
      ir_t value = equation_line(lowering, *side, variables->state,
                                 (surroundings_t){.x = variables->x}, (*side)->span);
      if (ir_is_list(value)) {
        report_error(lowering->log, (*side)->span,
                     "this is a vector, but one number is needed here");
        report_help(lowering->log, "make each of its parts an item of the line");
        value = lowering_zero(lowering);
      }
      difference = difference.node ? ir_sub(difference, value) : value;
    }
    LIST_PUSH(lowering->arena, items, difference);
  }
  return ir_list(OP_VECTOR, items);
}

static ir_tape_t *tape_of_vectors(arena_t *arena, ir_list_t vectors, int count) {
  ir_list_t roots = {0};
  FOR_EACH (vector, vectors)
    for (int k = 0; k < count; k++) LIST_PUSH(arena, roots, ir_part(*vector, OP_VECTOR, k));
  return ir_tape_of_all(roots);
}

/* u_t = source - (flux - diffusivity u_x)_x, summed over the axes. */
static ir_tape_t *lower_imbalance(lowering_t *lowering, const variables_t *variables, int count,
                                  span_t where) {
  surroundings_t here = {.x = variables->x, .t = ir_leaf(lowering->graph, OP_TIME)};
  ir_t rates = equation_term(lowering, TERM_SOURCE, variables->state, here, where),
       sizes = ir_abs(rates),
       diffusivity = equation_term(lowering, TERM_DIFFUSIVITY, variables->state, here, where);
  for (; here.axis < lowering->dimensions; here.axis++) {
    ir_t flux = ir_sub(equation_term(lowering, TERM_FLUX, variables->state, here, where),
                       ir_mul(diffusivity, variables->derivatives[0][here.axis]));
    ir_t terms = chain_rule(lowering, variables, flux, here.axis);
    rates = ir_sub(rates, ir_reduce(OP_ADD, terms));
    sizes = ir_add(sizes, ir_reduce(OP_ADD, ir_abs(terms)));
  }
  return tape_of_vectors(lowering->arena, (ir_list_t){(ir_t[]){rates, sizes}, 2}, count);
}

steady_family_t *lower_steady_family(diagnostics_t *log, steady_setting_t setting,
                                     const ast_statement_t *line) {
  int errors = log->errors, count = line->items.count;
  lowering_t lowering = lowering_create(log, setting.equation);
  lowering.reference = setting.reference;
  lowering.dimensions = setting.dimensions;
  steady_family_t *family = ARENA_NEW(log->arena, steady_family_t, 1);
  *family = (steady_family_t){line, count, setting.dimensions,
                              .inputs = {setting.params, .read = read_value}};
  values_t *values = &family->values;
  family->inputs.context = values;
  variables_t variables = {variables_for(&lowering, family, values->state, count),
                           .x =
                               variables_for(&lowering, family, values->place, setting.dimensions)};
  ir_t items = lower_items(&lowering, &variables, line);
  ir_list_t vectors = {0};
  LIST_PUSH(log->arena, vectors, items);
  for (int k = 0; k < count; k++)
    LIST_PUSH(log->arena, vectors, ir_derive(items, ir_part(variables.state, OP_VECTOR, k)));
  LIST_PUSH(log->arena, vectors, equation_admits(&lowering, variables.state, variables.x));
  family->items = tape_of_vectors(log->arena, vectors, count);
  for (int axis = 0; axis < setting.dimensions; axis++) {
    for (int order = 0; order < 2; order++)
      variables.derivatives[order][axis] =
          variables_for(&lowering, family, values->derivatives[order][axis], count);
    ir_t derivative = items;
    for (int order = 0; order < 2; order++) {
      derivative = ir_reduce(OP_ADD, chain_rule(&lowering, &variables, derivative, axis));
      family->derivatives[order][axis] = ir_tape_of_all(ir_parts(derivative, OP_VECTOR));
    }
  }
  family->imbalance = lower_imbalance(&lowering, &variables, count, line->span);
  return log->errors == errors ? family : NULL;
}

/* Runs the tape of the items, and returns dG/du. */
static dense_matrix_t evaluate_at(steady_family_t *family, const steady_state_t *member) {
  family->values = (values_t){.place = {member->place.x, member->place.y, member->place.z}};
  family->inputs.t = member->place.t;
  for (int k = 0; k < family->count; k++) family->values.state[k] = member->state.values[k];
  ir_run(family->items, &family->inputs);
  dense_matrix_t jacobian = {.size = family->count};
  for (int row = 0; row < family->count; row++)
    for (int k = 0; k < family->count; k++)
      jacobian.at[row][k] = ir_result(family->items, (k + 1) * family->count + row);
  return jacobian;
}

/* An unknown that should be zero is measured against the others. */
static bool is_small(const double *step, const double *state, int count) {
  double largest = 0;
  for (int k = 0; k < count; k++) largest = fmax(largest, fabs(state[k]));
  for (int k = 0; k < count; k++)
    if (fabs(step[k]) > SMALL_STEP * fmax(fabs(state[k]), 1e-6 * largest)) return false;
  return true;
}

bool steady_move(steady_family_t *family, steady_state_t *member, courant_place place) {
  int count = family->count;
  double *state = member->state.values, last_step[LIMIT_UNKNOWNS] = {0};
  member->place = place;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    dense_matrix_t jacobian = evaluate_at(family, member);
    double step[LIMIT_UNKNOWNS];
    for (int k = 0; k < count; k++) step[k] = member->constants[k] - ir_result(family->items, k);
    int branch = dense_solve(jacobian, step);
    if (branch == 0 && iteration == 0) return false;
    /* A step that has left the domain of some item is halved. */
    for (int k = 0; k < count; k++) {
      last_step[k] = branch == 0 ? last_step[k] / 2 : step[k];
      state[k] += branch == 0 ? -last_step[k] : step[k];
    }
    if (branch == 0 || !is_small(step, state, count)) continue;
    if (member->branch == 0) member->branch = branch;
    evaluate_at(family, member);
    return member->branch == branch && ir_result(family->items, (count + 1) * count) != 0;
  }
  return false;
}

bool steady_through(steady_family_t *family, courant_place place, state_t seed,
                    steady_state_t *member) {
  *member = (steady_state_t){.place = place, .state = seed};
  evaluate_at(family, member);
  for (int k = 0; k < family->count; k++)
    if (family->line->items.items[k]->kind != AST_PAIR)
      member->constants[k] = ir_result(family->items, k);
  return steady_move(family, member, place);
}

/* Each derivative of G is dG/du times that of the state, plus terms of lower order, and is zero. */
imbalance_t steady_imbalance(steady_family_t *family, const steady_state_t *member) {
  int count = family->count;
  dense_matrix_t jacobian = evaluate_at(family, member);
  for (int axis = 0; axis < family->dimensions; axis++) {
    for (int order = 0; order < 2; order++) {
      ir_tape_t *tape = family->derivatives[order][axis];
      double *derivative = family->values.derivatives[order][axis];
      ir_run(tape, &family->inputs);
      for (int k = 0; k < count; k++) derivative[k] = -ir_result(tape, k);
      if (dense_solve(jacobian, derivative) == 0) derivative[0] = NAN;
    }
  }
  ir_run(family->imbalance, &family->inputs);
  ir_estimate_errors(family->imbalance);
  imbalance_t imbalance = {0};
  for (int k = 0; k < count; k++) {
    imbalance.rates[k] = ir_result(family->imbalance, k);
    imbalance.sizes[k] = ir_result(family->imbalance, count + k);
    imbalance.errors[k] = ir_error(family->imbalance, k);
  }
  return imbalance;
}
