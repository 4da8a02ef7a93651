#include "compiler/proof/periodic.h"

static ir_t coordinate_along(const program_t *program, int axis) {
  return program_field(program, FIELD_POSITION, axis)->read;
}

static ir_t on_periodic_grid(void *context, ir_t original, const ir_t *operands) {
  const ir_field_t *field = original.node->field;
  if (ir_is(original, OP_TWO_FORMS)) return operands[1];
  if (!field || field->role != FIELD_POSITION) return ir_rebuild(original, operands);
  return courant_is_coordinate(field->place)
             ? coordinate_along(context, field->slot)
             : ir_integer(original, field->place == COURANT_PLACE_ORIENTATION);
}

stages_t periodic_stages(const program_t *program) {
  stages_t stages = {0};
  FOR_EACH (stage, program->stages) {
    stage_t copy = *stage;
    copy.values = ir_rewrite_all(stage->values, on_periodic_grid, (void *)program);
    LIST_PUSH(program->graph->arena, stages, copy);
  }
  return stages;
}

bool accepts_stretched_grid(const program_t *program) {
  return program->dimensions == 1 && !program->equal_cells.source;
}

ir_t gap_of_program(const program_t *program, int axis) {
  return accepts_stretched_grid(program) ? program_field(program, FIELD_SPACING, 0)->read
                                         : ir_spacing(program->graph, axis);
}
