/* An equation in; out, the stages by which the runtime chooses a step and judges its result. Along
 * y and z they are scaled to cells of width dx. */
#include "compiler/algebra/linear_system.h"
#include "compiler/lower/lowering.h"

static void add_measure(lowering_t *lowering, stage_kind_t kind, ir_t value) {
  ir_field_t *measure = program_field(lowering->program, FIELD_SCRATCH, 0);
  if (value.node) add_stage(lowering, stage_of(kind, PHASE_MEASURE, measure, value));
}

static ir_t larger(ir_t so_far, ir_t next) {
  return !next.node ? so_far : so_far.node ? ir_max(so_far, next) : next;
}

static ir_t scaled(lowering_t *lowering, ir_t value, int axis) {
  if (!value.node || axis == 0) return value;
  return ir_mul(value, ir_div(ir_spacing(lowering->graph, 0), ir_spacing(lowering->graph, axis)));
}

/* A share of the way from the state in a cell to that in the next. */
ir_t state_towards_next(lowering_t *lowering, long quarters) {
  ir_t u = lowering->here.u, next = ir_shifted(u, shift_along(lowering->here.axis, 1));
  return ir_add(u, ir_mul(ir_fraction(lowering->graph, quarters, 4), ir_sub(next, u)));
}

/* An equation that has Roe's average is taken to have its fastest waves at the states themselves,
 * as gases and water do. */
static bool speed_may_peak_inside_a_jump(lowering_t *lowering, span_t where) {
  ir_t state = variable_state(lowering);
  ir_list_t columns = flux_jacobian(lowering, state, lowering->here.x, where), entries = {0};
  FOR_EACH (column, columns)
    for (int k = 0; k < columns.count; k++)
      LIST_PUSH(lowering->arena, entries, ir_part(*column, OP_VECTOR, k));
  return !lowering->equation->equation.average && !are_affine(entries, fields_of(state));
}

/* Small jumps are passed over, so that smooth data cost little. */
static ir_t speed_inside_jump(lowering_t *lowering, ir_t face, span_t where) {
  ir_t u = lowering->here.u, next = ir_shifted(u, shift_along(lowering->here.axis, 1)), speed = {0};
  for (long quarters = 1; quarters < 4; quarters++) {
    ir_t state = state_towards_next(lowering, quarters);
    speed = larger(speed, speed_between(lowering, state, state, face, where));
  }
  ir_t small = ir_mul(ir_fraction(lowering->graph, 1, 64), ir_abs(u));
  ir_t jumps = ir_reduce(OP_OR, ir_binary(OP_LT, small, ir_abs(ir_sub(next, u))));
  return ir_select(jumps, speed, lowering_zero(lowering));
}

/* In a cell, and on the face after it wherever that can be faster. */
static ir_t speed_along_axis(lowering_t *lowering) {
  surroundings_t here = lowering->here;
  span_t where = lowering->equation->equation.along[here.axis][LINE_FLUX]->span;
  ir_t next = ir_shifted(here.u, shift_along(here.axis, 1)),
       face = face_after(lowering, here.x, here.axis);
  bool varies = flux_varies_with_place(lowering);
  if (!varies && !ir_is_list(here.u))
    return speed_between(lowering, here.u,
                         waves_are_monotone(scalar_waves(lowering, where)) ? here.u : next, here.x,
                         where);
  ir_t speed = speed_between(lowering, here.u, here.u, here.x, where);
  if (varies) speed = ir_max(speed, speed_between(lowering, here.u, next, face, where));
  return speed_may_peak_inside_a_jump(lowering, where)
             ? ir_max(speed, speed_inside_jump(lowering, face, where))
             : speed;
}

/* A host measures the patch's own cells, so each takes in what can reach it from either side. */
ir_t speed_around_cell(lowering_t *lowering) {
  int axis = lowering->here.axis;
  ir_t speed = speed_along_axis(lowering);
  ir_t around = ir_max(ir_shifted(speed, shift_along(axis, -1)), speed);
  bool reads_next = ir_reach_along(speed, fields_of(lowering->here.u).items[0], axis).highest > 0 ||
                    flux_varies_with_place(lowering);
  return reads_next ? around : ir_max(around, ir_shifted(speed, shift_along(axis, 1)));
}

static ir_t diffusivity_at(lowering_t *lowering, ir_t state, ir_t x) {
  surroundings_t there = {.x = x};
  return ir_reduce(OP_MAX,
                   ir_abs(equation_term(lowering, TERM_DIFFUSIVITY, state, there, (span_t){0})));
}

/* In a cell and on its two faces. A ghost is left out, since it may be a state that cannot be. */
ir_t diffusivity_along_axis(lowering_t *lowering) {
  surroundings_t here = lowering->here;
  ir_t on_face = diffusivity_at(lowering, state_towards_next(lowering, 2),
                                face_after(lowering, here.x, here.axis));
  return ir_max(diffusivity_at(lowering, here.u, here.x),
                ir_max(on_face, ir_shifted(on_face, shift_along(here.axis, -1))));
}

/* A step can see for itself what a steady source does, but not a source that has yet to act. */
static ir_t forecast(lowering_t *lowering, ir_t speed) {
  surroundings_t here = lowering->here, there = {.x = here.x, .t = here.t};
  ir_t now = equation_term(lowering, TERM_SOURCE, here.u, there, (span_t){0});
  if (!ir_depends(speed, ON_FIELDS) || !ir_depends(now, ON_TIME)) return (ir_t){0};
  there.t = ir_add(here.t, here.dt);
  ir_t later = equation_term(lowering, TERM_SOURCE, here.u, there, (span_t){0});
  return speed_between(lowering, here.u, ir_add(here.u, ir_mul(here.dt, ir_sub(later, now))),
                       here.x, (span_t){0});
}

static ir_t first_broken_condition(lowering_t *lowering) {
  ast_list_t conditions = lowering->equation->equation.admissible;
  if (conditions.count == 0) return (ir_t){0};
  ir_t number = lowering_zero(lowering);
  for (int k = conditions.count - 1; k >= 0; k--) {
    ir_t holds = equation_line(lowering, conditions.items[k], lowering->here.u,
                               (surroundings_t){.x = lowering->here.x}, conditions.items[k]->span);
    number = ir_select(ir_reduce(OP_AND, ir_reduce(OP_AND, holds)), number,
                       ir_fraction(lowering->graph, k + 1, 1));
  }
  return number;
}

void add_measures(lowering_t *lowering) {
  const equation_t *equation = &lowering->equation->equation;
  ir_t speed = {0}, ahead = {0}, diffusivity = {0};
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    lowering->here.axis = axis;
    if (equation->along[axis][LINE_FLUX]) {
      ir_t along = lowering->program->target == TARGET_SOLVER ? speed_along_axis(lowering)
                                                              : speed_around_cell(lowering);
      speed = larger(speed, scaled(lowering, along, axis));
      ahead = larger(ahead, scaled(lowering, forecast(lowering, along), axis));
    }
    if (!equation->terms[TERM_DIFFUSIVITY]) continue;
    ir_t along = diffusivity_along_axis(lowering);
    diffusivity = larger(diffusivity, scaled(lowering, scaled(lowering, along, axis), axis));
  }
  add_measure(lowering, STAGE_SPEED, speed);
  add_measure(lowering, STAGE_FORECAST, ahead);
  add_measure(lowering, STAGE_DIFFUSIVITY, diffusivity);
  add_measure(lowering, STAGE_ADMISSIBLE, first_broken_condition(lowering));
  note_equation_for_host(lowering);
  if (lowering->program->host.features.stable_step && lowering->log->errors == 0)
    add_step_rate(lowering);
}
