#include "compiler/ir/program.h"

ir_field_t *program_add_field(program_t *program, const char *name, field_role_t role) {
  ir_field_t *field = ir_field_create(program->graph, name, role);
  LIST_PUSH(program->graph->arena, program->fields, field);
  return field;
}

int program_field_index(const program_t *program, const ir_field_t *field) {
  int index = 0;
  while (program->fields.items[index] != field) index++;
  return index;
}

ir_field_t *program_field(const program_t *program, field_role_t role, int slot) {
  FOR_EACH (field, program->fields)
    if ((*field)->role == role && (*field)->slot == slot) return *field;
  return NULL;
}

const stage_t *program_stage(const program_t *program, stage_kind_t kind) {
  FOR_EACH (stage, program->stages)
    if (stage->kind == kind) return stage;
  return NULL;
}

bool program_has_phase(const program_t *program, phase_t phase) {
  FOR_EACH (stage, program->stages)
    if (stage->phase == phase) return true;
  return false;
}

bool program_covers_grid(const program_t *program, phase_t phase) {
  FOR_EACH (stage, program->stages)
    if (stage->phase == phase && stage->kind == STAGE_RESIDUAL) return true;
  return false;
}

bool program_depends(const program_t *program, unsigned on) {
  FOR_EACH (stage, program->stages)
    FOR_EACH (value, stage->values)
      if (stage->phase != PHASE_MEASURE && ir_depends(*value, on)) return true;
  return false;
}

stage_t stage_of(stage_kind_t kind, phase_t phase, ir_field_t *output, ir_t value) {
  stage_t stage = {.kind = kind, .phase = phase};
  LIST_PUSH(value.node->graph->arena, stage.outputs, output);
  LIST_PUSH(value.node->graph->arena, stage.values, value);
  return stage;
}

stage_t stage_computing(phase_t phase, field_list_t outputs, ir_list_t values) {
  stage_t stage = {STAGE_SHARED, phase, outputs, .values = values};
  LIST_PUSH(values.items[0].node->graph->arena, stage.variants,
            (variant_t){ir_integer(values.items[0], 1), .values = values});
  FOR_EACH (output, outputs) (*output)->unchecked = true;
  return stage;
}

int program_ghosts(const program_t *program) {
  int ghosts = 1;
  FOR_EACH (field, program->fields)
    for (int axis = 0; axis < AXIS_COUNT; axis++)
      ghosts = MAX(ghosts, MAX((*field)->halo.before[axis], (*field)->halo.after[axis]));
  return ghosts;
}

static ir_list_t roots_of(const stage_t *stage) {
  arena_t *arena = stage->values.items[0].node->graph->arena;
  ir_list_t roots = {0};
  FOR_EACH (variant, stage->variants)
    FOR_EACH (value, variant->values) LIST_PUSH(arena, roots, *value);
  if (roots.count > 0) return roots;
  FOR_EACH (value, stage->values) LIST_PUSH(arena, roots, *value);
  if (stage->kind == STAGE_SOLVE)
    FOR_EACH (guess, stage->system->guesses) LIST_PUSH(arena, roots, *guess);
  return roots;
}

reach_t stage_reach_along(const stage_t *stage, const ir_field_t *field, int axis) {
  reach_t reach = {0};
  ir_list_t roots = roots_of(stage);
  FOR_EACH (root, roots) reach = reach_union(reach, ir_reach_along(*root, field, axis));
  return reach;
}

int stage_width_along(const stage_t *stage, const ir_field_t *field, int axis) {
  return reach_width(stage_reach_along(stage, field, axis));
}

bool stage_reads_around(const stage_t *stage, const ir_field_t *field) {
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (stage_width_along(stage, field, axis) > 0) return true;
  return false;
}

field_list_t stage_inputs(const stage_t *stage) {
  field_list_t inputs = {0};
  ir_list_t nodes = ir_nodes(roots_of(stage));
  FOR_EACH (e, nodes)
    if (e->node->field) LIST_PUSH(e->node->graph->arena, inputs, e->node->field);
  return inputs;
}

field_list_t stage_results(const stage_t *stage) {
  return stage->kind == STAGE_NEWTON || stage->kind == STAGE_RESIDUAL ? stage->system->unknowns
                                                                      : stage->outputs;
}

bool stage_reads_neighbours(const stage_t *stage) {
  field_list_t inputs = stage_inputs(stage);
  FOR_EACH (field, inputs)
    if (ir_depends((*field)->read, ON_FIELDS) && stage_reads_around(stage, *field)) return true;
  return false;
}

const char *stage_name(const program_t *program, const stage_t *stage) {
  static const char *const kinds[] = {
      [STAGE_UPDATE] = "update",         [STAGE_SOLVE] = "solve",
      [STAGE_NEWTON] = "newton",         [STAGE_MATRIX] = "jacobian",
      [STAGE_RESIDUAL] = "residual",     [STAGE_SPEED] = "wave_speed",
      [STAGE_FORECAST] = "forecast",     [STAGE_DIFFUSIVITY] = "diffusivity",
      [STAGE_ADMISSIBLE] = "admissible", [STAGE_SHARED] = "shared",
      [STAGE_STEP_RATE] = "step_rate"};
  int rank = 0, count = 0;
  FOR_EACH (other, program->stages) {
    count += other->kind == stage->kind;
    if (other == stage) rank = count;
  }
  return count == 1 ? kinds[stage->kind]
                    : arena_printf(program->graph->arena, "%s%d", kinds[stage->kind], rank);
}
