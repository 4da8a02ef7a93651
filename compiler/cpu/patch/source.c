/* A program for patches in; out, NAME.h and NAME.c. The source has four parts: the helpers that the
 * rest uses, the kernel's stages, the driver that runs them on a patch, and the public functions.
 */
#include "compiler/cpu/patch/patch.h"

#include "compiler/emit/excerpt.h"
#include "compiler/support/words.h"

static bool is_run(const patch_plan_t *plan, const stage_t *stage) {
  FOR_EACH (routine, plan->routines)
    FOR_EACH (task, routine->tasks)
      if (task->stage == stage) return true;
  return false;
}

/* A buffer holds a row of the largest tile with its ghosts, in whole cache lines. */
static void print_patch_sizes(const emitter_t *emitter, GString *out, const patch_plan_t *plan) {
  enum { LINE_BYTES = 64 };
  const program_t *program = emitter->program;
  int line = LINE_BYTES / (int)(program->graph->in_floats ? sizeof(float) : sizeof(double));
  int lead = (plan->ghosts + line - 1) / line * line;
  g_string_append_printf(
      out,
      "/* A cache line holds LINE values and a buffer STRIDE. LEAD is GHOSTS in whole lines. */\n"
      "enum { DIMENSIONS = %d, GHOSTS = %d, LINE = %d, LEAD = %d, STRIDE = %d };\n"
      "enum { PARAMS = %d, FIELDS = %d, BUFFERS = %d, ARRAYS = %d, SLOTS = %d };\n"
      "static const ptrdiff_t TILE[] = {%d, %d, %d};\n\n",
      program->dimensions, plan->ghosts, line, lead, plan->tile[0] * 3 / 2 + 2 * lead + line,
      MAX(1, program->params.count), program->fields.count, program->strips.buffer_count,
      plan->most_arrays, plan->most_slots, plan->tile[0], plan->tile[1], plan->tile[2]);
}

static const char *excerpt_of(const emitter_t *emitter, const patch_plan_t *plan,
                              const char *const *files, const char *users) {
  const ir_graph_t *graph = emitter->program->graph;
  const known_macro_t macros[] = {{"COURANT_FLOAT", graph->in_floats},
                                  {"COURANT_STRETCHED", plan->accepts_positions},
                                  {"COURANT_TABLES", graph->tables.count > 0},
                                  {"LANES", true},
                                  {0}};
  return runtime_excerpt(emitter->arena, word_list(emitter->arena, files), macros, users);
}

/* From the kernel on. The constants come first in the file, but are known only once all that uses
 * them is printed. */
static const char *body_text(emitter_t *emitter, const patch_plan_t *plan) {
  static const char *const driver[] = {"patch/driver.h", NULL};
  arena_t *arena = emitter->arena;
  GString *stages = arena_string(arena), *interface = arena_string(arena),
          *out = arena_string(arena);
  FOR_EACH (stage, emitter->program->stages)
    if (is_run(plan, stage)) print_stage(emitter, stages, stage);
  print_places(emitter, interface, plan);
  print_routines(emitter, interface, plan);

  if (constants_need_roots(emitter)) print_runtime_file(out, "vectors/roots.h");
  print_vector_functions(emitter, out);
  print_tables(emitter, out);
  print_banner(out, "The kernel");
  print_patch_sizes(emitter, out, plan);
  print_constants(emitter, out);
  g_string_append(out, stages->str);
  print_banner(out, "The driver, which cuts a patch into tiles that fit the cache");
  g_string_append_printf(out, "%s\n", excerpt_of(emitter, plan, driver, interface->str));
  print_banner(out, "The interface");
  return g_string_append(out, interface->str)->str;
}

/* Few read the helpers, so they are set without blank lines. */
static const char *compact(arena_t *arena, const char *text) {
  GString *lines = g_string_append(arena_string(arena), text);
  g_string_replace(lines, "\n\n", "\n", 0);
  return lines->str;
}

static const char *patch_source(emitter_t *emitter, const patch_plan_t *plan) {
  static const char *const arithmetic[] = {"interface/ieee_arithmetic.h", NULL};
  static const char *const helpers[] = {"interface/linkage.h", "vectors/scalar.h",
                                        "vectors/vector.h", "interface/strip.h", NULL};
  const char *body = body_text(emitter, plan);
  GString *out = arena_string(emitter->arena);
  print_summary(emitter, out, true);
  g_string_append_printf(out, "%s\n#include \"%s.h\"\n\n",
                         compact(emitter->arena, excerpt_of(emitter, plan, arithmetic, "")),
                         emitter->name);
  print_banner(out, "Vectors and other helpers; the scheme follows under \"The kernel\"");
  if (emitter->program->graph->in_floats) g_string_append(out, "#define COURANT_FLOAT\n");
  g_string_append_printf(out, "%s\n%s",
                         compact(emitter->arena, excerpt_of(emitter, plan, helpers, body)), body);
  return out->str;
}

emitter_t patch_emitter(const program_t *program, const char *name, const patch_plan_t *plan) {
  emitter_t emitter = emitter_create(program, name);
  emitter.ghosts = plan->ghosts;
  c_reserve(&emitter.file_scope, view_type(program, false));
  c_reserve(&emitter.file_scope, view_type(program, true));
  c_reserve(&emitter.file_scope, arena_printf(emitter.arena, "%s_arrays", name));
  c_reserve(&emitter.file_scope, arena_printf(emitter.arena, "%s_carried", name));
  return emitter;
}

emitted_t emit_patch(const program_t *program, const char *name) {
  patch_plan_t plan = plan_patch(program);
  emitter_t emitter = patch_emitter(program, name, &plan);
  const char *source = patch_source(&emitter, &plan);
  return (emitted_t){patch_header(&emitter, &plan), source};
}
