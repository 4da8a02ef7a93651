/* A program in; out, the two files of a solver. The source has three parts: what a kernel is
 * written in, the kernel, and the runtime with the public functions. */
#include "compiler/cpu/solver/solver_code.h"

#include "compiler/cpu/emit/vector_code.h"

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
  bundle_file(&bundle, "interface/boundary_stage.h");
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

emitted_t emit_solver(const program_t *program, const char *name) {
  emitter_t emitter = emitter_create(program, name);
  const char *source = source_text(&emitter);
  return (emitted_t){header_text(&emitter), source};
}
