/* An axis and a point in; out, how the point lies to the sides. A step's stages read this, to give
 * a ghost the coefficients and the source of the cell that it stands for. */
#ifndef COURANT_RUNTIME_BOUNDARIES_BOUNDARY_H
#define COURANT_RUNTIME_BOUNDARIES_BOUNDARY_H

#include "runtime/grid/grid.h"
#include "runtime/interface/kernel.h"

/* The value of a position field of this kind. */
COURANT_INTERNAL double courant_place_value(const courant_axis *axis, courant_place_kind kind,
                                            ptrdiff_t point);

#endif
