/* A program in; out, the courant_kernel (runtime/kernel.h) through which the runtime drives it. */
#include "compiler/emit/emitter.h"

/* A strip of every buffer and field should fit the first-level cache with room to spare. */
enum {
  CACHE_DOUBLES = 3072,
  SHORTEST_STRIP = 128,
  LONGEST_STRIP = 1024,
  STRIP_UNIT = 64,
  LINE_DOUBLES = 8
};

int state_ghosts(const program_t *program) {
  int ghosts = 1; /* a wave speed takes in the first */
  FOR_EACH (stage, program->stages) {
    FOR_EACH (field, program->fields) {
      reach_t reach = stage_reach(stage, *field);
      ghosts = MAX(ghosts, MAX(-reach.lowest, reach.highest));
    }
  }
  return ghosts;
}

/* What it reads comes first. */
static int print_accesses(const program_t *program, GString *out, const stage_t *stage) {
  int count = stage->outputs.count;
  g_string_append_printf(out, "static const courant_access %s_accesses[] = {\n", stage->name);
  FOR_EACH (field, program->fields) {
    reach_t reach = stage_reach(stage, *field);
    if (!reach.reads) continue;
    g_string_append_printf(out, "    {%d, %d, %d, false}, /* reads %s */\n",
                           program_field_index(program, *field), reach.lowest, reach.highest,
                           (*field)->name);
    count++;
  }
  FOR_EACH (field, stage->outputs)
    g_string_append_printf(out, "    {%d, 0, 0, true}, /* writes %s */\n",
                           program_field_index(program, *field), (*field)->name);
  g_string_append(out, "};\n");
  return count;
}

static void print_stages(const emitter_t *emitter, GString *out) {
  static const char *const kinds[] = {[STAGE_UPDATE] = "UPDATE",
                                      [STAGE_SPEED] = "SPEED",
                                      [STAGE_FORECAST] = "FORECAST",
                                      [STAGE_DIFFUSIVITY] = "DIFFUSIVITY"};
  GString *table = arena_string(emitter->arena);
  FOR_EACH (stage, emitter->program->stages) {
    int accesses = print_accesses(emitter->program, out, stage);
    g_string_append_printf(table, "    {COURANT_STAGE_%s, %s, %s_accesses, %d},\n",
                           kinds[stage->kind], stage->name, stage->name, accesses);
  }
  g_string_append_printf(out, "static const courant_stage all_stages[] = {\n%s};\n", table->str);
}

static void print_fields(const program_t *program, GString *out) {
  static const char *const roles[] = {[FIELD_STATE] = "STATE",
                                      [FIELD_NEXT] = "NEXT",
                                      [FIELD_POSITION] = "POSITION",
                                      [FIELD_MEASURE] = "MEASURE"};
  g_string_append(out, "static const courant_field all_fields[] = {\n");
  FOR_EACH (field, program->fields)
    g_string_append_printf(out, "    {COURANT_FIELD_%s}, /* %s */\n", roles[(*field)->role],
                           (*field)->name);
  g_string_append(out, "};\n");
}

static int strip_length(const emitter_t *emitter) {
  int fitting = CACHE_DOUBLES / (emitter->buffer_count + 2) / STRIP_UNIT * STRIP_UNIT;
  return CLAMP(fitting, SHORTEST_STRIP, LONGEST_STRIP);
}

void print_sizes(const emitter_t *emitter, GString *out) {
  int margin = (2 * emitter->ghosts / LINE_DOUBLES + 1) * LINE_DOUBLES;
  g_string_append_printf(out,
                         "/* The most cells in a strip, and the doubles in a buffer. */\n"
                         "enum { STRIP = %d, STRIDE = STRIP + %d };\n\n",
                         strip_length(emitter), margin);
}

static const char *truth(bool value) { return value ? "true" : "false"; }

void print_descriptor(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  print_fields(program, out);
  print_stages(emitter, out);
  g_string_append_printf(out,
                         "\nstatic const courant_kernel this_kernel = {\n"
                         "    .lanes = LANES,\n"
                         "    .strip = STRIP,\n"
                         "    .ghosts = %d,\n"
                         "    .stride = STRIDE,\n"
                         "    .buffer_count = %d,\n"
                         "    .param_count = %d,\n"
                         "    .constants_size = sizeof(struct constants),\n"
                         "    .prepare_run = prepare_run,\n"
                         "    .prepare_step = prepare_step,\n"
                         "    .fields = all_fields,\n"
                         "    .field_count = %d,\n"
                         "    .stages = all_stages,\n"
                         "    .stage_count = %d,\n"
                         "    .has_source = %s,\n"
                         "    .needs_top_speed = %s,\n"
                         "    .courant_limit = %s,\n"
                         "};\n\n",
                         emitter->ghosts, emitter->buffer_count, program->params.count,
                         program->fields.count, program->stages.count, truth(program->has_source),
                         truth(constants_depend(emitter, ON_TOP_SPEED)),
                         c_double(emitter->arena, program->courant_limit));
}
