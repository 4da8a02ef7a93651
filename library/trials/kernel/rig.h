/* A scheme and an equation in; out, a rig: the scheme's real kernel for that equation, with what a
 * trial needs to know of the equation. torus.h runs it. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_RIG_H
#define COURANT_LIBRARY_TRIALS_KERNEL_RIG_H

#include "compiler/ir/program.h"
#include "compiler/lower/term_profiles.h"

typedef struct {
  const ast_expr_t *scheme, *equation; /* checked references */
  const char *name;                    /* of the equation, as a verdict gives it */
  int dimensions;
  bool without_source;
  const double *params; /* NULL for those of the reference, and the defaults */
} rig_request_t;

typedef struct {
  diagnostics_t *log; /* its arena owns the rig */
  rig_request_t request;
  instance_t instance; /* the equation on the periodic unit cube; it has no initial data */
  int unknown_count;
  const program_t *program; /* as it was lowered, for proofs */
  const term_profiles_t *terms;
  states_t states; /* admissible ones at which the flux and the speeds are finite; never none */
  const courant_kernel *kernel; /* see rig_kernel */
  bool failed;                  /* the kernel could not be made, and the log says why */
} rig_t;

/* NULL if the scheme does not accept the equation, and then `refusals` has the reason. Other errors
 * go to `log`, which shares its arena. */
rig_t *rig_create(diagnostics_t *log, diagnostics_t *refusals, rig_request_t request);

/* The scheme lowered once more, for a caller who will change the program. */
program_t *rig_lower(const rig_t *rig);

/* It is compiled when it is first needed. NULL if the rig has failed. */
const courant_kernel *rig_kernel(rig_t *rig);

/* These take the equation at the rig's params, at t = 0. `place` may be NULL for the middle of the
 * cube. */
bool rig_admits(const rig_t *rig, const double *state, const courant_place *place);
double rig_speed(const rig_t *rig, const double *state, const courant_place *place,
                 int axis); /* of the fastest wave; 0 without a flux */
double rig_diffusivity(const rig_t *rig, const double *state,
                       const courant_place *place); /* the largest in size */

/* "rho = 1, m = 0.5, E = 2". */
const char *rig_state_text(const rig_t *rig, const double *state);

#endif
