/* Syntax trees in; out, the same trees with every name resolved and every kind and position known
 * to fit (declarations.h), or errors in the library's log. Lowering takes only what passed here.
 * The catalogue's declarations are checked when something first uses them. */
#ifndef COURANT_CHECK_CHECK_H
#define COURANT_CHECK_CHECK_H

#include "compiler/check/library.h"

bool check_declaration(library_t *library, declaration_t *declaration);

/* Checks all that the user loaded. False if anything, syntax included, has been wrong so far. */
bool check_user_files(library_t *library);

/* Adds and checks a description of the compiler's own (library_add_private), which must be
 * sound. */
const module_t *check_private(library_t *library, const char *text);

/* A reference to a sound scheme with its default arguments, placed at its name. */
const ast_expr_t *default_reference(library_t *library, const declaration_t *scheme);

/* Reads and checks a number, limiter, scheme or equation that was given on the command line, where
 * messages call it `origin`. It sees the params of `equation`, which may be NULL. NULL on error. */
const ast_expr_t *check_argument(library_t *library, const char *origin, const char *text,
                                 kind_t kind, const declaration_t *equation);

/* Likewise a state, such as "rho = 1, v = 0.5, p = 1". It gives a vector of pairs, each of a member
 * of the equation and its value. */
const ast_expr_t *check_state_argument(library_t *library, const char *origin, const char *text,
                                       const declaration_t *equation);

#endif
