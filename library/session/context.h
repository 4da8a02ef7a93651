/* What the parts of one operation share. Each operation has a context of its own, with a fresh
 * reading of the descriptions, so nothing of it stays in the session but its messages. */
#ifndef COURANT_LIBRARY_SESSION_CONTEXT_H
#define COURANT_LIBRARY_SESSION_CONTEXT_H

#include "compiler/check/check.h"
#include "library/libcourant.h"
#include "runtime/grid/layout.h"

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  library_t *library;       /* with the catalogue and all that the session has loaded */
  courant_session *session; /* NULL in a run of our own, of which the caller hears nothing */
  name_list_t plots;        /* the targets that plots_draw draws into */
  GString *terminal_plot;   /* what it has drawn for "terminal" */
  courant_layout_options layout_options;
  const courant_team *team;  /* NULL without mpirun */
  courant_run_options given; /* the caller's, in an operation on a problem */
} context_t;

/* Logs an error that has no place in a description, and returns `outcome`. */
courant_outcome fail(context_t *context, courant_outcome outcome, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The declaration that an option names, checked; or NULL after an error. */
const declaration_t *find_named(context_t *context, decl_kind_t kind, const char *name);

/* Copies of the caller's options, in the context's arena. NULL gives NULL, or an empty list. */
const char *copy_text(context_t *context, const char *text);
name_list_t copy_texts(context_t *context, const char *const *texts);

/* These accept 0, which stands for the default. `flag` is the option as the command spells it,
 * without its dashes. False after an error of usage. */
bool check_positive(context_t *context, const char *flag, double value);
bool check_count(context_t *context, const char *flag, ptrdiff_t count);
bool check_dimensions(context_t *context, int dimensions);

/* A NaN for each of the equation's params. */
double *no_params(context_t *context, const declaration_t *equation);

/* Puts the setting's value in `params`, unless it is NaN. Returns which param it names, or -1 after
 * an error of usage. */
int set_param(context_t *context, const char *flag, const declaration_t *equation,
              courant_setting setting, double *params);

#endif
