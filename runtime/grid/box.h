/* Boxes of points, and arrays over them. Indices are always those of the whole grid, whichever
 * tile, thread or rank computes them. */
#ifndef COURANT_RUNTIME_GRID_BOX_H
#define COURANT_RUNTIME_GRID_BOX_H

#include "runtime/interface/kernel.h"

/* first <= index < end. An axis that the grid lacks has the one index 0. */
typedef struct {
  ptrdiff_t first[COURANT_AXES], end[COURANT_AXES];
} courant_box;

typedef struct {
  courant_real *values;
  ptrdiff_t pitch[COURANT_AXES]; /* from a point to the next; 1 along x */
  ptrdiff_t origin;              /* where point 0 would be, counted from `values` */
  ptrdiff_t length;              /* of the memory from `values` on */
} courant_array;

COURANT_INLINE ptrdiff_t courant_least(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
COURANT_INLINE ptrdiff_t courant_most(ptrdiff_t a, ptrdiff_t b) { return a > b ? a : b; }

COURANT_INLINE ptrdiff_t courant_width(const courant_box *box, int along) {
  return box->end[along] - box->first[along];
}

COURANT_INLINE ptrdiff_t courant_volume(const courant_box *box) {
  return courant_width(box, 0) * courant_width(box, 1) * courant_width(box, 2);
}

COURANT_INLINE bool courant_is_empty(const courant_box *box) {
  return courant_width(box, 0) <= 0 || courant_width(box, 1) <= 0 || courant_width(box, 2) <= 0;
}

COURANT_INLINE courant_box courant_slice(courant_box box, int along, ptrdiff_t first,
                                         ptrdiff_t end) {
  box.first[along] = first;
  box.end[along] = end;
  return box;
}

COURANT_INLINE courant_box courant_box_at(const ptrdiff_t *at) {
  return (courant_box){{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
}

COURANT_INLINE courant_box courant_grown(courant_box box, int dimensions, ptrdiff_t margin) {
  for (int along = 0; along < dimensions; along++) {
    box.first[along] -= margin;
    box.end[along] += margin;
  }
  return box;
}

COURANT_INLINE courant_box courant_overlap(courant_box box, const courant_box *other) {
  for (int along = 0; along < COURANT_AXES; along++) {
    box.first[along] = courant_most(box.first[along], other->first[along]);
    box.end[along] = courant_least(box.end[along], other->end[along]);
  }
  return box;
}

/* Runs its body with `at` at the first point of each row of a box; rows run along x. */
#define COURANT_FOR_ROWS(at, box)                                                                  \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name cannot stand in parentheses */    \
  for (ptrdiff_t at[] = {(box).first[0], (box).first[1], (box).first[2]};                          \
       (at)[2] < (box).end[2] && (at)[1] < (box).end[1]; courant_next_row(at, &(box)))

COURANT_INLINE void courant_next_row(ptrdiff_t *at, const courant_box *box) {
  if (++at[1] < box->end[1]) return;
  at[1] = box->first[1];
  at[2]++;
}

COURANT_INLINE ptrdiff_t courant_index(const courant_array *array, const ptrdiff_t *at) {
  return array->origin + at[0] + at[1] * array->pitch[1] + at[2] * array->pitch[2];
}

COURANT_INLINE courant_real *courant_at(const courant_array *array, const ptrdiff_t *at) {
  return array->values + courant_index(array, at);
}

/* Makes the point `at` the one that `values` points at. */
COURANT_INLINE void courant_anchor(courant_array *array, const ptrdiff_t *at) {
  array->origin -= courant_index(array, at);
}

#endif
