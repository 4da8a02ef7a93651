/* The boundary rules. Each makes a ghost a multiple of one other point, plus a number. */
#ifndef COURANT_RUNTIME_BOUNDARY_H
#define COURANT_RUNTIME_BOUNDARY_H

#include "runtime/grid.h"

/* Sets `ghosts` values beyond each end, and an end node that is held, for time t. `values` points
 * at point 0. Returns whether all that it set are finite. */
COURANT_INTERNAL bool courant_apply_boundaries(const courant_axis *axis, double *values, int ghosts,
                                               double t);

#endif
