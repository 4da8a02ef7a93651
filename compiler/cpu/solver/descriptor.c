/* A program in; out, the courant_kernel (runtime/interface/kernel.h) through which the runtime
 * drives it. */
#include "compiler/cpu/solver/boundary_stages.h"
#include "compiler/cpu/solver/solver_code.h"

static const char *truth(bool value) { return value ? "true" : "false"; }

/* What it reads comes first. Returns how many those are. */
static int print_accesses(const program_t *program, GString *out, const stage_t *stage) {
  field_list_t inputs = stage_inputs(stage);
  g_string_append_printf(out, "static const courant_access %s_accesses[] = {\n",
                         stage_name(program, stage));
  FOR_EACH (field, inputs) {
    reach_t reach = stage_reach(stage, *field);
    g_string_append_printf(out, "    {%d, %d, %d}, /* reads %s */\n",
                           program_field_index(program, *field), reach.lowest, reach.highest,
                           (*field)->name);
  }
  FOR_EACH (field, stage->outputs)
    g_string_append_printf(out, "    {%d, 0, 0}, /* writes %s */\n",
                           program_field_index(program, *field), (*field)->name);
  g_string_append(out, "};\n");
  return inputs.count;
}

static void print_system(const program_t *program, GString *out, const stage_t *stage) {
  const system_t *system = stage->system;
  g_string_append_printf(
      out, "static const courant_system %s_system = {\n    .unknowns = (const int[]){",
      stage_name(program, stage));
  FOR_EACH (unknown, system->unknowns)
    g_string_append_printf(out, "%s%d", unknown == system->unknowns.items ? "" : ", ",
                           program_field_index(program, *unknown));
  g_string_append_printf(out,
                         "},\n    .unknown_count = %d,\n    .entries = (const courant_entry[]){",
                         system->unknowns.count);
  FOR_EACH (entry, system->entries)
    g_string_append_printf(out, "%s{%d, %d, %d}", entry == system->entries.items ? "" : ", ",
                           entry->relation, entry->unknown, entry->offset);
  g_string_append_printf(out,
                         "},\n    .entry_count = %d,\n    .on_faces = %s,\n    .iterates = %s,\n"
                         "    .steady = %s,\n    .uniform = %s,\n    .along = %d,\n};\n",
                         system->entries.count, truth(system->on_faces), truth(system->iterates),
                         truth(system->steady), truth(system->uniform), system->along);
}

static void print_stages(emitter_t *emitter, GString *out) {
  static const char *const kinds[] = {
      [STAGE_UPDATE] = "UPDATE",        [STAGE_SHARED] = "SHARED",
      [STAGE_NEWTON] = "NEWTON",        [STAGE_MATRIX] = "MATRIX",
      [STAGE_RESIDUAL] = "RESIDUAL",    [STAGE_SPEED] = "SPEED",
      [STAGE_FORECAST] = "FORECAST",    [STAGE_DIFFUSIVITY] = "DIFFUSIVITY",
      [STAGE_ADMISSIBLE] = "ADMISSIBLE"};
  static const char *const phases[] = {[PHASE_STEP] = "STEP",
                                       [PHASE_FIRST_STEP] = "FIRST_STEP",
                                       [PHASE_SETUP] = "SETUP",
                                       [PHASE_MEASURE] = "MEASURE",
                                       [PHASE_ONCE] = "ONCE"};
  const program_t *program = emitter->program;
  GString *table = arena_string(emitter->arena);
  FOR_EACH (stage, program->stages) {
    const char *name = stage_name(program, stage);
    int reads = print_accesses(program, out, stage);
    const int *before = stage->halo.before, *after = stage->halo.after;
    if (stage->kind == STAGE_RESIDUAL) print_system(program, out, stage);
    g_string_append_printf(
        table,
        "    {COURANT_STAGE_%s, COURANT_PHASE_%s, %s, %s_accesses, %d, %d,\n     {%d, %d, %d}, "
        "{%d, %d, %d}, %s, %s, %s},\n",
        kinds[stage->kind], phases[stage->phase], name, name, reads, reads + stage->outputs.count,
        before[0], before[1], before[2], after[0], after[1], after[2], truth(stage->covers_grid),
        stage->kind == STAGE_RESIDUAL ? arena_printf(emitter->arena, "&%s_system", name) : "NULL",
        stage->guard.node ? arena_printf(emitter->arena, "offsetof(struct constants, %s)",
                                         constant_member(emitter, stage->guard))
                          : "-1");
  }
  g_string_append_printf(out, "static const courant_stage all_stages[] = {\n%s};\n", table->str);
}

static void print_field(emitter_t *emitter, GString *out, const ir_field_t *field) {
  static const char *const roles[] = {
      [FIELD_STATE] = "STATE",     [FIELD_NEXT] = "NEXT",       [FIELD_PREVIOUS] = "PREVIOUS",
      [FIELD_TEMPORARY] = "TILE",  [FIELD_SCRATCH] = "SCRATCH", [FIELD_POSITION] = "POSITION",
      [FIELD_SPACING] = "SPACING", [FIELD_VIEW] = "VIEW",       [FIELD_FIXED] = "FIXED",
      [FIELD_LINES] = "LINES",     [FIELD_GIVEN] = "GIVEN"};
  static const char *const places[] = {[COURANT_PLACE_COPIED_COORDINATE] = "COPIED_COORDINATE",
                                       [COURANT_PLACE_ORIENTATION] = "ORIENTATION",
                                       [COURANT_PLACE_FIXED_SIDE] = "FIXED_SIDE"};
  g_string_append_printf(out, "    {.role = COURANT_FIELD_%s",
                         field->covers_grid ? "GRID" : roles[field->role]);
  if (field->slot > 0) g_string_append_printf(out, ", .slot = %d", field->slot);
  if (field->unknown > 0) g_string_append_printf(out, ", .unknown = %d", field->unknown);
  if (field->role == FIELD_VIEW)
    g_string_append_printf(out, ", .viewed = %d",
                           program_field_index(emitter->program, field->viewed));
  if (field->viewed)
    g_string_append_printf(out, ", .rows = {0, %d, %d}", field->rows.along[1],
                           field->rows.along[2]);
  if (field->formula.node)
    g_string_append_printf(out, ", .profile = give_%s",
                           (field->viewed ? field->viewed : field)->name);
  if (field->place)
    g_string_append_printf(out, ", .place = COURANT_PLACE_%s", places[field->place]);
  if (field->feeds)
    g_string_append_printf(out, ", .feeds = %d",
                           program_field_index(emitter->program, field->feeds));
  if (field->becomes)
    g_string_append_printf(out, ", .becomes = %d",
                           program_field_index(emitter->program, field->becomes));
  if (field->time.node && field->role != FIELD_STATE)
    g_string_append_printf(
        out, ", .rules = COURANT_RULES_OF_%s,\n     .time = offsetof(struct constants, %s)",
        field->is_gradient ? "GRADIENT" : "STATE", constant_member(emitter, field->time));
  g_string_append_printf(out, "}, /* %s */\n", field->name);
}

void print_descriptor(emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  print_boundary_stages(emitter, out);
  g_string_append(out, "static const courant_field all_fields[] = {\n");
  FOR_EACH (field, program->fields) print_field(emitter, out, *field);
  g_string_append(out, "};\n");
  print_stages(emitter, out);
  g_string_append_printf(out,
                         "\nstatic const courant_kernel this_kernel = {\n    .dimensions = %d,\n"
                         "    .unknown_count = %d,\n    .boundaries = &all_boundaries,\n"
                         "    .lanes = LANES,\n"
                         "    .strip = STRIP,\n"
                         "    .ghosts = %d,\n"
                         "    .stride = STRIDE,\n"
                         "    .buffer_count = %d,\n"
                         "    .cost = %d,\n"
                         "    .param_count = %d,\n"
                         "    .constants_size = sizeof(struct constants),\n"
                         "    .prepare_run = prepare_run,\n"
                         "    .prepare_step = prepare_step,\n"
                         "    .fields = all_fields,\n"
                         "    .field_count = %d,\n"
                         "    .stages = all_stages,\n"
                         "    .stage_count = %d,\n"
                         "%s%s"
                         "    .has_source = %s,\n"
                         "    .needs_top_speed = %s,\n"
                         "    .needs_equal_cells = %s,\n"
                         "    .courant_limit = %s,\n"
                         "};\n\n",
                         program->dimensions, program->unknown_names.count, emitter->ghosts,
                         program->strips.buffer_count, program->strips.step_cost,
                         program->params.count, program->fields.count, program->stages.count,
                         program_stage(program, STAGE_RESIDUAL)
                             ? "    .recur = run_recurrence,\n    .subtract = subtract_values,\n"
                             : "",
                         program->graph->tables.count ? "    .tables_cover = tables_cover,\n" : "",
                         truth(program->has_source), truth(constants_depend(emitter, ON_TOP_SPEED)),
                         truth(program->equal_cells.source),
                         c_double(emitter->arena, program->courant_limit));
}
