/* A checked problem in; out, the numbers and functions that the runtime needs to run it. */
#ifndef COURANT_LOWER_PROBLEM_H
#define COURANT_LOWER_PROBLEM_H

#include "compiler/check/declarations.h"
#include "compiler/ir/evaluate.h"
#include "compiler/support/diagnostics.h"

/* What the command line puts in place of the problem's own settings. All zeros changes nothing. */
typedef struct {
  ptrdiff_t cells;
  courant_timing timing;
  bool has_until;
  double until;
  const double *params; /* one for each of the equation's; NaN leaves it */
} overrides_t;

/* A function of x and t. */
typedef struct {
  ir_tape_t *tape; /* NULL if the problem has none */
  ir_inputs_t inputs;
  span_t span;
} profile_t;

typedef struct {
  const declaration_t *problem, *equation;
  const double *params;
  courant_axis axis;
  courant_timing timing; /* all zeros if neither the problem nor the command line gives one */
  double until;
  profile_t initial, exact;
  profile_t left, right; /* the boundary values, to which `axis` points */
} instance_t;

/* Returns NULL after an error. */
instance_t *lower_problem(diagnostics_t *log, const declaration_t *problem, overrides_t overrides);

double profile_at(const profile_t *profile, double x, double t);

#endif
