/* Makes composition free: drops the stages that nothing needs, and inlines a stage into its reader
 * unless boundary rules must act between them. Assumes no STAGE_SOLVE. Changes no value.
 *
 *   v[i] = u[i] + dt * s(u[i])      ->    u_next[i] = (u[i] + (u[i] + dt * s(u[i]))) / 2
 *   u_next[i] = (u[i] + v[i]) / 2 */
#include "compiler/optimise/passes.h"

#include "compiler/ir/boundary_stages.h"

static bool reads(const stage_t *stage, const ir_field_t *field) {
  return stage_reach(stage, field).reads;
}

static bool is_needed(const stage_t *stage, const stages_t *later) {
  if (stage->phase == PHASE_MEASURE) return true;
  /* A matrix is for the stage after it. */
  if (stage->kind == STAGE_MATRIX)
    return later->count > 0 && later->items[later->count - 1].system == stage->system;
  field_list_t results = stage_results(stage);
  FOR_EACH (field, results) {
    if ((*field)->role == FIELD_NEXT || (*field)->role == FIELD_RESULT) return true;
    FOR_EACH (reader, *later)
      if (reads(reader, *field)) return true;
  }
  return false;
}

/* Whether the rules of `output` set every point that those of `ruled` do. */
static bool rules_cover(const program_t *program, const ir_field_t *output,
                        const ir_field_t *ruled) {
  if (!output->time.node || output->is_gradient != ruled->is_gradient) return false;
  FOR_EACH (stage, program->boundaries->stages)
    for (int axis = 0; stage->holds_node && axis < program->dimensions; axis++)
      if (boundary_stage_for(program, ruled, stage->rule, axis, true) &&
          !boundary_stage_for(program, output, stage->rule, axis, true))
        return false;
  return true;
}

/* The rules of `ruled` set its ghosts and its held end nodes, and `field` has taken in those
 * values. A reader that looks only at i never sees them, if rules then replace its own values
 * there, or if those are in turn never seen. */
static bool rules_are_seen(const program_t *program, const ir_field_t *ruled,
                           const ir_field_t *field, const stages_t *later) {
  FOR_EACH (reader, *later) {
    if (!reads(reader, field)) continue;
    if (stage_reads_around(reader, field) || reader->kind != STAGE_UPDATE) return true;
    for (int k = 0; k < reader->outputs.count; k++) {
      const ir_field_t *output = reader->outputs.items[k];
      if (!ir_reach(reader->values.items[k], field).reads || rules_cover(program, output, ruled))
        continue;
      if (output->role != FIELD_TEMPORARY || rules_are_seen(program, ruled, output, later))
        return true;
    }
  }
  return false;
}

/* Inlining into several stages, or into one that is repeated, would do the work more than once. */
static bool is_cheap_to_inline(const stage_t *stage, const stages_t *later) {
  int readers = 0;
  bool only_copies = true;
  FOR_EACH (value, stage->values) only_copies &= value->node->arity == 0;
  FOR_EACH (reader, *later) {
    bool reads_any = false;
    FOR_EACH (field, stage->outputs) reads_any |= reads(reader, *field);
    if (reads_any) readers += reader->kind == STAGE_UPDATE ? 1 : 2;
  }
  return readers == 1 || only_copies;
}

static bool is_iterated(const ir_field_t *field, const stages_t *later) {
  FOR_EACH (stage, *later)
    if (stage->system)
      FOR_EACH (unknown, stage->system->unknowns)
        if (*unknown == field) return true;
  return false;
}

static bool can_inline(const program_t *program, const stage_t *stage, const stages_t *later) {
  if (stage->kind != STAGE_UPDATE) return false;
  FOR_EACH (field, stage->outputs)
    if ((*field)->role != FIELD_TEMPORARY || is_iterated(*field, later) ||
        ((*field)->time.node && rules_are_seen(program, *field, *field, later)))
      return false;
  return is_cheap_to_inline(stage, later);
}

static void inline_into(stages_t *readers, const ir_field_t *field, ir_t value) {
  ir_label(value, field->name, false);
  FOR_EACH (reader, *readers) {
    reader->values = ir_substitute_all(reader->values, field->read, value);
    if (reader->system)
      reader->system->relations = ir_substitute_all(reader->system->relations, field->read, value);
  }
}

static void drop_unused_fields(program_t *program) {
  GHashTable *used = g_hash_table_new(g_direct_hash, g_direct_equal);
  FOR_EACH (stage, program->stages) {
    field_list_t inputs = stage_inputs(stage);
    FOR_EACH (field, inputs) g_hash_table_add(used, *field);
    FOR_EACH (field, stage->outputs) g_hash_table_add(used, *field);
  }
  int count = 0;
  FOR_EACH (field, program->fields)
    if ((*field)->role <= FIELD_NEXT || (*field)->role == FIELD_GIVEN ||
        g_hash_table_contains(used, *field))
      program->fields.items[count++] = *field;
  program->fields.count = count;
  g_hash_table_destroy(used);
}

/* From the last stage back, so that each is judged by what its readers have become. */
void fuse(program_t *program) {
  arena_t *arena = program->graph->arena;
  stages_t later = {0}; /* the last first */
  for (int k = program->stages.count - 1; k >= 0; k--) {
    const stage_t *stage = &program->stages.items[k];
    if (!is_needed(stage, &later)) continue;
    if (!can_inline(program, stage, &later)) {
      LIST_PUSH(arena, later, *stage);
      continue;
    }
    for (int output = 0; output < stage->outputs.count; output++)
      inline_into(&later, stage->outputs.items[output], stage->values.items[output]);
  }
  program->stages.count = later.count;
  for (int k = 0; k < later.count; k++) program->stages.items[k] = later.items[later.count - 1 - k];
  drop_unused_fields(program);
}
