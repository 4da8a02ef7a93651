/* A function of the place that is given by its values on a grid: linear between the points along
 * each axis, and constant beyond them. */
#ifndef COURANT_RUNTIME_VECTORS_TABLE_H
#define COURANT_RUNTIME_VECTORS_TABLE_H

#include "runtime/interface/linkage.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct courant_table {
  int dimensions;
  ptrdiff_t counts[3];
  const double *places[3]; /* rising; a place that comes twice is a jump */
  const double *values;    /* with x running fastest */
} courant_table;

/* Along this axis and those before it. `slope` is 1 + the axis of a derivative, or 0 for the value.
 * At a point, the derivative is the mean of those on its two sides; at a jump, so is the value. */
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
  if (low > 0 && x == places[low - 1]) {
    low--, offset--;
    double near = table_along(table, slope, place, axis - 1, offset);
    if (slope != axis + 1) return (near + here) / 2;
    here = near;
  }
  if (slope != axis + 1) return here + after * (x - places[low]);
  if (x != places[low] || low == 0) return after;
  double before =
      (here - table_along(table, slope, place, axis - 1, offset - 1)) / (x - places[low - 1]);
  return low < last ? (before + after) / 2 : before;
}

COURANT_INLINE double table_at(const courant_table *table, int slope, const double *place) {
  return table_along(table, slope, place, table->dimensions - 1, 0);
}

/* Whether it comes as near each end of an axis as its own points are to each other there. Otherwise
 * a table in other units, or one that was cut short, would pass unseen. */
COURANT_INLINE bool table_covers(const courant_table *table, int axis, double lower, double upper,
                                 double spacing) {
  if (axis >= table->dimensions) return true;
  const double *first = table->places[axis], *last = first + table->counts[axis] - 1;
  double before = spacing, after = spacing;
  if (*first < *last) {
    before = first[first[1] > *first ? 1 : 2] - *first;
    after = *last - last[last[-1] < *last ? -1 : -2];
  }
  return *first - lower <= 1.001 * before && upper - *last <= 1.001 * after;
}

#ifdef LANES
COURANT_INLINE vec vec_table_at(const courant_table *table, int slope, const vec *place) {
  courant_real lanes[3][LANES] = {{0}};
  for (int axis = 0; axis < table->dimensions; axis++) store(lanes[axis], place[axis]);
  for (int lane = 0; lane < LANES; lane++) {
    const double point[] = {lanes[0][lane], lanes[1][lane], lanes[2][lane]};
    lanes[0][lane] = (courant_real)table_at(table, slope, point);
  }
  return load(lanes[0]);
}
#endif

#endif
