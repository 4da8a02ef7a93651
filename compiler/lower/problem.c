#include "compiler/lower/problem.h"

#include "compiler/lower/lowering.h"
#include "compiler/support/words.h"
#include "runtime/grid/grid.h"

#include <math.h>

lowering_t lowering_for(diagnostics_t *log, const instance_t *instance) {
  lowering_t lowering = lowering_create(log, instance->equation);
  lowering.problem = &instance->problem->problem;
  lowering.reference = lowering.problem->equation;
  lowering.dimensions = instance->dimensions;
  lowering.axes = instance->axes;
  lowering.instance = instance;
  lowering.initial = instance->initial_file;
  return lowering;
}

static ir_t numbered_fields(lowering_t *lowering, field_role_t role, int count) {
  ir_list_t reads = {0};
  for (int k = 0; k < count; k++) {
    ir_field_t *field = ir_field_create(lowering->graph, "v", role);
    field->slot = k;
    LIST_PUSH(lowering->arena, reads, field->read);
  }
  return ir_list(OP_VECTOR, reads);
}

ir_t profile_place(lowering_t *lowering) {
  return numbered_fields(lowering, FIELD_POSITION, lowering->dimensions);
}

ir_t profile_state(lowering_t *lowering) {
  return numbered_fields(lowering, FIELD_STATE, lowering->equation->equation.unknown_count);
}

static ir_inputs_t inputs_of(const instance_t *instance) {
  return (ir_inputs_t){instance->params, .dx = courant_spacing(&instance->axes[0]),
                       .dy = courant_spacing(&instance->axes[1]),
                       .dz = courant_spacing(&instance->axes[2])};
}

static compiled_profile_t *ready_to_compile(const profile_t *profile, ir_list_t values) {
  compiled_profile_t wanted = {0};
  for (int k = 0; k < values.count; k++) {
    if (!profile->tapes[k]) continue;
    wanted.arena = values.items[k].node->graph->arena;
    wanted.operations += ir_tape_length(profile->tapes[k]);
  }
  if (!wanted.arena) return NULL;
  FOR_EACH (value, values) LIST_PUSH(wanted.arena, wanted.formulas, *value);
  compiled_profile_t *kept = ARENA_NEW(wanted.arena, compiled_profile_t, 1);
  *kept = wanted;
  return kept;
}

profile_t profile_of(const instance_t *instance, ir_list_t values, span_t span) {
  profile_t profile = {.inputs = inputs_of(instance)};
  for (int k = 0; k < values.count; k++) {
    profile.tapes[k] = values.items[k].node ? ir_tape(values.items[k]) : NULL;
    profile.spans[k] = span;
    ir_list_t nodes = values.items[k].node ? ir_nodes_of(values.items[k]) : (ir_list_t){0};
    FOR_EACH (e, nodes) profile.is_tabulated |= ir_is(*e, OP_TABLE);
  }
  profile.compiled = ready_to_compile(&profile, values);
  return profile;
}

typedef struct {
  double place[AXIS_COUNT];
  const double *state;
} point_t;

static double read_point(const void *context, const ir_field_t *field, shift_t shift) {
  const point_t *point = context;
  (void)shift;
  return (field->role == FIELD_POSITION ? point->place : point->state)[field->slot];
}

double profile_at(const profile_t *profile, const courant_place *place, const double *state) {
  const compiled_profile_t *compiled = profile->compiled;
  if (compiled->functions) {
    double values[LIMIT_UNKNOWNS];
    compiled->functions[1 + place->unknown](&compiled->context, place->x, place->y, place->z,
                                            place->t, values);
    return values[place->unknown];
  }
  point_t point = {{place->x, place->y, place->z}, state};
  ir_inputs_t inputs = profile->inputs;
  inputs.t = place->t;
  inputs.read = read_point;
  inputs.context = &point;
  return ir_run(profile->tapes[place->unknown], &inputs);
}

void profile_of_all_at(const profile_t *profile, const courant_place *place, int count,
                       double values[LIMIT_UNKNOWNS]) {
  const compiled_profile_t *compiled = profile->compiled;
  if (compiled->functions) {
    compiled->functions[0](&compiled->context, place->x, place->y, place->z, place->t, values);
    return;
  }
  courant_place each = *place;
  for (each.unknown = 0; each.unknown < count; each.unknown++)
    values[each.unknown] = profile_at(profile, &each, NULL);
}

profile_t lower_member(diagnostics_t *log, const instance_t *instance, int member) {
  lowering_t lowering = lowering_for(log, instance);
  span_t span = instance->equation->equation.members.items[member].name.span;
  ir_t value = equation_member_at(&lowering, member, profile_state(&lowering),
                                  profile_place(&lowering), span);
  if (ir_is_list(value))
    report_error(log, span, "this quantity is a vector, but one number is needed");
  return profile_of(instance, (ir_list_t){(ir_t[]){ir_reduce(OP_ADD, value)}, 1}, span);
}

profile_t lower_field(diagnostics_t *log, const instance_t *instance, int param) {
  lowering_t lowering = lowering_for(log, instance);
  span_t span = instance->equation->parameters.items[param].name.span;
  ir_t value = ir_reduce(OP_ADD, equation_field(&lowering, param, profile_place(&lowering), span));
  return profile_of(instance, (ir_list_t){&value, 1}, span);
}

bool has_source_of(diagnostics_t *log, const instance_t *instance, int unknown) {
  lowering_t lowering = lowering_for(log, instance);
  surroundings_t anywhere = {.x = profile_place(&lowering), .t = ir_leaf(lowering.graph, OP_TIME)};
  ir_t source =
      equation_term(&lowering, TERM_SOURCE, profile_state(&lowering), anywhere, (span_t){0});
  return !ir_equals(ir_part(source, OP_VECTOR, unknown), 0);
}

/* A vector is no number. */
static double number_of(lowering_t *lowering, const ast_expr_t *expr, ir_inputs_t inputs) {
  ir_t value = lower_at(lowering, expr, (ir_t){0}, (ir_t){0});
  return ir_is_list(value) ? NAN : ir_evaluate(value, &inputs);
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

static courant_axis lower_axis(lowering_t *lowering, ir_inputs_t inputs, int along,
                               ptrdiff_t cells) {
  const problem_t *problem = lowering->problem;
  courant_axis axis = {.lower = number_of(lowering, problem->lower[along], inputs),
                       .nodes = problem->nodes};
  axis.upper = number_of(lowering, problem->upper[along], inputs);
  if (!(axis.lower < axis.upper && isfinite(axis.upper - axis.lower)))
    report_error(lowering->log, span_join(problem->lower[along]->span, problem->upper[along]->span),
                 "a domain runs from a lower to a higher number, but this is %g .. %g", axis.lower,
                 axis.upper);
  double count = cells ? (double)cells : number_of(lowering, problem->cells[along], inputs);
  bool countable = count >= 1 && count <= (double)COURANT_MOST_CELLS && count == floor(count);
  require(lowering, countable, problem->cells[along], count,
          "the number of cells is a whole number from 1 up");
  axis.cells = countable ? (ptrdiff_t)count : 1;
  return axis;
}

/* Rounding may move an end a little; the ends of the axis are then kept exactly. */
static void stretch_axis(lowering_t *lowering, instance_t *instance) {
  courant_axis *axis = instance->axes;
  const ast_expr_t *stretch = lowering->problem->stretch;
  ir_t stretched = lower_at(lowering, stretch, profile_place(lowering), (ir_t){0});
  if (ir_is_list(stretched)) {
    report_error(lowering->log, stretch->span, "this is a vector, but one number is needed here");
    return;
  }
  profile_t map = profile_of(instance, (ir_list_t){&stretched, 1}, stretch->span);
  double slack = 1e-12 * (fabs(axis->lower) + fabs(axis->upper));
  double lower = profile_at(&map, &(courant_place){.x = axis->lower}, NULL),
         upper = profile_at(&map, &(courant_place){.x = axis->upper}, NULL);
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
    positions[i] = axis->nodes && (i == 0 || i == axis->cells)
                       ? x
                       : profile_at(&map, &(courant_place){.x = x}, NULL);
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

static void lower_grid(lowering_t *lowering, overrides_t overrides, instance_t *instance) {
  span_t name = instance->problem->syntax->name.span;
  int given = (overrides.cells[0] > 0) + (overrides.cells[1] > 0) + (overrides.cells[2] > 0);
  if (given > 1 && given != instance->dimensions)
    report_error(lowering->log, name, "this problem has %d dimension%s, but cells are given for %d",
                 instance->dimensions, plural(instance->dimensions), given);
  double cells = 1;
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    instance->axes[axis] = axis < instance->dimensions
                               ? lower_axis(lowering, (ir_inputs_t){.params = instance->params},
                                            axis, overrides.cells[given > 1 ? axis : 0])
                               : (courant_axis){.cells = 1};
    cells *= (double)instance->axes[axis].cells;
  }
  if (cells > (double)COURANT_MOST_CELLS)
    report_error(lowering->log, name, "%.3g cells are more than memory can hold", cells);
}

/* Each unknown's profile is blamed on its own line, if it has one. */
static profile_t state_profile(const instance_t *instance, ast_list_t pairs, ir_list_t values) {
  profile_t profile =
      profile_of(instance, values, pairs.items ? pairs.items[0]->span : (span_t){0});
  FOR_EACH (pair, pairs) {
    int member = equation_member(&instance->equation->equation, (*pair)->args.items[0]->name.text);
    if (member < values.count) profile.spans[member] = (*pair)->args.items[1]->span;
  }
  return profile;
}

profile_t lower_named_state(diagnostics_t *log, const instance_t *instance, ast_list_t pairs) {
  lowering_t lowering = lowering_for(log, instance);
  ir_t x = profile_place(&lowering);
  return state_profile(instance, pairs,
                       lower_state_lines(&lowering, pairs, x, lowering_zero(&lowering)));
}

instance_t *lower_problem(diagnostics_t *log, const declaration_t *problem, overrides_t overrides) {
  int errors = log->errors;
  const problem_t *settings = &problem->problem;
  instance_t *instance = ARENA_NEW(log->arena, instance_t, 1);
  instance->problem = problem;
  instance->initial_file = overrides.initial;
  instance->equation = referenced_declaration(settings->equation);
  instance->dimensions = settings->dimensions;
  instance->params = lower_params(log, instance->equation, settings->equation, overrides.params);
  if (log->errors > errors || !has_all_params(log, instance)) return NULL;

  lowering_t lowering = lowering_for(log, instance);
  lower_grid(&lowering, overrides, instance);
  if (log->errors > errors) return NULL;
  for (int axis = 0; axis < instance->dimensions; axis++) {
    instance->axes[axis].left = lower_boundary(&lowering, instance, axis, 0);
    instance->axes[axis].right = lower_boundary(&lowering, instance, axis, 1);
  }
  if (settings->stretch) stretch_axis(&lowering, instance);
  lower_times(&lowering, inputs_of(instance), overrides, instance);
  ir_t x = profile_place(&lowering), t = ir_leaf(lowering.graph, OP_TIME);
  if (!overrides.has_state)
    instance->initial = state_profile(
        instance, settings->initial,
        ir_parts(lower_whole_state(&lowering, true, x, t, problem->syntax->name.span), OP_VECTOR));
  instance->exact =
      state_profile(instance, settings->exact, lower_state_lines(&lowering, settings->exact, x, t));
  return log->errors == errors ? instance : NULL;
}
