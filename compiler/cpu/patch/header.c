/* A planned program in; out, NAME.h, with the types and functions that a host uses. */
#include "compiler/cpu/patch/patch.h"

#include "compiler/emit/excerpt.h"
#include "compiler/support/words.h"

#include <string.h>

/* A list has a name that the interface fixes, so an author's field gives way to it. In C++, no
 * member may have the name of a type or a constant that its struct uses. */
name_list_t array_members(const emitter_t *emitter) {
  arena_t *arena = emitter->arena;
  const host_interface_t *host = &emitter->program->host;
  c_scope_t scope = c_scope_create(arena, &emitter->file_scope);
  name_list_t members = {0};
  FOR_EACH (array, host->arrays)
    LIST_PUSH(arena, members, array->is_list ? c_member_name(&scope, array->name) : NULL);
  for (int k = 0; k < members.count; k++)
    if (!members.items[k]) members.items[k] = c_member_name(&scope, host->arrays.items[k].name);
  return members;
}

const char *view_type(const program_t *program, bool is_output) {
  if (program->graph->in_floats) return is_output ? "courant_float_output" : "courant_float_input";
  return is_output ? "courant_output" : "courant_input";
}

int carried_count(const program_t *program) {
  int count = 0;
  while (program_field(program, FIELD_STATE, program->unknown_names.count + count)) count++;
  return count;
}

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

void print_patch_types(const emitter_t *emitter, GString *out) {
  arena_t *arena = emitter->arena;
  const known_macro_t macros[] = {{"COURANT_FLOAT", emitter->program->graph->in_floats}, {0}};
  const char *types = runtime_text("interface/courant.h"), *end = "} courant_status;\n";
  const char *status = strstr(types, "typedef enum courant_status");
  g_string_append_printf(
      out,
      "#if !defined(COURANT_H) && !defined(COURANT_STATUS_DEFINED)\n"
      "#define COURANT_STATUS_DEFINED\n%.*s%s#endif\n\n%s\n",
      (int)(strstr(status, end) - status), status, end,
      runtime_excerpt(arena, word_list(arena, (const char *const[]){"interface/patch.h", NULL}),
                      macros, ""));
}

static void print_counts(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  const char *name = emitter->name;
  if (program->unknown_names.count > 1)
    append_comment(emitter->arena, out,
                   arena_printf(emitter->arena, "The unknowns are %s, in that order.",
                                join_words(emitter->arena, program->unknown_names, "and")));
  g_string_append_printf(out, "enum { %s_ghosts = %d, %s_unknowns = %d, %s_dimensions = %d };\n",
                         name, emitter->ghosts, name, program->unknown_names.count, name,
                         program->dimensions);
  if (carried_count(program) > 0)
    g_string_append_printf(out, "enum { %s_carried = %d };\n", name, carried_count(program));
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
  print_patch_types(emitter, out);
  g_string_append(out, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
  print_counts(emitter, out);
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
