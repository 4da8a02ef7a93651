/* A planned program in; out, NAME.h, with the types and functions that a host uses. */
#include "compiler/cpu/patch/patch.h"

#include "compiler/support/words.h"

void print_routine_signature(const emitter_t *emitter, GString *out, const routine_plan_t *plan) {
  const char *name = emitter->name;
  g_string_append_printf(
      out,
      "courant_status %s_%s(const %s_params *params, const courant_patch *patch,\n"
      "    %s%s%s%sconst %s_arrays *arrays, double *workspace%s)",
      name, plan->routine->name, name, plan->takes_t ? "double t, " : "",
      plan->takes_dt ? "double dt, " : "", plan->takes_n ? "long long n, " : "",
      plan->takes_top_speed ? "double top_speed, " : "", name,
      plan->routine->result == GIVES_ARRAYS ? "" : ", double *result");
}

static void print_params(const emitter_t *emitter, GString *out) {
  const char *name = emitter->name;
  name_list_t members = param_members(emitter);
  g_string_append_printf(out, "\ntypedef struct %s_params {\n", name);
  FOR_EACH (member, members)
    if (*member) g_string_append_printf(out, "  double %s;\n", *member);
  g_string_append_printf(out, "} %s_params;\n%s_params %s_default_params(void);\n\n", name, name,
                         name);
}

static void print_arrays(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  name_list_t members = array_members(emitter);
  append_comment(emitter->arena, out,
                 arena_printf(emitter->arena,
                              "Inputs have %s_ghosts values beyond each side%s. No output "
                              "overlaps another array.",
                              emitter->name, program->dimensions > 1 ? " and corner" : ""));
  g_string_append_printf(out, "typedef struct %s_arrays {\n", emitter->name);
  for (int k = 0; k < members.count; k++) {
    const host_array_t *array = &program->host.arrays.items[k];
    g_string_append_printf(out, "  %s %s", view_type(program, array->is_output), members.items[k]);
    if (array->is_list) g_string_append_printf(out, "[%d]", array->fields.count);
    g_string_append(out, "; ");
    append_comment(emitter->arena, out, array->meaning);
  }
  g_string_append_printf(out, "} %s_arrays;\n\n", emitter->name);
}

const char *patch_header(const emitter_t *emitter, const patch_plan_t *plan) {
  const char *name = emitter->name;
  GString *out = arena_string(emitter->arena);
  print_summary(emitter, out, false);
  g_string_append_printf(out, "#ifndef COURANT_KERNEL_%s_H\n#define COURANT_KERNEL_%s_H\n\n", name,
                         name);
  print_status_type(out);
  print_patch_types(emitter, out);
  g_string_append(out, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
  print_host_counts(emitter, out);
  print_params(emitter, out);
  print_arrays(emitter, out);
  g_string_append_printf(
      out,
      "/* In doubles, for this patch or a smaller one. Each thread needs its own workspace. */\n"
      "size_t %s_workspace_size(const courant_patch *patch);\n\n",
      name);
  FOR_EACH (routine, plan->routines) {
    append_comment(emitter->arena, out, routine->routine->purpose);
    print_routine_signature(emitter, out, routine);
    g_string_append(out, ";\n\n");
  }
  return g_string_append(out, "#ifdef __cplusplus\n}\n#endif\n#endif\n")->str;
}
