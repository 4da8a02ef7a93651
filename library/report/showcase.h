/* A scheme in; out, the scheme at work on a problem: its solution, its speed and its C. */
#ifndef COURANT_LIBRARY_REPORT_SHOWCASE_H
#define COURANT_LIBRARY_REPORT_SHOWCASE_H

#include "compiler/analysis/subject.h"
#include "compiler/emit/emit.h"
#include "library/plots/figure.h"

typedef struct {
  const declaration_t *problem; /* NULL if there is none to show */
  figure_t figure;              /* no panels if the run failed */
  emitted_t code;               /* NULL texts if it was not compiled */
  int ghosts;
  double speed;      /* in millions of cell updates a second, on one thread; NaN if not measured */
  const char *cells; /* on which that was measured */
} showcase_t;

/* A problem with an exact solution, on the linear equation with the terms that the subject uses.
 * `number` is a nu or r that suits it. */
const declaration_t *model_problem(const subject_t *subject, double number);

/* `name` is that of the emitted files. What goes wrong is in the log, whose arena owns the
 * result. */
showcase_t showcase_run(diagnostics_t *log, const declaration_t *problem, const ast_expr_t *scheme,
                        const char *name);

#endif
