#include "compiler/analysis/projection.h"

typedef struct {
  const program_t *program;
  shift_t direction;
  int axis;
  ir_table_t known; /* unshifted node -> ir_t */
} projector_t;

static ir_t projected(projector_t *projector, ir_t e);

static ir_t projected_node(projector_t *projector, ir_t e) {
  const ir_field_t *field = e.node->field;
  if (ir_is(e, OP_DY) || ir_is(e, OP_DZ)) return ir_leaf(e.node->graph, OP_DX);
  if (field && field->role == FIELD_POSITION)
    return field->slot == projector->axis
               ? program_field(projector->program, FIELD_POSITION, 0)->read
               : ir_integer(e, 0);
  ir_t *operands = ARENA_NEW(e.node->graph->arena, ir_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++) operands[k] = projected(projector, ir_operand(e, k));
  return ir_rebuild(e, operands);
}

static ir_t projected(projector_t *projector, ir_t e) {
  if (!e.node) return e;
  ir_t *known = ir_entry(&projector->known, ir_unshifted(e));
  if (!known->node) *known = projected_node(projector, ir_unshifted(e));
  int cells = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    cells += projector->direction.along[axis] * e.shift.along[axis];
  return ir_moved(*known, cells);
}

void project(program_t *program, shift_t direction, int axis) {
  projector_t projector = {program, direction, axis, IR_TABLE(program->graph->arena, ir_t)};
  program->dimensions = 1;
  FOR_EACH (stage, program->stages) {
    FOR_EACH (value, stage->values) *value = projected(&projector, *value);
    stage->guard = projected(&projector, stage->guard);
    if (!stage->system) continue;
    stage->system->along = 0;
    FOR_EACH (guess, stage->system->guesses) *guess = projected(&projector, *guess);
  }
  FOR_EACH (use, program->limiters)
    *use = (limited_use_t){projected(&projector, use->value), projected(&projector, use->phi),
                           use->ratio, projected(&projector, use->up),
                           projected(&projector, use->local)};
}

directions_t directions_in(arena_t *arena, int dimensions) {
  static const shift_t all[] = {{{1, 0, 0}},  {{0, 1, 0}}, {{0, 0, 1}}, {{1, 1, 0}},
                                {{1, -1, 0}}, {{2, 1, 0}}, {{1, 2, 0}}, {{1, 0, 1}},
                                {{0, 1, 1}},  {{1, 1, 1}}, {{1, -1, 1}}};
  directions_t directions = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(all); k++)
    if ((dimensions > 1 || all[k].along[1] == 0) && (dimensions > 2 || all[k].along[2] == 0))
      LIST_PUSH(arena, directions, all[k]);
  return directions;
}
