#include "runtime/grid.h"

#include <math.h>

static bool is_rule(courant_rule rule) { return (unsigned)rule <= COURANT_GRADIENT; }

bool courant_axis_is_valid(const courant_axis *axis) {
  return axis && axis->cells >= 1 && axis->cells <= COURANT_MOST_CELLS &&
         isfinite(axis->upper - axis->lower) && courant_spacing(axis) > 0 &&
         is_rule(axis->left.rule) && is_rule(axis->right.rule) &&
         (axis->left.rule == COURANT_PERIODIC) == (axis->right.rule == COURANT_PERIODIC);
}

bool courant_is_periodic(const courant_axis *axis) { return axis->left.rule == COURANT_PERIODIC; }

ptrdiff_t courant_points(const courant_axis *axis) {
  return axis->cells + (axis->nodes && !courant_is_periodic(axis));
}

double courant_spacing(const courant_axis *axis) {
  return (axis->upper - axis->lower) / (double)axis->cells;
}

/* Dividing last puts node 70 of 100 at 0.7, where 70 * 0.01 would overshoot it. */
double courant_position(const courant_axis *axis, ptrdiff_t point) {
  if (courant_is_periodic(axis) && (point < 0 || point >= axis->cells))
    point = (point % axis->cells + axis->cells) % axis->cells;
  double cells_before = (double)point + (axis->nodes ? 0 : 0.5);
  return axis->lower + (axis->upper - axis->lower) * cells_before / (double)axis->cells;
}
