#include "compiler/ir/program.h"

const ir_field_t *program_add_field(program_t *program, const char *name, field_role_t role) {
  const ir_field_t *field = ir_field_create(program->graph, name, role);
  LIST_PUSH(program->graph->arena, program->fields, field);
  return field;
}

int program_field_index(const program_t *program, const ir_field_t *field) {
  int index = 0;
  while (program->fields.items[index] != field) index++;
  return index;
}

const ir_field_t *program_field(const program_t *program, field_role_t role) {
  FOR_EACH (field, program->fields)
    if ((*field)->role == role) return *field;
  return NULL;
}

const stage_t *program_stage(const program_t *program, stage_kind_t kind) {
  FOR_EACH (stage, program->stages)
    if (stage->kind == kind) return stage;
  return NULL;
}

stage_t *program_add_stage(program_t *program, stage_kind_t kind, const char *name,
                           const ir_field_t *output, ir_t value) {
  arena_t *arena = program->graph->arena;
  stage_t stage = {.kind = kind, .name = name};
  LIST_PUSH(arena, stage.outputs, output);
  LIST_PUSH(arena, stage.values, value);
  LIST_PUSH(arena, program->stages, stage);
  return &program->stages.items[program->stages.count - 1];
}

static reach_t values_reach(reach_t reach, ir_list_t values, const ir_field_t *field) {
  FOR_EACH (value, values) reach = reach_union(reach, ir_reach(*value, field));
  return reach;
}

reach_t stage_reach(const stage_t *stage, const ir_field_t *field) {
  reach_t reach = {0};
  if (stage->variants.count == 0) return values_reach(reach, stage->values, field);
  FOR_EACH (variant, stage->variants) reach = values_reach(reach, variant->values, field);
  return reach;
}
