/* Every operation y = f(a, b, ...) obeys the chain rule y' = f_a a' + f_b b' + ..., which gives
 * each coefficient of y from those of its operands and from lower ones of its partial derivatives.
 * These are IR too, so one rule serves all operations. A coefficient is found when it is needed. */
#include "compiler/lower/taylor.h"

#include "compiler/ir/derive.h"
#include "compiler/lower/lowering.h"

#include <math.h>

enum { TIME = AXIS_COUNT, VARIABLE_COUNT, HIGHEST_DEGREE = 14 };

/* The work grows steeply with the degree in several dimensions. */
static const int DEGREES[AXIS_COUNT] = {HIGHEST_DEGREE, 9, 8};

struct expander {
  const instance_t *instance;
  ir_t flux[AXIS_COUNT], source, diffusivity; /* a flux that the equation lacks has no node */
  ir_t variable;
  ir_table_t partials; /* node -> ir_t *, one for each operand */
};

/* The powers of x, y, z and t in one term. */
typedef struct {
  int of[VARIABLE_COUNT];
} powers_t;

typedef struct jet {
  ir_t e;      /* no node for an unknown */
  int unknown; /* if it is one */
  bool is_constant;
  struct jet **operands, **partials;
  double *coefficients;
  bool *known;
} jet_t;

struct taylor_series {
  arena_t *arena;
  expander_t *expander;
  const sine_data_t *data;
  ir_inputs_t inputs;
  int degree;
  int time_weight; /* with diffusion, a power of t counts as two of x */
  int strides[VARIABLE_COUNT], size;
  ir_table_t jets; /* node -> jet_t * */
  jet_t *unknowns[LIMIT_UNKNOWNS];
  LIST(powers_t) terms; /* all up to the degree */
};

expander_t *expander_create(arena_t *arena, const instance_t *instance) {
  lowering_t lowering = lowering_for(diagnostics_create(arena), instance);
  ir_t state = profile_state(&lowering);
  surroundings_t here = {.x = profile_place(&lowering), .t = ir_leaf(lowering.graph, OP_TIME)};
  expander_t *expander = ARENA_NEW(arena, expander_t, 1);
  *expander = (expander_t){instance, .variable = lowering_variable(&lowering),
                           .partials = IR_TABLE(arena, ir_t *)};
  expander->source = equation_term(&lowering, TERM_SOURCE, state, here, (span_t){0});
  expander->diffusivity = equation_term(&lowering, TERM_DIFFUSIVITY, state, here, (span_t){0});
  for (; here.axis < instance->dimensions; here.axis++) {
    lowering.here.axis = here.axis;
    if (instance->equation->equation.along[here.axis][LINE_FLUX])
      expander->flux[here.axis] = equation_term(&lowering, TERM_FLUX, state, here, (span_t){0});
  }
  return expander;
}

/* Those of a quotient are written so that their own bring in nothing new. */
static ir_t find_partial(const expander_t *expander, ir_t e, int k) {
  if (ir_is(e, OP_DIV)) {
    ir_t inverse = ir_intern(OP_DIV, 2, (ir_t[]){ir_integer(e, 1), ir_operand(e, 1)});
    return k == 0 ? inverse : ir_neg(ir_intern(OP_MUL, 2, (ir_t[]){e, inverse}));
  }
  ir_t *operands = ARENA_NEW(e.node->graph->arena, ir_t, e.node->arity);
  for (int j = 0; j < e.node->arity; j++)
    operands[j] = j == k ? expander->variable : ir_operand(e, j);
  return ir_substitute(
      ir_derive(ir_intern(e.node->op, e.node->arity, operands), expander->variable),
      expander->variable, ir_operand(e, k));
}

static ir_t partial_of(expander_t *expander, ir_t e, int k) {
  ir_t **partials = ir_entry(&expander->partials, e);
  if (!*partials) *partials = ARENA_NEW(e.node->graph->arena, ir_t, e.node->arity);
  if (!(*partials)[k].node) (*partials)[k] = find_partial(expander, e, k);
  return (*partials)[k];
}

static jet_t *jet_create(const taylor_series_t *series, ir_t e, double value, bool is_constant) {
  int size = is_constant ? 1 : series->size;
  jet_t *jet = ARENA_NEW(series->arena, jet_t, 1);
  *jet =
      (jet_t){e, .is_constant = is_constant, .coefficients = ARENA_NEW(series->arena, double, size),
              .known = ARENA_NEW(series->arena, bool, size)};
  jet->coefficients[0] = value;
  jet->known[0] = true;
  return jet;
}

static double read_centre(const void *context, const ir_field_t *field, shift_t shift) {
  const sine_data_t *data = context;
  (void)shift;
  return (field->role == FIELD_POSITION ? data->centre : data->state.values)[field->slot];
}

static jet_t *jet_of(taylor_series_t *series, ir_t e);

static jet_t *jet_of_leaf(const taylor_series_t *series, ir_t e) {
  const ir_field_t *field = e.node->field;
  if (field && field->role != FIELD_POSITION) return series->unknowns[field->slot];
  bool is_constant = !field && !ir_is(e, OP_TIME);
  jet_t *jet = jet_create(series, e, ir_evaluate(e, &series->inputs), is_constant);
  if (!is_constant) jet->coefficients[series->strides[field ? field->slot : TIME]] = 1;
  return jet;
}

static jet_t *jet_of_operation(taylor_series_t *series, ir_t e) {
  if (ir_is(e, OP_TWO_FORMS)) return jet_of(series, ir_operand(e, 0));
  if (ir_is(e, OP_SELECT))
    return jet_of(series, ir_operand(e, jet_of(series, ir_operand(e, 0))->coefficients[0] ? 1 : 2));
  int arity = e.node->arity;
  jet_t **operands = ARENA_NEW(series->arena, jet_t *, arity);
  double *values = ARENA_NEW(series->arena, double, arity);
  bool is_constant = true;
  for (int k = 0; k < arity; k++) {
    operands[k] = jet_of(series, ir_operand(e, k));
    values[k] = operands[k]->coefficients[0];
    is_constant &= operands[k]->is_constant;
  }
  jet_t *jet = jet_create(series, e,
                          ir_is(e, OP_TABLE) ? ir_evaluate(e, &series->inputs)
                                             : ir_apply(e.node->op, values, arity),
                          is_constant || ir_is_condition(e));
  jet->operands = operands;
  jet->partials = ARENA_NEW(series->arena, jet_t *, arity);
  return jet;
}

static jet_t *jet_of(taylor_series_t *series, ir_t e) {
  e = ir_unshifted(e);
  jet_t **known = ir_entry(&series->jets, e);
  if (!*known) *known = e.node->arity == 0 ? jet_of_leaf(series, e) : jet_of_operation(series, e);
  return *known;
}

static int index_of(const taylor_series_t *series, powers_t powers) {
  int index = 0;
  for (int v = 0; v < VARIABLE_COUNT; v++) index += powers.of[v] * series->strides[v];
  return index;
}

static double find_coefficient(taylor_series_t *series, jet_t *jet, int index);

static inline double coefficient(taylor_series_t *series, jet_t *jet, int index) {
  if (jet->is_constant) return index == 0 ? jet->coefficients[0] : 0;
  if (!jet->known[index]) {
    jet->coefficients[index] = find_coefficient(series, jet, index);
    jet->known[index] = true;
  }
  return jet->coefficients[index];
}

/* The coefficient of `powers` in factor * v d(jet)/dv, for the variable v. */
static double product_with_slope(taylor_series_t *series, jet_t *factor, jet_t *jet, int v,
                                 powers_t powers) {
  int whole = index_of(series, powers);
  if (factor->is_constant)
    return factor->coefficients[0] == 0
               ? 0
               : factor->coefficients[0] * powers.of[v] * coefficient(series, jet, whole);
  double sum = 0;
  powers_t part = {{0}};
  int *p = part.of;
  for (p[TIME] = v == TIME; p[TIME] <= powers.of[TIME]; p[TIME]++)
    for (p[2] = v == 2; p[2] <= powers.of[2]; p[2]++)
      for (p[1] = v == 1; p[1] <= powers.of[1]; p[1]++) {
        p[0] = v == 0;
        for (int index = index_of(series, part); p[0] <= powers.of[0]; p[0]++, index++)
          sum +=
              p[v] * coefficient(series, jet, index) * coefficient(series, factor, whole - index);
      }
  return sum;
}

static double initial_coefficient(const sine_data_t *data, int unknown, powers_t powers) {
  double product = data->heights[unknown];
  int degree = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    for (int n = 1; n <= powers.of[axis]; n++, degree++)
      product *= data->numbers[unknown][axis] / n;
  return product * sin(data->phases[unknown] + degree * G_PI_2);
}

/* Of u_t = R - f_x + (D u_x)_x + ... */
static double rate_coefficient(taylor_series_t *series, int unknown, powers_t powers) {
  const expander_t *expander = series->expander;
  jet_t *diffusivity = jet_of(series, ir_part(expander->diffusivity, OP_VECTOR, unknown));
  double sum = coefficient(series, jet_of(series, ir_part(expander->source, OP_VECTOR, unknown)),
                           index_of(series, powers));
  for (int axis = 0; axis < expander->instance->dimensions; axis++) {
    powers_t raised = powers;
    int power = ++raised.of[axis];
    if (expander->flux[axis].node)
      sum -= power * coefficient(series,
                                 jet_of(series, ir_part(expander->flux[axis], OP_VECTOR, unknown)),
                                 index_of(series, raised));
    raised.of[axis]++;
    if (series->time_weight == 2)
      sum +=
          power * product_with_slope(series, diffusivity, series->unknowns[unknown], axis, raised);
  }
  return sum;
}

static double find_coefficient(taylor_series_t *series, jet_t *jet, int index) {
  if (jet->e.node && jet->e.node->arity == 0) return jet->coefficients[index];
  powers_t powers = {{0}};
  int v = TIME; /* the variable with the lowest power, which makes for the fewest products */
  for (int w = TIME, rest = index; w >= 0; w--) {
    if (series->strides[w] == 0) continue;
    powers.of[w] = rest / series->strides[w];
    rest %= series->strides[w];
    if (powers.of[v] == 0 || (powers.of[w] > 0 && powers.of[w] < powers.of[v])) v = w;
  }
  if (!jet->e.node) {
    int power = powers.of[TIME]--;
    return power == 0 ? initial_coefficient(series->data, jet->unknown, powers)
                      : rate_coefficient(series, jet->unknown, powers) / power;
  }
  double sum = 0;
  for (int k = 0; k < jet->e.node->arity; k++) {
    if (jet->operands[k]->is_constant) continue;
    if (!jet->partials[k])
      jet->partials[k] = jet_of(series, partial_of(series->expander, jet->e, k));
    sum += product_with_slope(series, jet->partials[k], jet->operands[k], v, powers);
  }
  return sum / powers.of[v];
}

static int degree_of(const taylor_series_t *series, powers_t powers) {
  return powers.of[0] + powers.of[1] + powers.of[2] + series->time_weight * powers.of[TIME];
}

/* Lower powers of t come first, which keeps the recursion shallow. */
static void list_terms(taylor_series_t *series) {
  int dimensions = series->expander->instance->dimensions;
  series->size = 1;
  for (int v = 0; v < VARIABLE_COUNT; v++) {
    if (v >= dimensions && v != TIME) continue;
    series->strides[v] = series->size;
    series->size *= series->degree + 1;
  }
  for (int index = 1; index < series->size; index++) {
    powers_t powers = {{0}};
    for (int v = 0; v < VARIABLE_COUNT; v++)
      if (series->strides[v]) powers.of[v] = index / series->strides[v] % (series->degree + 1);
    if (degree_of(series, powers) <= series->degree)
      LIST_PUSH(series->arena, series->terms, powers);
  }
}

taylor_series_t *expand_solution(arena_t *arena, expander_t *expander, const double *params,
                                 const sine_data_t *data) {
  const instance_t *instance = expander->instance;
  taylor_series_t *series = ARENA_NEW(arena, taylor_series_t, 1);
  *series = (taylor_series_t){arena,
                              expander,
                              data,
                              {params, .read = read_centre, .context = data},
                              DEGREES[instance->dimensions - 1],
                              instance->equation->equation.terms[TERM_DIFFUSIVITY] ? 2 : 1,
                              .jets = IR_TABLE(arena, jet_t *)};
  list_terms(series);
  int unknown_count = instance->equation->equation.unknown_count;
  for (int k = 0; k < unknown_count; k++) {
    series->unknowns[k] = jet_create(series, (ir_t){0}, data->state.values[k], false);
    series->unknowns[k]->unknown = k;
  }
  FOR_EACH (term, series->terms)
    for (int k = 0; k < unknown_count; k++)
      coefficient(series, series->unknowns[k], index_of(series, *term));
  return series;
}

/* The mean of x^n from a to b is that of the products a^j b^(n-j). */
static void means_of_powers(double a, double b, double *means) {
  double sum = 0, power_of_a = 1;
  for (int n = 0; n <= HIGHEST_DEGREE; n++) {
    sum = sum * b + power_of_a;
    power_of_a *= a;
    means[n] = sum / (n + 1);
  }
}

taylor_sum_t sum_series(const taylor_series_t *series, int unknown, const double *offsets,
                        const double *widths, double t) {
  double means[VARIABLE_COUNT][HIGHEST_DEGREE + 1];
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    means_of_powers(offsets[axis] - widths[axis] / 2, offsets[axis] + widths[axis] / 2,
                    means[axis]);
  means_of_powers(t, t, means[TIME]);
  taylor_sum_t sum = {0};
  FOR_EACH (powers, series->terms) {
    double term = series->unknowns[unknown]->coefficients[index_of(series, *powers)];
    for (int v = 0; v < VARIABLE_COUNT; v++) term *= means[v][powers->of[v]];
    sum.change += term;
    if (degree_of(series, *powers) + series->time_weight > series->degree)
      sum.remainder += fabs(term);
  }
  return sum;
}
