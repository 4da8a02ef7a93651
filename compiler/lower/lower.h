/* Checked declarations in, a program out. Limiters, functions and the equation are inlined, primes
 * are taken, and the built-ins are spelt out. What can go wrong here depends on what is combined
 * with what, such as a scheme that needs a term which the equation lacks. */
#ifndef COURANT_LOWER_LOWER_H
#define COURANT_LOWER_LOWER_H

#include "compiler/check/declarations.h"
#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"

typedef struct {
  const ast_expr_t *scheme; /* a checked reference */
  const declaration_t *equation;
  const ast_expr_t *reference; /* to the equation, if that may give its fields */
  int dimensions;              /* of the grid; 0 for one */
  const double *defaults; /* of the params in the emitted code; NULL: those that were declared */
  const double *values; /* of the params in this run, if known: a term that is zero is not needed */
  const courant_axis *axes; /* of this run, if it is one */
  const bool *fixed;        /* for each param, whether its default is compiled in; or NULL */
  bool in_floats;
  target_t target;
  host_features_t features;
  /* For analysis: */
  bool any_terms; /* the scheme may leave terms out */
  name_list_t
      symbolic; /* number parameters of the scheme that become params, after the equation's */
  const double
      *outer_params; /* the values of another equation's params, which the arguments may use */
  bool stands_in_for_fluxes;       /* see stand_in.h */
  struct slope_marks *slope_marks; /* see slopes.h; or NULL */
  struct mirror_image *mirror;     /* see mirror.h; or NULL */
} lower_request_t;

/* Returns NULL after an error. */
program_t *lower_program(diagnostics_t *log, lower_request_t request);

/* A checked reference to a limiter, as an expression in `*ratio`. No node after an error. */
ir_t lower_limiter(diagnostics_t *log, const ast_expr_t *reference, ir_t *ratio);

/* The value of a claim's bound, at the default arguments of the scheme that makes it. */
double lower_claim_bound(diagnostics_t *log, const ast_expr_t *scheme,
                         const declaration_t *equation, const ast_expr_t *bound);

/* The value of a checked constant, which may use the equation's params. NaN after an error. */
double lower_constant(diagnostics_t *log, const ast_expr_t *constant, const declaration_t *equation,
                      const double *params);

/* Each param's value: from `given` unless that is NULL or NaN, else from the arguments of
 * `reference` if there is one, else its default, else NaN. */
double *lower_params(diagnostics_t *log, const declaration_t *equation, const ast_expr_t *reference,
                     const double *given);

/* The place among the equation's params of the field that --array names; -1 after an error. */
int find_array_field(diagnostics_t *log, const declaration_t *equation, const char *name);

/* The most positions in an index of a scheme, or of any that it uses. */
int scheme_dimensions(const ast_expr_t *reference);

#endif
