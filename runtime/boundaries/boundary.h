/* The boundary rules. Each makes a ghost of one other point and the boundary's value. */
#ifndef COURANT_RUNTIME_BOUNDARIES_BOUNDARY_H
#define COURANT_RUNTIME_BOUNDARIES_BOUNDARY_H

#include "runtime/grid/grid.h"
#include "runtime/interface/kernel.h"

/* ghost = weight * (the value at source) + scale * (the boundary's value at position) */
typedef struct {
  ptrdiff_t source;
  double weight, scale, position;
} courant_ghost_rule;

/* For a held node too. On a grid narrower than the stencil the source can be a ghost, but one
 * nearer the grid. */
COURANT_INTERNAL courant_ghost_rule courant_rule_for_ghost(const courant_axis *axis,
                                                           ptrdiff_t ghost);

COURANT_INTERNAL bool courant_is_held(const courant_axis *axis, ptrdiff_t point);

/* The value of a position field of this kind. */
COURANT_INTERNAL double courant_place_value(const courant_axis *axis, courant_place_kind kind,
                                            ptrdiff_t point);

/* The same axis, with the rules that the derivative of the unknown obeys. */
COURANT_INTERNAL courant_axis courant_gradient_axis(const courant_axis *axis);

#endif
