/* Checked declarations in; out, warnings about what they say that has no effect. These are no
 * errors, because the result is right without it. The catalogue gets none. */
#ifndef COURANT_CHECK_UNUSED_H
#define COURANT_CHECK_UNUSED_H

#include "compiler/check/library.h"

/* What a command is about to build. */
typedef struct {
  const ast_expr_t *equation;   /* a checked reference */
  const declaration_t *problem; /* or NULL */
  const ast_expr_t *scheme;
  const double *given; /* the params' values from the command line; NaN where there is none */
} purpose_t;

/* Params that are given a value, in the reference or on the command line, and that nothing reads.
 */
void warn_of_unused_params(diagnostics_t *log, purpose_t purpose);

/* Fluxes of the referenced equation along axes that a grid of these dimensions lacks. */
void warn_of_missing_axes(diagnostics_t *log, const ast_expr_t *equation, int dimensions);

/* A user's declaration that nothing names, while the catalogue uses its own of that name. Call it
 * once all that the command line names has been checked. */
void warn_of_unused_replacements(library_t *library);

#endif
