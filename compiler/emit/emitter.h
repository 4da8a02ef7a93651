/* What all back ends share. */
#ifndef COURANT_EMIT_EMITTER_H
#define COURANT_EMIT_EMITTER_H

#include "compiler/emit/block.h"
#include "compiler/emit/emit.h"

typedef struct {
  arena_t *arena;
  const program_t *program;
  const char *name;
  c_scope_t file_scope; /* the types and constants of the header, which nothing may hide */
  c_scope_t constant_scope;
  ir_list_t constants;       /* what the stages need that is the same in every cell */
  ir_table_t constant_names; /* of those: expression -> const char * */
  int ghosts;
} emitter_t;

static inline const char *real_type(const program_t *program) {
  return program->graph->in_floats ? "float" : "double";
}

/* emitter.c */
emitter_t emitter_create(const program_t *program, const char *name);
name_list_t param_members(const emitter_t *emitter); /* NULL for a param that has none */
void print_banner(GString *out, const char *title);

/* constants.c */
const char *constant_member(emitter_t *emitter, ir_t e); /* adds it to the struct if it is new */
bool constants_depend(const emitter_t *emitter, unsigned on);
bool constants_need_roots(const emitter_t *emitter);
void print_constants(emitter_t *emitter, GString *out); /* once every stage has been printed */

/* tables.c */
void print_tables(const emitter_t *emitter, GString *out);

/* summary.c */
void print_summary(const emitter_t *emitter, GString *out, bool with_description);

/* bundle.c: files of runtime/, without their includes of each other. */
typedef struct {
  arena_t *arena;
  GString *out;
  name_list_t files; /* that it holds so far, or is to leave out */
} bundle_t;
const char *runtime_text(const char *file); /* as it is */
void print_runtime_file(GString *out, const char *file);
void bundle_file(bundle_t *bundle, const char *file); /* once, and after those that it includes */
void bundle_sources(bundle_t *bundle);                /* every .c file */
void remove_openmp(GString *source);
bool runtime_uses_identifier(const char *identifier);

#endif
