/* An operation's options in; out, the problem that they name, with those options applied. */
#ifndef COURANT_LIBRARY_SIMULATE_SETUP_H
#define COURANT_LIBRARY_SIMULATE_SETUP_H

#include "compiler/lower/problem.h"
#include "library/session/context.h"

/* Copies the options to context->given and context->plots, and applies those of the grid, the step,
 * the end and the threads. False after an error of usage. */
bool apply_options(context_t *context, const courant_run_options *options, overrides_t *overrides);

/* False after an error of usage. */
bool check_cells(context_t *context, const ptrdiff_t cells[AXIS_COUNT]);

/* `operand` is a problem's name, or a file that declares one. Checks the user's files; NULL after
 * an error. */
const declaration_t *find_problem(context_t *context, const char *operand);

/* Applies the given values of params. False after an error of usage. */
bool apply_settings(context_t *context, const declaration_t *problem, overrides_t *overrides);

/* `text`, or if that is NULL the problem's own scheme. NULL after an error. All that the run uses
 * is then known, so this also warns of params and declarations that have no effect. */
const ast_expr_t *choose_scheme(context_t *context, const declaration_t *problem, const char *text);

/* The same for each of several texts. False after an error. */
bool choose_schemes(context_t *context, const declaration_t *problem, name_list_t texts,
                    const ast_expr_t **schemes);

#endif
