/* A program for a host in; out, the names and types that its header has on any target. */
#include "compiler/emit/host_types.h"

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

void print_status_type(GString *out) {
  const char *types = runtime_text("interface/courant.h"), *end = "} courant_status;\n";
  const char *status = strstr(types, "typedef enum courant_status");
  g_string_append_printf(out,
                         "#if !defined(COURANT_H) && !defined(COURANT_STATUS_DEFINED)\n"
                         "#define COURANT_STATUS_DEFINED\n%.*s%s#endif\n\n",
                         (int)(strstr(status, end) - status), status, end);
}

void print_patch_types(const emitter_t *emitter, GString *out) {
  const known_macro_t macros[] = {{"COURANT_FLOAT", emitter->program->graph->in_floats}, {0}};
  name_list_t files = word_list(emitter->arena, (const char *const[]){"interface/patch.h", NULL});
  g_string_append_printf(out, "%s\n", runtime_excerpt(emitter->arena, files, macros, ""));
}

void print_host_counts(const emitter_t *emitter, GString *out) {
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
