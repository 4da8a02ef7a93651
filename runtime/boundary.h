/* The boundary rules. Each makes a ghost of one other point and the boundary's value. */
#ifndef COURANT_RUNTIME_BOUNDARY_H
#define COURANT_RUNTIME_BOUNDARY_H

#include "runtime/grid.h"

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

/* What a kernel can know of a point's place on an axis. */
typedef enum {
  COURANT_PLACE_COORDINATE,
  /* The coordinate of the point whose state a ghost copies or mirrors; elsewhere its own. */
  COURANT_PLACE_COPIED_COORDINATE,
  /* -1 in the mirror image behind a wall, 0 at a node on a wall, and 1 elsewhere. */
  COURANT_PLACE_ORIENTATION,
  /* In the ghost cell next to a `fixed` side, the direction of the grid from it: 1 or -1. It is 0
   * elsewhere. */
  COURANT_PLACE_FIXED_SIDE,
} courant_place_kind;

/* The value of a position field of this kind. */
COURANT_INTERNAL double courant_place_value(const courant_axis *axis, courant_place_kind kind,
                                            ptrdiff_t point);

/* The same axis, with the rules that the derivative of the unknown obeys. */
COURANT_INTERNAL courant_axis courant_gradient_axis(const courant_axis *axis);

#endif
