/* Where the points of an axis are. Point 0 is the first inside; ghosts lie before and after. */
#ifndef COURANT_RUNTIME_GRID_GRID_H
#define COURANT_RUNTIME_GRID_GRID_H

#include "runtime/interface/courant.h"
#include "runtime/interface/linkage.h"

#include <stdint.h>

/* Keeps every size in bytes far from overflow. */
#define COURANT_MOST_CELLS (PTRDIFF_MAX / 65536)

COURANT_INTERNAL bool courant_axis_is_valid(const courant_axis *axis);
COURANT_INLINE bool courant_is_periodic(const courant_axis *axis) {
  return axis->left.rule == COURANT_PERIODIC;
}
COURANT_INLINE bool courant_has_host_side(const courant_axis *axis) {
  return axis->left.rule == COURANT_HOST || axis->right.rule == COURANT_HOST;
}
COURANT_INTERNAL ptrdiff_t courant_points(const courant_axis *axis);
COURANT_INTERNAL double courant_spacing(const courant_axis *axis); /* the mean */
COURANT_INTERNAL double courant_narrowest_gap(const courant_axis *axis);

/* From a point to the next, also across the seam of a ring. */
COURANT_INTERNAL double courant_gap(const courant_axis *axis, ptrdiff_t point);

/* The point that lies as far inside the nearer end as this ghost lies outside it. */
COURANT_INTERNAL ptrdiff_t courant_mirror(const courant_axis *axis, ptrdiff_t ghost);

/* Among equal cells. Dividing last puts node 70 of 100 at 0.7, where 70 * 0.01 would overshoot. */
COURANT_INLINE double courant_even_position(const courant_axis *axis, double point) {
  double cells_before = point + (axis->nodes ? 0 : 0.5);
  return axis->lower + (axis->upper - axis->lower) * cells_before / (double)axis->cells;
}

/* In the ghosts of a periodic axis, the position of the point that they stand for. */
COURANT_INTERNAL double courant_position(const courant_axis *axis, ptrdiff_t point);

#endif
