/* What the checker learns of a description, for lowering to read. */
#ifndef COURANT_CHECK_DECLARATIONS_H
#define COURANT_CHECK_DECLARATIONS_H

#include "compiler/check/builtins.h"
#include "compiler/support/inputs.h"
#include "compiler/syntax/ast.h"
#include "runtime/interface/courant.h"

typedef struct declaration declaration_t;
typedef struct module module_t;

/* KIND_BAD is the kind of whatever held an error, and fits everywhere so that errors do not
 * breed. */
typedef enum {
  KIND_BAD,
  KIND_NUMBER,
  KIND_CONDITION,
  KIND_LIMITER,
  KIND_FUNCTION,
  KIND_SCHEME,
  KIND_EQUATION,
} kind_t;

/* Where a whole field lives: CENTRING_CELLS, plus CENTRING_FACE << axis for each axis along which
 * it lies between them. A single value, such as dt or u[i], has no centring. */
typedef unsigned centring_t;
enum { CENTRING_NONE = 0, CENTRING_CELLS = 1, CENTRING_FACE = 2 };
static inline bool is_on_faces(centring_t centring) { return centring > CENTRING_CELLS; }
static inline bool is_on_face_along(centring_t centring, int axis) {
  return centring & (CENTRING_FACE << axis);
}

typedef struct {
  kind_t kind;
  centring_t centring;
} type_t;

/* What a name stands for. A call and an index have one too, for the members marked so. */
typedef struct meaning {
  enum { MEANS_LOCAL, MEANS_PARAM, MEANS_BUILTIN, MEANS_OP, MEANS_DECLARATION } tag;
  int slot; /* a local's place among its declaration's, or a param's among its equation's */
  builtin_t builtin;
  op_t op;
  const input_t *table; /* the file of such a call */
  bool in_boundary;     /* that call stands in a boundary value */
  const declaration_t *declaration;
  ast_expr_t **arguments; /* call of a declaration: one for each parameter, NULL if not given */
  int cells[AXIS_COUNT];  /* index: i + cells, and 1/2 more along the axes of `centring`'s faces */
  centring_t centring;
  int level; /* index: n + level; at n+1, `slot` is the local that holds the value */
} meaning_t;

typedef enum { TERM_FLUX, TERM_SOURCE, TERM_DIFFUSIVITY, TERM_COUNT } term_t;
const char *term_word(term_t term);
bool builtin_takes_term(builtin_t builtin);

/* The lines of an equation that each axis has for itself. */
typedef enum {
  LINE_FLUX,
  LINE_SONIC,
  LINE_SPEEDS,
  LINE_EIGENVECTORS,
  LINE_WALL,
  LINE_COUNT
} line_t;
const char *line_word(arena_t *arena, line_t line, int axis);

/* An unknown, or a named quantity. */
typedef struct {
  ast_name_t name;
  const ast_expr_t *value; /* NULL for an unknown */
} member_t;

/* The members are the locals of its expressions. A line that it lacks is NULL. */
typedef struct {
  LIST(member_t) members; /* the unknowns first */
  int unknown_count;
  const ast_expr_t *terms[TERM_COUNT]; /* of several fluxes, the first */
  const ast_expr_t *along[AXIS_COUNT][LINE_COUNT];
  const ast_expr_t *flow, *average;
  ast_list_t admissible;
  LIST(const ast_statement_t *) steady; /* each line has an item for each unknown */
} equation_t;

int equation_member(const equation_t *equation, const char *name); /* -1 if it has none */

typedef enum { MARK_STATE, MARK_INCREMENT, MARK_GRADIENT } mark_t;

typedef struct {
  const char *name;
  span_t span;
  int slot;     /* of the local that it defines */
  int old_slot; /* if it is a carried field's next level, the local of its present one; else -1 */
  mark_t mark;
  const ast_expr_t *time; /* or NULL */
} unknown_t;

/* An update is a `let` of the local that stands for a field's next level. */
typedef struct {
  enum { ACTION_LET, ACTION_UPDATE, ACTION_CARRY, ACTION_SOLVE } kind;
  const ast_statement_t *syntax;
  const char *name;
  int slot;              /* of the local that it defines */
  centring_t centring;   /* of what it defines */
  int cells[AXIS_COUNT]; /* the statement defines the value at i + cells */
  LIST(unknown_t) unknowns;
  bool linearised, on_faces;
} action_t;

/* The state u, or a field that a scheme carries from step to step. */
typedef struct {
  ast_name_t name;
  centring_t centring;
  int slot, next_slot; /* its locals at levels n and n+1; u has none at n. -1: not yet defined */
  span_t updated_at;
} lasting_t;

typedef struct {
  const ast_expr_t *value; /* NULL: no bound on this side */
  bool strict;
} claim_bound_t;

typedef enum {
  CLAIM_CONSERVATIVE,
  CLAIM_ORDER,
  CLAIM_STABLE,
  CLAIM_TVD,
  CLAIM_SYMMETRIC,
  CLAIM_BOUNDED,
  CLAIM_POSITIVE,
  CLAIM_ENTROPY,
  CLAIM_WELL_BALANCED,
  CLAIM_TIME_ORDER,
  CLAIM_L_STABLE,
  CLAIM_KIND_COUNT
} claim_kind_t;

typedef struct {
  claim_kind_t kind;
  const ast_expr_t *equation; /* the reference after `for`; NULL for the scalar linear equation */
  span_t span;
  int order;
  bool has_range;
  bool diffusive; /* the range is of r, not of nu */
  claim_bound_t lower, upper;
} claim_t;

/* Whether two claims are about one equation, with the same arguments. */
bool claims_share_equation(const claim_t *a, const claim_t *b);

typedef struct {
  LIST(action_t) actions;
  LIST(claim_t) claims;
  LIST(lasting_t) lasting;   /* u first */
  span_t previous_read;      /* of u[n-1], if there is one */
  const ast_expr_t *starter; /* the scheme of `start with`, or NULL */
  int indices;               /* of position in each of its brackets; 0 if it has none */
  bool on_averages;
} scheme_t;

typedef struct {
  LIST(action_t) lets;
  const ast_expr_t *value;
} function_body_t;

typedef struct {
  courant_rule rule;
  const ast_expr_t *value; /* NULL for a rule without one; values by name are a vector of pairs */
  span_t span;
} boundary_clause_t;

const char *side_name(int axis, int side);

/* Optional settings are NULL when absent. */
typedef struct {
  const ast_expr_t *equation, *scheme;
  int dimensions;
  const ast_expr_t *lower[AXIS_COUNT], *upper[AXIS_COUNT], *cells[AXIS_COUNT];
  bool nodes;
  const ast_expr_t *stretch;
  boundary_clause_t sides[AXIS_COUNT][2];
  ast_list_t initial, exact; /* pairs of a member and its value */
  const ast_expr_t *until, *cfl, *dt;
} problem_t;

typedef struct {
  ast_name_t name;
  kind_t kind;
  ast_expr_t *default_value; /* or NULL */
  bool varies;    /* it is an equation's field: an expression in x, and no number of the run */
  bool is_unread; /* by the function or scheme that has it */
} parameter_t;

struct declaration {
  const ast_decl_t *syntax;
  const module_t *module;
  enum { UNCHECKED, BEING_CHECKED, SOUND, FAULTY } state;
  LIST(parameter_t) parameters; /* the first locals; of an equation, its params */
  int local_count;
  kind_t result;      /* of a function or a limiter */
  int most_indices;   /* in it, or in what it uses */
  bool reads_members; /* likewise: it suits only the equations that have them */
  bool takes_terms;   /* likewise: it names a built-in that stands for a term of the equation */
  bool is_named;      /* by another declaration, or on the command line */
  function_body_t function;
  equation_t equation;
  scheme_t scheme;
  problem_t problem;
};

static inline const char *declaration_name(const declaration_t *declaration) {
  return declaration->syntax->name.text;
}

/* The declaration that a checked reference, with or without arguments, names; else NULL. */
const declaration_t *referenced_declaration(const ast_expr_t *reference);

/* The argument that such a reference gives for a parameter, or NULL. */
const ast_expr_t *referenced_argument(const ast_expr_t *reference, int parameter);

#endif
