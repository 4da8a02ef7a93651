/* A lowered program in; out, the same with the stages that its host wants. */
#include "compiler/host/host.h"

#include "compiler/ir/host_facts.h"

/* A patch has no boundary rules, so no point is a copy or a mirror image of another. */
static ir_t on_patch(void *context, ir_t original, const ir_t *operands) {
  const program_t *program = context;
  const ir_field_t *field = original.node->field;
  if (field && field->role == FIELD_SPACING && program->equal_cells.source)
    return ir_spacing(program->graph, 0);
  if (!field || field->role != FIELD_POSITION) return ir_rebuild(original, operands);
  return courant_is_coordinate(field->place)
             ? program_field(program, FIELD_POSITION, field->slot)->read
             : ir_integer(original, field->place == COURANT_PLACE_ORIENTATION);
}

static void forget_boundaries(program_t *program) {
  FOR_EACH (stage, program->stages) {
    stage->values = ir_rewrite_all(stage->values, on_patch, program);
    if (stage->system)
      stage->system->guesses = ir_rewrite_all(stage->system->guesses, on_patch, program);
  }
  rewrite_host_facts(&program->host.facts, on_patch, program);
}

static bool is_wanted(const program_t *program, const stage_t *stage) {
  if (stage->kind == STAGE_SPEED) return program_depends(program, ON_TOP_SPEED);
  return stage->kind != STAGE_FORECAST && stage->kind != STAGE_DIFFUSIVITY;
}

static bool couples_cells(const stage_t *solve) {
  FOR_EACH (unknown, solve->outputs)
    if (stage_reads_around(solve, *unknown)) return true;
  return solve->system->on_faces;
}

/* Marks the fields that a stage reads, if it gives one that is marked or is a next level. */
static bool is_needed(const stage_t *stage, GHashTable *read_later) {
  bool needed = stage->phase == PHASE_MEASURE;
  FOR_EACH (output, stage->outputs)
    needed |= (*output)->role == FIELD_NEXT || g_hash_table_contains(read_later, *output);
  field_list_t inputs = needed ? stage_inputs(stage) : (field_list_t){0};
  FOR_EACH (input, inputs) g_hash_table_add(read_later, *input);
  return needed;
}

static void keep_wanted_stages(program_t *program) {
  arena_t *arena = program->graph->arena;
  GHashTable *read_later = arena_table(arena, g_direct_hash, g_direct_equal);
  stages_t all = program->stages, kept = {0};
  bool *wanted = ARENA_NEW(arena, bool, all.count);
  for (int k = all.count - 1; k >= 0; k--)
    wanted[k] = is_wanted(program, &all.items[k]) && is_needed(&all.items[k], read_later);
  for (int k = 0; k < all.count; k++)
    if (wanted[k]) LIST_PUSH(arena, kept, all.items[k]);
  program->stages = kept;
}

static bool refuse_band_solves(diagnostics_t *log, const program_t *program) {
  FOR_EACH (stage, program->stages) {
    if (stage->kind != STAGE_SOLVE || !couples_cells(stage)) continue;
    report_error(log, stage->system->span,
                 "this solve couples cells, so %s cannot step one patch at a time",
                 program->scheme_text);
    if (stage->phase == PHASE_FIRST_STEP)
      report_note(log, program->host.facts.starter,
                  "the solve is in the first step, which this line chooses");
    report_help(log,
                stage->phase == PHASE_FIRST_STEP
                    ? "name an explicit scheme in 'start with', or emit the whole solver"
                    : "emit the whole solver, without --kernel-only; or emit an explicit Euler "
                      "step with --jacobian, and let the host solve");
    return true;
  }
  return false;
}

bool add_host_features(diagnostics_t *log, program_t *program) {
  host_features_t wanted = program->host.features;
  forget_boundaries(program);
  keep_wanted_stages(program);
  if (refuse_band_solves(log, program)) return false;
  if (wanted.fluxes && !add_fluxes(log, program)) return false;
  return !(wanted.rhs || wanted.jacobian) || add_rhs(log, program);
}
