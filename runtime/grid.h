/* Where the points of an axis are. Point 0 is the first inside; ghosts lie before and after. */
#ifndef COURANT_RUNTIME_GRID_H
#define COURANT_RUNTIME_GRID_H

#include "runtime/courant.h"
#include "runtime/linkage.h"

#include <stdint.h>

/* Keeps every size in bytes far from overflow. */
#define COURANT_MOST_CELLS (PTRDIFF_MAX / 65536)

COURANT_INTERNAL bool courant_axis_is_valid(const courant_axis *axis);
COURANT_INTERNAL bool courant_is_periodic(const courant_axis *axis);
COURANT_INTERNAL ptrdiff_t courant_points(const courant_axis *axis);
COURANT_INTERNAL double courant_spacing(const courant_axis *axis);

/* In the ghosts of a periodic axis, the position of the point that they stand for. */
COURANT_INTERNAL double courant_position(const courant_axis *axis, ptrdiff_t point);

#endif
