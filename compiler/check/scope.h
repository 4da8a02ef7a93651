/* What the checker's files share: the scope of an expression, and the checks they call on each
 * other. */
#ifndef COURANT_CHECK_SCOPE_H
#define COURANT_CHECK_SCOPE_H

#include "compiler/check/check.h"

typedef struct {
  ast_name_t name;
  type_t type;
  int slot;
  bool is_read;
} local_t;

typedef struct {
  library_t *library;
  arena_t *arena;
  diagnostics_t *log;
  declaration_t *owner;          /* NULL on the command line */
  GHashTable *locals;            /* name -> local_t */
  const declaration_t *equation; /* whose params are visible, or NULL */
  int visible_params;            /* how many of them */
  unsigned place;                /* IN_ flags */
  const char *place_name;        /* "a flux", for messages */
  bool indexed;                  /* the statement runs over i */
  bool met_fault;                /* it used a declaration that has errors of its own */
} scope_t;

static const type_t BAD_TYPE = {KIND_BAD, CENTRING_NONE};

/* scope.c */
scope_t scope_create(library_t *library, declaration_t *owner);
void scope_enter(scope_t *scope, unsigned place, const char *place_name);
int scope_define(scope_t *scope, ast_name_t name, type_t type);
const local_t *scope_local(const scope_t *scope, const char *name);
void scope_read(scope_t *scope, ast_expr_t *name); /* gives it the meaning of its local */
meaning_t *give_meaning(scope_t *scope, ast_expr_t *expr, meaning_t meaning);
const char *kind_phrase(kind_t kind);
const char *centring_phrase(centring_t centring);
const char *centring_index(const scope_t *scope, centring_t centring); /* such as "i+1/2, j" */
void report_unknown_word(scope_t *scope, ast_name_t word, const char *what,
                         const char *const *known);
void report_repeated(scope_t *scope, span_t again, span_t first, const char *what);

/* names.c: each gives the name its meaning, or reports why it has none. */
type_t resolve_value(scope_t *scope, ast_expr_t *expr);
bool resolve_function(scope_t *scope, ast_expr_t *expr, kind_t wanted);
bool resolve_block(scope_t *scope, ast_expr_t *expr, kind_t wanted);

/* expression.c */
type_t check_value(scope_t *scope, ast_expr_t *expr);
type_t check_field(scope_t *scope, ast_expr_t *expr); /* as if the statement had no index */
type_t check_kind(scope_t *scope, ast_expr_t *expr, kind_t kind);
void check_single_number(scope_t *scope, ast_expr_t *expr, const char *what);
type_t join_centrings(scope_t *scope, type_t so_far, type_t next, span_t next_span);

/* call.c */
type_t check_call(scope_t *scope, ast_expr_t *call);
type_t check_reference(scope_t *scope, ast_expr_t *reference, kind_t kind);

/* index.c */
typedef struct {
  bool has_level, has_position;
  int level, cells[AXIS_COUNT];
  int positions;
  centring_t centring;
} index_t;
bool read_index(scope_t *scope, const ast_expr_t *indexed, index_t *index);
type_t check_index(scope_t *scope, ast_expr_t *indexed);

/* scheme.c */
void check_scheme(scope_t *scope);
lasting_t *find_lasting(const scope_t *scope, const char *name); /* or NULL */
/* Reads the `u[n+1, i]` of an update or a solve, and gives that level a local. NULL after an
 * error. */
const lasting_t *define_next_level(scope_t *scope, const ast_expr_t *target, index_t index);

/* One file each. */
type_t check_table(scope_t *scope, ast_expr_t *call);
void warn_of_idle_reduction(scope_t *scope, const ast_expr_t *call, centring_t centring);
void check_solve(scope_t *scope, const ast_statement_t *statement);
void check_equation(scope_t *scope);
void check_claims(scope_t *scope, const ast_statement_t *statement);
void warn_of_unjudged_ranges(scope_t *scope);
void check_problem(scope_t *scope);
void check_function_body(scope_t *scope);

/* unused.c */
void review_declaration(scope_t *scope); /* once it is known to be sound */
void warn_if_unread(scope_t *scope, const declaration_t *callee, const parameter_t *parameter,
                    const ast_expr_t *argument);

/* boundary.c */
void check_boundary_clause(scope_t *scope, const ast_clause_t *clause);
void check_all_sides(scope_t *scope, const ast_statement_t *statement);

#endif
