/* A program in; out, the state that a back end keeps while it prints it, and the small things that
 * all back ends print alike. */
#include "compiler/emit/emitter.h"

emitter_t emitter_create(const program_t *program, const char *name) {
  arena_t *arena = program->graph->arena;
  c_scope_t file_scope = c_scope_create(arena, NULL);
  static const char *const declared[] = {"ghosts", "unknowns", "dimensions", "params"};
  for (size_t k = 0; k < G_N_ELEMENTS(declared); k++)
    c_reserve(&file_scope, arena_printf(arena, "%s_%s", name, declared[k]));
  return (emitter_t){.file_scope = file_scope,
                     .arena = arena,
                     .program = program,
                     .name = name,
                     .constant_scope = c_scope_create(arena, NULL),
                     .constant_names = IR_TABLE(arena, const char *),
                     .ghosts = program_ghosts(program)};
}

/* C has no empty struct, so an equation without params gets a member that means nothing. */
name_list_t param_members(const emitter_t *emitter) {
  c_scope_t scope = c_scope_create(emitter->arena, NULL);
  name_list_t names = {0};
  FOR_EACH (param, emitter->program->params)
    LIST_PUSH(emitter->arena, names,
              param->varies || param->is_fixed ? NULL : c_member_name(&scope, param->name));
  int count = 0;
  FOR_EACH (name, names) count += *name != NULL;
  if (count == 0) LIST_PUSH(emitter->arena, names, "unused");
  return names;
}

void print_banner(GString *out, const char *title) {
  g_string_append_printf(out, "/* ======== %s ======== */\n\n", title);
}
