/* A function of the place that is given by its values on a grid: linear between the points along
 * each axis, and constant beyond them. */
#ifndef COURANT_RUNTIME_TABLE_H
#define COURANT_RUNTIME_TABLE_H

#include "runtime/linkage.h"

#include <stddef.h>

typedef struct courant_table {
  int dimensions;
  ptrdiff_t counts[3];
  const double *places[3]; /* rising */
  const double *values;    /* with x running fastest */
} courant_table;

/* Along this axis and those before it. `slope` is 1 + the axis of a derivative, or 0 for the value.
 * At a point, the derivative is the mean of those on its two sides. */
COURANT_INLINE double table_along(const courant_table *table, int slope, const double *place,
                                  int axis, ptrdiff_t offset) {
  if (axis < 0) return table->values[offset];
  const double *places = table->places[axis], x = place[axis];
  ptrdiff_t last = table->counts[axis] - 1, low = 0;
  for (ptrdiff_t high = last; low < high;) {
    ptrdiff_t middle = (low + high + 1) / 2;
    if (places[middle] <= x)
      low = middle;
    else
      high = middle - 1;
  }
  offset = offset * (last + 1) + low;
  double here = table_along(table, slope, place, axis - 1, offset), after = 0;
  if (low < last && x >= places[low])
    after = (table_along(table, slope, place, axis - 1, offset + 1) - here) /
            (places[low + 1] - places[low]);
  if (slope != axis + 1) return here + after * (x - places[low]);
  if (x != places[low] || low == 0) return after;
  double before =
      (here - table_along(table, slope, place, axis - 1, offset - 1)) / (x - places[low - 1]);
  return low < last ? (before + after) / 2 : before;
}

COURANT_INLINE double table_at(const courant_table *table, int slope, const double *place) {
  return table_along(table, slope, place, table->dimensions - 1, 0);
}

#ifdef LANES
COURANT_INLINE vec vec_table_at(const courant_table *table, int slope, const vec *place) {
  courant_real lanes[3][LANES] = {{0}};
  for (int axis = 0; axis < table->dimensions; axis++) store(lanes[axis], place[axis]);
  for (int lane = 0; lane < LANES; lane++)
    lanes[0][lane] = (courant_real)table_at(
        table, slope, (double[]){lanes[0][lane], lanes[1][lane], lanes[2][lane]});
  return load(lanes[0]);
}
#endif

#endif
