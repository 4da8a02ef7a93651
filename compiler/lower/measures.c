/* An equation in; out, the stages by which the runtime chooses a step and judges its result. Along
 * y and z they are scaled to cells of width dx. */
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

/* A step can see for itself what a steady source does, but not a source that has yet to act. */
static ir_t forecast(lowering_t *lowering, ir_t speed) {
  surroundings_t here = lowering->here, there = {.x = here.x, .t = here.t};
  ir_t now = equation_term(lowering, TERM_SOURCE, here.u, there, (span_t){0});
  if (!ir_depends(speed, ON_FIELDS) || !ir_depends(now, ON_TIME) ||
      flux_varies_with_place(lowering))
    return (ir_t){0};
  there.t = ir_add(here.t, here.dt);
  ir_t later = equation_term(lowering, TERM_SOURCE, here.u, there, (span_t){0});
  return speed_between(lowering, here.u, ir_add(here.u, ir_mul(here.dt, ir_sub(later, now))),
                       (span_t){0});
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
      ir_t along = speed_in_cell(lowering);
      speed = larger(speed, scaled(lowering, along, axis));
      ahead = larger(ahead, scaled(lowering, forecast(lowering, along), axis));
    }
    if (!equation->terms[TERM_DIFFUSIVITY]) continue;
    ir_t each = equation_term(lowering, TERM_DIFFUSIVITY, lowering->here.u,
                              (surroundings_t){.x = lowering->here.x}, (span_t){0});
    diffusivity =
        larger(diffusivity,
               scaled(lowering, scaled(lowering, ir_reduce(OP_MAX, ir_abs(each)), axis), axis));
  }
  add_measure(lowering, STAGE_SPEED, speed);
  add_measure(lowering, STAGE_FORECAST, ahead);
  add_measure(lowering, STAGE_DIFFUSIVITY, diffusivity);
  add_measure(lowering, STAGE_ADMISSIBLE, first_broken_condition(lowering));
}
