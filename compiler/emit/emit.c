/* Lays out the two files. The source has three parts: what a kernel is written in, the kernel, and
 * the runtime with the public functions. */
#include "compiler/emit/emitter.h"

#include <string.h>

enum { LONGEST_NAME = 200 };

const char *emit_name_fault(arena_t *arena, const char *name) {
  if (!g_ascii_isalpha(name[0]) || name[strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")])
    return "it must start with a letter and hold only letters, digits and underscores";
  if (strlen(name) > LONGEST_NAME) return "it is too long";
  for (const char *const *suffix = public_suffixes; *suffix; suffix++) {
    const char *identifier = arena_printf(arena, "%s_%s", name, *suffix);
    if (runtime_uses_identifier(identifier))
      return arena_printf(arena, "the emitted code has its own use for %s", identifier);
  }
  return NULL;
}

static void print_banner(GString *out, const char *title) {
  g_string_append_printf(out, "/* ======== %s ======== */\n\n", title);
}

static const char *header_text(const emitter_t *emitter) {
  GString *out = arena_string(emitter->arena);
  print_summary(emitter, out, false);
  g_string_append_printf(out, "#ifndef COURANT_KERNEL_%s_H\n#define COURANT_KERNEL_%s_H\n\n",
                         emitter->name, emitter->name);
  print_runtime_file(out, "interface/courant.h");
  g_string_append(out, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
  print_declarations(emitter, out);
  g_string_append(out, "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
  return out->str;
}

static void print_vector_functions(const emitter_t *emitter, GString *out) {
  bool used[OP_COUNT] = {0}, any = false;
  FOR_EACH (stage, emitter->program->stages) {
    FOR_EACH (variant, stage->variants) {
      ir_list_t nodes = ir_nodes(variant->values);
      FOR_EACH (e, nodes)
        any |= used[e->node->op] |= ir_varies(*e) && calls_vector_libm(e->node->op);
    }
  }
  if (!any) return;
  print_runtime_file(out, "vectors/vector_math.h");
  for (int op = 0; op < OP_COUNT; op++)
    if (used[op])
      g_string_append_printf(out, "VECTOR_FUNCTION%s(%s)\n",
                             op_info[op].arity == 2 ? "_OF_TWO" : "", libm_name((op_t)op));
  g_string_append_c(out, '\n');
}

/* The constants come first in the file, but are known only once all that uses them is printed. */
static const char *kernel_text(emitter_t *emitter) {
  GString *users = arena_string(emitter->arena), *out = arena_string(emitter->arena);
  print_profiles(emitter, users);
  FOR_EACH (stage, emitter->program->stages) print_stage(emitter, users, stage);
  print_descriptor(emitter, users);
  print_sizes(emitter, out);
  print_constants(emitter, out);
  return g_string_append(out, users->str)->str;
}

/* What the header holds already, and what this kernel has no use for. */
static name_list_t parts_left_out(const emitter_t *emitter, bool has_bands) {
  static const char *const band_parts[] = {"bands/band.c", "bands/substitution.c", "bands/lines.c",
                                           "bands/implicit.c"};
  static const char *const bare_step_parts[] = {"interface/bare_step.h", "interface/bare_step.c"};
  name_list_t parts = {0};
  LIST_PUSH(emitter->arena, parts, "interface/courant.h");
  for (size_t k = 0; !has_bands && k < G_N_ELEMENTS(band_parts); k++)
    LIST_PUSH(emitter->arena, parts, band_parts[k]);
  for (size_t k = 0; !has_bare_step(emitter->program) && k < G_N_ELEMENTS(bare_step_parts); k++)
    LIST_PUSH(emitter->arena, parts, bare_step_parts[k]);
  return parts;
}

static const char *source_text(emitter_t *emitter) {
  const char *kernel = kernel_text(emitter);
  bool has_bands = program_stage(emitter->program, STAGE_RESIDUAL) != NULL;
  GString *out = arena_string(emitter->arena);
  print_summary(emitter, out, true);
  print_runtime_file(out, "interface/ieee_arithmetic.h");
  g_string_append_printf(out,
                         "#include \"%s.h\"\n\n"
                         "#define COURANT_BUNDLED\n#define COURANT_MOST_FIELDS %d\n\n",
                         emitter->name, emitter->program->fields.count);
  if (emitter->program->graph->in_floats) g_string_append(out, "#define COURANT_FLOAT\n\n");
  print_banner(out, "Vectors and strips; the scheme follows under \"The kernel\"");
  bundle_t bundle = {emitter->arena, out, parts_left_out(emitter, has_bands)};
  bundle_file(&bundle, "vectors/vector.h");
  bundle_file(&bundle, "interface/kernel.h");
  if (constants_need_roots(emitter)) print_runtime_file(out, "vectors/roots.h");
  if (has_bands) print_runtime_file(out, "bands/recurrence.h");
  print_vector_functions(emitter, out);
  print_tables(emitter, out);
  print_banner(out, "The kernel");
  g_string_append(out, kernel);

  g_string_append(out,
                  "#ifdef " EMIT_KERNEL_ONLY_MACRO "\n"
                  "const courant_kernel *const " EMIT_KERNEL_SYMBOL " = &this_kernel;\n#else\n\n");
  print_banner(out, "The runtime");
  if (!has_bands) g_string_append(out, "#define COURANT_WITHOUT_BANDS\n\n");
  if (!has_bare_step(emitter->program))
    g_string_append(out, "#define COURANT_WITHOUT_BARE_STEP\n\n");
  bundle_sources(&bundle);
  print_banner(out, "The interface");
  print_definitions(emitter, out);
  g_string_append(out, "\n#endif\n");
  if (emitter->program->without_openmp) remove_openmp(out);
  return out->str;
}

emitted_t emit(const program_t *program, const char *name) {
  arena_t *arena = program->graph->arena;
  emitter_t emitter = {.arena = arena,
                       .program = program,
                       .name = name,
                       .constant_scope = c_scope_create(arena, NULL),
                       .constant_names = IR_TABLE(arena, const char *),
                       .ghosts = program_ghosts(program)};
  const char *source = source_text(&emitter);
  return (emitted_t){header_text(&emitter), source};
}
