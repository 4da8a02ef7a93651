/* Adds the stages that give the right-hand side of an Euler step, and its Jacobian's product.
 *
 *   u_next = u - dt/dx (F[i+1/2] - F[i-1/2])    ->    rhs = -1/dx (F[i+1/2] - F[i-1/2])
 *
 * The step is written out as one expression, and then as a sum of powers of dt. The coefficient of
 * dt is the right-hand side, that of 1 must be u, and all others must vanish. So dt cancels
 * exactly, and u is never subtracted. Assumes a lowered program. Leaves the step as it is. */
#include "compiler/host/host.h"

#include "compiler/algebra/linear_system.h"
#include "compiler/host/telescope.h"

enum { HIGHEST_POWER = 4, POWERS = 2 * HIGHEST_POWER + 1 };

/* The coefficient of dt^k is at HIGHEST_POWER + k, and has no node if it is zero. */
typedef struct {
  bool is_known;
  ir_t of[POWERS];
} series_t;

typedef struct {
  ir_table_t known; /* by unshifted node */
  ir_t obstacle;    /* the first expression that is no such sum */
} expander_t;

static series_t series_of(expander_t *expander, ir_t e);

static ir_t coefficient(const series_t *series, int place, ir_t sibling) {
  return series->of[place].node ? series->of[place] : ir_integer(sibling, 0);
}

static void set(series_t *series, int place, ir_t value) {
  series->of[place] = ir_equals(value, 0) ? (ir_t){0} : value;
}

enum { ANY_PLACE = -1, SEVERAL_PLACES = -2 };

/* The place of the one term that it has, if that agrees with `so_far`. Zero agrees with any. */
static int only_place(const series_t *series, int so_far) {
  for (int k = 0; k < POWERS; k++)
    if (series->of[k].node) so_far = so_far == ANY_PLACE || so_far == k ? k : SEVERAL_PLACES;
  return so_far;
}

static bool multiply(series_t *result, op_t op, const series_t *a, const series_t *b) {
  if (op == OP_DIV && only_place(b, ANY_PLACE) < 0) return false;
  for (int j = 0; j < POWERS; j++) {
    for (int k = 0; k < POWERS; k++) {
      if (!a->of[j].node || !b->of[k].node) continue;
      int place = op == OP_DIV ? j - k + HIGHEST_POWER : j + k - HIGHEST_POWER;
      if (place < 0 || place >= POWERS) return false;
      ir_t term = ir_binary(op, a->of[j], b->of[k]);
      set(result, place, ir_add(coefficient(result, place, term), term));
    }
  }
  return true;
}

/* Since dt is positive, it can leave abs, min and max, and does not change a sign or an order. */
static bool take_out_power(series_t *result, ir_t e, const series_t *a, const series_t *b) {
  op_t op = e.node->op;
  bool forgets_size = op == OP_SIGN || op_compares(op);
  int place = only_place(b, only_place(a, ANY_PLACE));
  if (place == ANY_PLACE) place = HIGHEST_POWER;
  if (place < 0 || !(forgets_size || op == OP_ABS || op == OP_MIN || op == OP_MAX)) return false;
  ir_t operands[] = {coefficient(a, place, e), coefficient(b, place, e)};
  set(result, forgets_size ? HIGHEST_POWER : place, ir_rebuild(e, operands));
  return true;
}

static bool expand_operation(expander_t *expander, series_t *result, ir_t e) {
  series_t *parts = ARENA_NEW(expander->known.arena, series_t, e.node->arity);
  ir_t *operands = ARENA_NEW(expander->known.arena, ir_t, e.node->arity);
  int place = HIGHEST_POWER, last = e.node->arity - 1, exponent = 0;
  for (int k = 0; k <= last; k++) {
    parts[k] = series_of(expander, ir_operand(e, k));
    place = only_place(&parts[k], place);
    operands[k] = coefficient(&parts[k], HIGHEST_POWER, e);
  }
  op_t op = e.node->op;
  if (place == HIGHEST_POWER) {
    set(result, place, ir_rebuild(e, operands));
    return true;
  }
  if (op == OP_MUL || op == OP_DIV) return multiply(result, op, &parts[0], &parts[1]);
  if (op == OP_POW && ir_as_integer(ir_operand(e, 1), &exponent) && exponent == 2)
    return multiply(result, OP_MUL, &parts[0], &parts[0]);
  bool chooses = op == OP_SELECT && only_place(&parts[0], HIGHEST_POWER) == HIGHEST_POWER;
  if (!chooses && op != OP_ADD && op != OP_SUB && op != OP_NEG)
    return take_out_power(result, e, &parts[0], &parts[last]);
  for (place = 0; place < POWERS; place++) {
    for (int k = chooses; k <= last; k++) operands[k] = coefficient(&parts[k], place, e);
    set(result, place, ir_rebuild(e, operands));
  }
  return true;
}

static series_t series_of(expander_t *expander, ir_t e) {
  series_t *known = ir_entry(&expander->known, ir_unshifted(e));
  if (!known->is_known && !expander->obstacle.node) {
    known->is_known = true;
    if (!ir_depends(e, ON_DT))
      set(known, HIGHEST_POWER, ir_unshifted(e));
    else if (ir_is(e, OP_DT))
      set(known, HIGHEST_POWER + 1, ir_integer(e, 1));
    else if (!expand_operation(expander, known, ir_unshifted(e)) && !expander->obstacle.node)
      expander->obstacle = e;
  }
  series_t series = *known;
  for (int k = 0; k < POWERS; k++)
    if (series.of[k].node) series.of[k] = ir_shifted(series.of[k], e.shift);
  return series;
}

/* The step as expressions in u and in the unknowns of some solves. */
typedef struct {
  stages_t solves;
  ir_list_t values;
} formula_t;

static ir_t value_instead(void *values, ir_t original, const ir_t *operands) {
  const ir_t *value = ir_find(values, original);
  return value ? *value : ir_rebuild(original, operands);
}

/* A solve with unknowns of its own, for another phase. They stand in `values` for the old ones. */
static stage_t copy_of_solve(program_t *program, const stage_t *solve, ir_table_t *values) {
  arena_t *arena = program->graph->arena;
  stage_t copy = *solve;
  copy.system = ARENA_NEW(arena, system_t, 1);
  *copy.system = *solve->system;
  copy.outputs = (field_list_t){0};
  FOR_EACH (unknown, solve->outputs) {
    ir_field_t *field = program_add_field(program, (*unknown)->name, FIELD_TEMPORARY);
    field->unknown = (*unknown)->unknown;
    LIST_PUSH(arena, copy.outputs, field);
    *(ir_t *)ir_entry(values, (*unknown)->read) = field->read;
  }
  copy.system->unknowns = copy.outputs;
  copy.system->guesses = ir_rewrite_all(solve->system->guesses, value_instead, values);
  copy.values = ir_rewrite_all(solve->values, value_instead, values);
  return copy;
}

/* One Newton step from the guess is a formula. */
static ir_list_t linearised_solution(const stage_t *solve) {
  ir_list_t values =
      solve_with_jacobian(solve->values, solve->outputs, solve->values, solve->system->span);
  for (int k = 0; k < values.count; k++)
    values.items[k] = ir_sub(solve->outputs.items[k]->read, values.items[k]);
  for (int k = 0; k < values.count; k++)
    values =
        ir_substitute_all(values, solve->outputs.items[k]->read, solve->system->guesses.items[k]);
  return values;
}

/* A patch has no boundary rules, so every inner state can be put in place of its reads. */
static formula_t formula_of_step(program_t *program) {
  arena_t *arena = program->graph->arena;
  ir_table_t known = IR_TABLE(arena, ir_t);
  formula_t formula = {0};
  FOR_EACH (stage, program->stages) {
    if (stage->phase != PHASE_STEP) continue;
    if (stage->system && !stage->system->linearised) {
      LIST_PUSH(arena, formula.solves, copy_of_solve(program, stage, &known));
      continue;
    }
    ir_list_t values = ir_rewrite_all(stage->system ? linearised_solution(stage) : stage->values,
                                      value_instead, &known);
    for (int k = 0; k < values.count; k++)
      *(ir_t *)ir_entry(&known, stage->outputs.items[k]->read) = values.items[k];
  }
  for (int k = 0; k < program->unknown_names.count; k++)
    LIST_PUSH(arena, formula.values,
              *(ir_t *)ir_entry(&known, program_field(program, FIELD_NEXT, k)->read));
  formula.values = ir_computed_forms(formula.values);
  return formula;
}

/* The outermost scheme of which several steps are taken, or NULL. */
static const inner_step_t *repeated_step(const program_t *program) {
  const inner_step_t *repeated = NULL;
  FOR_EACH (step, program->host.facts.steps)
    for (const inner_step_t *earlier = program->host.facts.steps.items; earlier < step; earlier++)
      if (earlier->scheme.source == step->scheme.source &&
          earlier->scheme.begin == step->scheme.begin)
        repeated = step;
  return repeated;
}

static bool refuse(diagnostics_t *log, const program_t *program, const char *reason, span_t where) {
  report_error(log, program_scheme_span(program),
               "--rhs and --jacobian need an Euler step, u + dt * L(u, t), but %s %s",
               program->scheme_text, reason);
  if (where.source) report_note(log, where, "it does so here");
  const inner_step_t *repeated = repeated_step(program);
  if (repeated && repeated->starts_sweep)
    report_help(log, "add up Euler steps along the axes, as in "
                     "step(S, u, dt, along = x) + step(S, u, dt, along = y) - u");
  else if (repeated)
    report_help(log,
                "if it is a Runge-Kutta method, emit its Euler step, '%s', and let the host "
                "take the stages",
                span_text(log->arena, repeated->scheme));
  else
    report_help(log, "use a scheme in which dt only multiplies the change, and leave the order in "
                     "time to the host");
  return false;
}

static bool remembers(const program_t *program) {
  return program_has_phase(program, PHASE_FIRST_STEP) || program_has_phase(program, PHASE_SETUP);
}

/* Where it was written, unless dt reaches it only through an inner state or an argument. */
static span_t place_of_dt(arena_t *arena, ir_t obstacle) {
  span_t origin = obstacle.node->origin;
  bool shows_dt = origin.source && g_regex_match_simple("\\bdt\\b", span_text(arena, origin), 0, 0);
  return shows_dt ? origin : (span_t){0};
}

/* Replaces the step's values by their coefficients of dt. False after an error. */
static bool take_slope_in_dt(diagnostics_t *log, const program_t *program, formula_t *formula) {
  FOR_EACH (solve, formula->solves)
    FOR_EACH (relation, solve->values)
      if (ir_depends(*relation, ON_DT))
        return refuse(log, program, "solves a relation that holds dt", solve->system->span);
  expander_t expander = {.known = IR_TABLE(log->arena, series_t)};
  for (int k = 0; k < formula->values.count; k++) {
    ir_t *value = &formula->values.items[k];
    series_t series = series_of(&expander, *value);
    if (expander.obstacle.node)
      return refuse(log, program, "has dt inside L", place_of_dt(log->arena, expander.obstacle));
    for (int place = POWERS - 1; place >= 0; place--) {
      int power = place - HIGHEST_POWER;
      ir_t wanted =
          power == 0 ? program_field(program, FIELD_STATE, k)->read : ir_integer(*value, 0);
      if (power != 1 && !is_proved_equal(coefficient(&series, place, *value), wanted))
        return refuse(log, program,
                      power > 1 ? "has terms in higher powers of dt"
                                : "changes u even as dt goes to 0",
                      (span_t){0});
    }
    *value = coefficient(&series, HIGHEST_POWER + 1, *value);
  }
  return true;
}

/* The same formula, with solves of its own. */
static formula_t in_phase(program_t *program, formula_t formula, phase_t phase) {
  ir_table_t renamed = IR_TABLE(program->graph->arena, ir_t);
  formula_t copy = {0};
  FOR_EACH (solve, formula.solves) {
    stage_t stage = copy_of_solve(program, solve, &renamed);
    stage.phase = phase;
    LIST_PUSH(program->graph->arena, copy.solves, stage);
    LIST_PUSH(program->graph->arena, program->stages, stage);
  }
  copy.values = ir_rewrite_all(formula.values, value_instead, &renamed);
  return copy;
}

bool add_rhs(diagnostics_t *log, program_t *program) {
  if (remembers(program)) return refuse(log, program, "remembers earlier steps", (span_t){0});
  formula_t formula = formula_of_step(program);
  if (!take_slope_in_dt(log, program, &formula)) return false;
  stage_t rhs = {STAGE_UPDATE, PHASE_RHS,
                 add_host_array(program, "rhs", "du/dt at the state u", FIELD_RESULT),
                 .values = in_phase(program, formula, PHASE_RHS).values};
  LIST_PUSH(log->arena, program->stages, rhs);
  if (!program->host.features.jacobian) return true;
  formula = in_phase(program, formula, PHASE_JACOBIAN);
  add_jacobian_product(program, formula.solves, formula.values);
  return true;
}
