/* A program in; out, the state that a back end keeps while it prints it, and the small things that
 * all back ends print alike. */
#include "compiler/emit/emitter.h"

emitter_t emitter_create(const program_t *program, const char *name) {
  arena_t *arena = program->graph->arena;
  return (emitter_t){.arena = arena,
                     .program = program,
                     .name = name,
                     .constant_scope = c_scope_create(arena, NULL),
                     .constant_names = IR_TABLE(arena, const char *),
                     .ghosts = program_ghosts(program)};
}

void print_banner(GString *out, const char *title) {
  g_string_append_printf(out, "/* ======== %s ======== */\n\n", title);
}
