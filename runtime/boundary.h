/* The boundary rules. Each makes a ghost a multiple of one other point, plus a number. */
#ifndef COURANT_RUNTIME_BOUNDARY_H
#define COURANT_RUNTIME_BOUNDARY_H

#include "runtime/grid.h"

/* ghost = weight * (the value at source) + offset */
typedef struct {
  ptrdiff_t source;
  double weight, offset;
} courant_ghost_rule;

/* On a grid narrower than the stencil the source can be a ghost, but one nearer the grid. */
COURANT_INTERNAL courant_ghost_rule courant_rule_for_ghost(const courant_axis *axis,
                                                           ptrdiff_t ghost, double t);

COURANT_INTERNAL bool courant_is_held(const courant_axis *axis, ptrdiff_t point);

/* The same axis, with the rules that the derivative of the unknown obeys. */
COURANT_INTERNAL courant_axis courant_gradient_axis(const courant_axis *axis);

/* Sets the ghosts and held end nodes among the points first <= i < end, for time t. `values` points
 * at point `first`, and the others are `stride` apart; the points that the rules read are in the
 * range too. Returns whether all that it set are finite. */
COURANT_INTERNAL bool courant_apply_boundaries(const courant_axis *axis, double *values,
                                               ptrdiff_t stride, ptrdiff_t first, ptrdiff_t end,
                                               double t);

#endif
