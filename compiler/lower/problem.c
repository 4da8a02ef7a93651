#include "compiler/lower/problem.h"

#include "compiler/lower/lowering.h"
#include "runtime/grid.h"

#include <math.h>

static ir_t lower_at(lowering_t *lowering, const ast_expr_t *expr, ir_t x, ir_t t) {
  surroundings_t here = {.x = x, .t = t, .dx = ir_leaf(lowering->graph, OP_DX)};
  return lower_in(lowering, here, NULL, expr);
}

ir_t lower_problem_function(lowering_t *lowering, const ast_expr_t *name, const ir_t *arguments) {
  const problem_t *problem = lowering->problem;
  if (name->meaning->builtin == BUILTIN_INITIAL)
    return lower_at(lowering, problem->initial, arguments[0], lowering_zero(lowering));
  if (name->meaning->builtin == BUILTIN_WRAP) {
    ir_t lower = lower_number(lowering, NULL, problem->lower);
    ir_t length = ir_sub(lower_number(lowering, NULL, problem->upper), lower);
    ir_t turns = ir_unary(OP_FLOOR, ir_div(ir_sub(arguments[0], lower), length));
    return ir_sub(arguments[0], ir_mul(turns, length));
  }
  if (problem->exact) return lower_at(lowering, problem->exact, arguments[0], arguments[1]);
  report_error(lowering->log, name->span, "this problem has no exact solution");
  report_help(lowering->log, "add a line 'exact u = ...'");
  return lowering_zero(lowering);
}

double profile_at(const profile_t *profile, double x, double t) {
  ir_inputs_t inputs = profile->inputs;
  inputs.t = t;
  return ir_run_at(profile->tape, inputs, x);
}

static double boundary_value(void *profile, const courant_place *place) {
  return profile_at(profile, place->x, place->t);
}

static ir_t lower_profile(lowering_t *lowering, const ast_expr_t *expr, ir_inputs_t inputs,
                          profile_t *profile) {
  ir_t x = ir_field_create(lowering->graph, "x", FIELD_POSITION)->read;
  ir_t value = lower_at(lowering, expr, x, ir_leaf(lowering->graph, OP_TIME));
  *profile = (profile_t){ir_tape(value), inputs, expr->span};
  return value;
}

static courant_boundary lower_boundary(lowering_t *lowering, boundary_clause_t clause,
                                       ir_inputs_t inputs, profile_t *profile) {
  courant_boundary boundary = {.rule = clause.rule};
  if (!clause.value) return boundary;
  if (ir_depends(lower_profile(lowering, clause.value, inputs, profile), ON_POSITION | ON_TIME)) {
    boundary.function = boundary_value;
    boundary.context = profile;
    return boundary;
  }
  boundary.value = profile_at(profile, 0, 0);
  if (!isfinite(boundary.value))
    report_error(lowering->log, clause.value->span, "this boundary value is not a finite number");
  return boundary;
}

static double number_of(lowering_t *lowering, const ast_expr_t *expr, ir_inputs_t inputs) {
  return ir_evaluate(lower_at(lowering, expr, (ir_t){0}, (ir_t){0}), &inputs);
}

static void require(lowering_t *lowering, bool holds, const ast_expr_t *expr, double value,
                    const char *demand) {
  if (!holds)
    report_error(lowering->log, expr->span, "%s, but this is %g", demand,
                 isnan(value) ? NAN : value);
}

static double positive_number(lowering_t *lowering, const ast_expr_t *expr, ir_inputs_t inputs,
                              const char *demand) {
  double value = number_of(lowering, expr, inputs);
  require(lowering, value > 0 && isfinite(value), expr, value, demand);
  return value;
}

static courant_axis lower_axis(lowering_t *lowering, ir_inputs_t inputs, ptrdiff_t cells) {
  const problem_t *problem = lowering->problem;
  courant_axis axis = {.lower = number_of(lowering, problem->lower, inputs),
                       .nodes = problem->nodes};
  axis.upper = number_of(lowering, problem->upper, inputs);
  if (!(axis.lower < axis.upper && isfinite(axis.upper - axis.lower)))
    report_error(lowering->log, span_join(problem->lower->span, problem->upper->span),
                 "a domain runs from a lower to a higher number, but this is %g .. %g", axis.lower,
                 axis.upper);
  double count = cells ? (double)cells : number_of(lowering, problem->cells, inputs);
  bool countable = count >= 1 && count <= (double)COURANT_MOST_CELLS && count == floor(count);
  require(lowering, countable, problem->cells, count,
          "the number of cells is a whole number from 1 up");
  axis.cells = countable ? (ptrdiff_t)count : 1;
  return axis;
}

/* Rounding may move an end a little; the ends of the axis are then kept exactly. */
static void stretch_axis(lowering_t *lowering, ir_inputs_t inputs, courant_axis *axis) {
  const ast_expr_t *stretch = lowering->problem->stretch;
  profile_t map;
  lower_profile(lowering, stretch, inputs, &map);
  double slack = 1e-12 * (fabs(axis->lower) + fabs(axis->upper));
  double lower = profile_at(&map, axis->lower, 0), upper = profile_at(&map, axis->upper, 0);
  if (!(fabs(lower - axis->lower) <= slack && fabs(upper - axis->upper) <= slack)) {
    report_error(lowering->log, stretch->span,
                 "a stretch keeps the ends of the domain, but this one gives %g .. %g", lower,
                 upper);
    return;
  }
  ptrdiff_t points = courant_points(axis);
  double *positions = arena_adopt(lowering->arena, g_try_new(double, (gsize)points), g_free);
  if (!positions) {
    report_error(lowering->log, stretch->span, "there is not enough memory for %td positions",
                 points);
    return;
  }
  for (ptrdiff_t i = 0; i < points; i++) {
    double x = courant_position(axis, i);
    positions[i] = axis->nodes && (i == 0 || i == axis->cells) ? x : profile_at(&map, x, 0);
  }
  axis->positions = positions;
  if (!courant_axis_is_valid(axis))
    report_error(lowering->log, stretch->span, "a stretch must rise with x, and this one does not");
}

static void lower_times(lowering_t *lowering, ir_inputs_t inputs, overrides_t overrides,
                        instance_t *instance) {
  const problem_t *problem = lowering->problem;
  instance->until =
      overrides.has_until ? overrides.until : number_of(lowering, problem->until, inputs);
  require(lowering, instance->until >= 0 && isfinite(instance->until), problem->until,
          instance->until, "a run ends at a time from 0 up");
  instance->timing = overrides.timing;
  if (overrides.timing.cfl > 0 || overrides.timing.dt > 0) return;
  if (problem->cfl)
    instance->timing.cfl =
        positive_number(lowering, problem->cfl, inputs, "a Courant number is positive");
  if (problem->dt)
    instance->timing.dt = positive_number(lowering, problem->dt, inputs, "a time step is positive");
}

static bool has_all_params(diagnostics_t *log, const instance_t *instance) {
  for (int k = 0; k < instance->equation->parameters.count; k++) {
    const char *name = instance->equation->parameters.items[k].name.text;
    if (!isnan(instance->params[k])) continue;
    report_error(log, instance->problem->problem.equation->span, "param '%s' has no value", name);
    report_help(log, "write %s(%s = ...), or run with --set %s=VALUE",
                declaration_name(instance->equation), name, name);
    return false;
  }
  return true;
}

instance_t *lower_problem(diagnostics_t *log, const declaration_t *problem, overrides_t overrides) {
  int errors = log->errors;
  const problem_t *settings = &problem->problem;
  instance_t *instance = ARENA_NEW(log->arena, instance_t, 1);
  instance->problem = problem;
  instance->equation = referenced_declaration(settings->equation);
  instance->params = lower_params(log, instance->equation, settings->equation, overrides.params);
  if (log->errors > errors || !has_all_params(log, instance)) return NULL;

  lowering_t lowering = lowering_create(log, instance->equation);
  lowering.problem = settings;
  ir_inputs_t inputs = {.params = instance->params};
  instance->axis = lower_axis(&lowering, inputs, overrides.cells);
  if (log->errors > errors) return NULL;
  inputs.dx = courant_spacing(&instance->axis);
  instance->axis.left = lower_boundary(&lowering, settings->left, inputs, &instance->left);
  instance->axis.right = lower_boundary(&lowering, settings->right, inputs, &instance->right);
  if (settings->stretch) stretch_axis(&lowering, inputs, &instance->axis);
  lower_times(&lowering, inputs, overrides, instance);
  lower_profile(&lowering, settings->initial, inputs, &instance->initial);
  if (settings->exact) lower_profile(&lowering, settings->exact, inputs, &instance->exact);
  return log->errors == errors ? instance : NULL;
}
