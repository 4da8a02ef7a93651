#include "runtime/grid/grid.h"

#include "runtime/vectors/scalar.h"

static bool positions_rise(const courant_axis *axis) {
  ptrdiff_t last = courant_points(axis) - 1;
  return !axis->positions ||
         (axis->positions[0] >= axis->lower && axis->positions[last] <= axis->upper &&
          courant_narrowest_gap(axis) > 0);
}

bool courant_axis_is_valid(const courant_axis *axis) {
  return axis && axis->cells >= 1 && axis->cells <= COURANT_MOST_CELLS &&
         isfinite(axis->upper - axis->lower) && courant_spacing(axis) > 0 &&
         (axis->left.rule == COURANT_PERIODIC) == (axis->right.rule == COURANT_PERIODIC) &&
         positions_rise(axis);
}

ptrdiff_t courant_points(const courant_axis *axis) {
  return axis->cells + (axis->nodes && !courant_is_periodic(axis));
}

double courant_spacing(const courant_axis *axis) {
  return (axis->upper - axis->lower) / (double)axis->cells;
}

double courant_narrowest_gap(const courant_axis *axis) {
  double narrowest = courant_gap(axis, -1);
  for (ptrdiff_t i = 0; axis->positions && i < courant_points(axis); i++)
    narrowest = scalar_min(narrowest, courant_gap(axis, i));
  return narrowest;
}

double courant_gap(const courant_axis *axis, ptrdiff_t point) {
  if (!axis->positions) return courant_spacing(axis);
  bool seam = courant_is_periodic(axis) && (point + 1) % axis->cells == 0;
  return courant_position(axis, point + 1) - courant_position(axis, point) +
         (seam ? axis->upper - axis->lower : 0);
}

ptrdiff_t courant_mirror(const courant_axis *axis, ptrdiff_t ghost) {
  ptrdiff_t between = axis->nodes ? 0 : 1;
  return ghost < 0 ? -ghost - between : 2 * (courant_points(axis) - 1) - ghost + between;
}

double courant_position(const courant_axis *axis, ptrdiff_t point) {
  if (courant_is_periodic(axis) && (point < 0 || point >= axis->cells))
    point = (point % axis->cells + axis->cells) % axis->cells;
  if (axis->positions && point >= 0 && point < courant_points(axis)) return axis->positions[point];
  if (axis->positions)
    return 2 * (point < 0 ? axis->lower : axis->upper) -
           courant_position(axis, courant_mirror(axis, point));
  return courant_even_position(axis, (double)point);
}
