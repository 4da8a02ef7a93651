/* A command line in; out, the problem that it names, with its options applied. */
#ifndef COURANT_LIBRARY_SIMULATE_SETUP_H
#define COURANT_LIBRARY_SIMULATE_SETUP_H

#include "compiler/lower/problem.h"
#include "drivers/command.h"

/* Reads --cells, --cfl, --dt, --until, --threads and --no-tiles. False after an error of usage. */
bool read_overrides(context_t *context, overrides_t *overrides);

/* Reads "400" or "400x200". */
bool read_cells(context_t *context, option_t option, const char *text, ptrdiff_t cells[AXIS_COUNT]);

/* `operand` is a problem's name, or a file that declares one. Checks the user's files; NULL after
 * an error. */
const declaration_t *find_problem(context_t *context, const char *operand);

/* Reads NAME or NAME=VALUE into `params`. Returns which it names, or -1 after an error of usage. */
int read_param(context_t *context, option_t option, const declaration_t *equation,
               const char *setting, double *params);

/* Reads --set. False after an error of usage. */
bool read_settings(context_t *context, const declaration_t *problem, overrides_t *overrides);

/* `text`, or if that is NULL the problem's own scheme. NULL after an error. All that the run uses
 * is then known, so this also warns of params and declarations that have no effect. */
const ast_expr_t *choose_scheme(context_t *context, const declaration_t *problem, const char *text);

/* The same for each of several texts. False after an error. */
bool choose_schemes(context_t *context, const declaration_t *problem, name_list_t texts,
                    const ast_expr_t **schemes);

#endif
