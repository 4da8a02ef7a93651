#include "runtime/boundaries/boundary.h"

static bool is_ghost(const courant_axis *axis, ptrdiff_t point) {
  return point < 0 || point >= courant_points(axis);
}

static const courant_boundary *side_of(const courant_axis *axis, ptrdiff_t ghost) {
  return ghost < 0 ? &axis->left : &axis->right;
}

static bool mirrors_state(const courant_boundary *side) {
  return side->rule == COURANT_WALL ||
         (side->rule == COURANT_GRADIENT && !side->function && side->value == 0);
}

static ptrdiff_t copied_point(const courant_axis *axis, ptrdiff_t point) {
  while (is_ghost(axis, point)) {
    const courant_boundary *side = side_of(axis, point);
    if (side->rule == COURANT_OUTFLOW) return point < 0 ? 0 : courant_points(axis) - 1;
    if (!mirrors_state(side)) break;
    point = courant_mirror(axis, point);
  }
  return point;
}

static int orientation(const courant_axis *axis, ptrdiff_t point) {
  int sign = 1;
  for (; is_ghost(axis, point) && side_of(axis, point)->rule == COURANT_WALL; sign = -sign)
    point = courant_mirror(axis, point);
  bool on_wall = axis->nodes && ((point == 0 && axis->left.rule == COURANT_WALL) ||
                                 (point == axis->cells && axis->right.rule == COURANT_WALL));
  return on_wall ? 0 : sign;
}

static int direction_from_fixed_side(const courant_axis *axis, ptrdiff_t point) {
  if (axis->nodes) return 0;
  return (point == -1 && axis->left.rule == COURANT_FIXED) -
         (point == axis->cells && axis->right.rule == COURANT_FIXED);
}

double courant_place_value(const courant_axis *axis, courant_place_kind kind, ptrdiff_t point) {
  switch (kind) {
  case COURANT_PLACE_COPIED_COORDINATE: return courant_position(axis, copied_point(axis, point));
  case COURANT_PLACE_ORIENTATION: return orientation(axis, point);
  case COURANT_PLACE_FIXED_SIDE: return direction_from_fixed_side(axis, point);
  default: return courant_position(axis, point);
  }
}
