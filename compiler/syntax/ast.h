/* The syntax tree. The parser builds it; the checker fills in the members marked "checked". */
#ifndef COURANT_SYNTAX_AST_H
#define COURANT_SYNTAX_AST_H

#include "compiler/ops.h"
#include "compiler/support/source.h"

typedef struct ast_expr ast_expr_t;
typedef struct ast_decl ast_decl_t;
typedef LIST(ast_expr_t *) ast_list_t;

typedef struct {
  const char *text; /* NULL where a name is optional and absent */
  span_t span;
} ast_name_t;

typedef enum {
  AST_NUMBER,    /* name.text holds the digits */
  AST_STRING,    /* name.text holds what is between the quotes; only an argument can be one */
  AST_NAME,      /* name, followed by `primes` primes */
  AST_CALL,      /* base(args) */
  AST_INDEX,     /* base[args] */
  AST_VECTOR,    /* (args) */
  AST_MEMBER,    /* base.name */
  AST_OPERATION, /* op applied to args */
  AST_PAIR,      /* args[0] = args[1], as an item of a setting */
  AST_RANGE,     /* args[0] .. args[1], likewise */
} ast_expr_kind_t;

struct ast_expr {
  ast_expr_kind_t kind;
  span_t span;
  ast_name_t name;
  ast_name_t label; /* of an argument that is given by name */
  int primes;
  op_t op;
  ast_expr_t *base;
  ast_list_t args;
  bool parenthesised;
  int depth;
  int along; /* checked: 1 + the axis of a call that names one, which is then not among its args */
  const struct meaning *meaning; /* checked: what a name, a call or an index stands for */
};

/* A word and what follows it: `order 2`, `left fixed(0)`, `periodic`. */
typedef struct {
  ast_name_t word;
  ast_expr_t *value; /* or NULL */
  span_t span;
} ast_clause_t;
typedef LIST(ast_clause_t) ast_clauses_t;

/* In `solve linearised v[i] at T`, one mark stands before the target and one clause after it. */
typedef struct {
  LIST(ast_name_t) marks; /* the nearest first */
  ast_expr_t *target;
  ast_clauses_t clauses;
} ast_unknown_t;
typedef LIST(ast_unknown_t) ast_unknowns_t;

typedef enum {
  AST_LET,        /* let target = value, or the same with `carry` */
  AST_SOLVE,      /* solve unknowns: items */
  AST_UPDATE,     /* target = value, where the target has an index */
  AST_DEFINITION, /* word = items */
  AST_SETTING,    /* word items */
  AST_CLAUSES,    /* word clauses, where the word is `claims`, `start` or `boundary` */
} ast_statement_kind_t;

typedef struct {
  ast_statement_kind_t kind;
  span_t span;
  ast_name_t word;
  ast_expr_t *target, *value;
  ast_list_t items;
  ast_clauses_t clauses;
  ast_expr_t *equation; /* after the `for` of a `claims` line, or NULL */
  ast_unknowns_t unknowns;
} ast_statement_t;
typedef LIST(ast_statement_t *) ast_statements_t;

typedef struct {
  ast_name_t name;
  ast_name_t kind;           /* after the colon, if any */
  ast_expr_t *default_value; /* or NULL */
} ast_param_t;
typedef LIST(ast_param_t) ast_params_t;

typedef enum {
  DECL_EQUATION,
  DECL_LIMITER,
  DECL_FUNCTION,
  DECL_SCHEME,
  DECL_PROBLEM,
  DECL_KIND_COUNT,
} decl_kind_t;

struct ast_decl {
  decl_kind_t kind;
  span_t span;
  ast_name_t name;
  const char *description; /* or NULL */
  ast_params_t params;
  ast_expr_t *value;           /* of a limiter or a function without a block */
  ast_statements_t statements; /* of the others */
  bool incomplete;             /* a statement was lost to a syntax error */
};

typedef struct {
  LIST(ast_name_t) imports;
  LIST(ast_decl_t *) decls;
} ast_file_t;

const char *decl_kind_word(decl_kind_t kind);

/* A block's description; for a function, the first line of the comment above it. It may be "". */
const char *decl_description(arena_t *arena, const ast_decl_t *decl);

ast_expr_t *ast_leaf(arena_t *arena, ast_expr_kind_t kind, ast_name_t name);

/* A node over `base`, which may be NULL, and `args`. */
ast_expr_t *ast_branch(arena_t *arena, ast_expr_kind_t kind, span_t span, ast_expr_t *base,
                       ast_list_t args);

/* Unused operands are NULL. A chain such as a < b <= c becomes a < b and b <= c. */
ast_expr_t *ast_operation(arena_t *arena, op_t op, span_t span, ast_expr_t *a, ast_expr_t *b,
                          ast_expr_t *c);

/* Whether `expr` is a bare name and, unless `text` is NULL, that one. */
bool ast_is_name(const ast_expr_t *expr, const char *text);

/* Whether that name stands anywhere in it. */
bool ast_mentions(const ast_expr_t *expr, const char *text);

/* Prints a declaration with every operation in parentheses, to show how it was read. */
void ast_print(GString *out, const ast_decl_t *decl);

#endif
