#include "runtime/boundary.h"

courant_ghost_rule courant_rule_for_ghost(const courant_axis *axis, ptrdiff_t ghost) {
  bool left = ghost <= 0;
  ptrdiff_t points = courant_points(axis), end = left ? 0 : points - 1;
  double edge = left ? axis->lower : axis->upper;
  if (ghost == end) return (courant_ghost_rule){end, 0, 1, edge};
  switch (left ? axis->left.rule : axis->right.rule) {
  case COURANT_PERIODIC: return (courant_ghost_rule){ghost + (left ? points : -points), 1, 0, 0};
  case COURANT_INFLOW: return (courant_ghost_rule){end, 0, 1, courant_position(axis, ghost)};
  case COURANT_FIXED: return (courant_ghost_rule){courant_mirror(axis, ghost), -1, 2, edge};
  case COURANT_GRADIENT:
    return (courant_ghost_rule){courant_mirror(axis, ghost), 1,
                                2 * (courant_position(axis, ghost) - edge), edge};
  default: return (courant_ghost_rule){end, 1, 0, 0};
  }
}

bool courant_is_held(const courant_axis *axis, ptrdiff_t point) {
  return axis->nodes && ((point == 0 && axis->left.rule == COURANT_FIXED) ||
                         (point == axis->cells && axis->right.rule == COURANT_FIXED));
}

/* The derivative of what is odd about the boundary is even, and the other way round. */
static courant_boundary gradient_boundary(courant_boundary boundary) {
  switch (boundary.rule) {
  case COURANT_PERIODIC: return boundary;
  case COURANT_GRADIENT: boundary.rule = COURANT_FIXED; return boundary;
  case COURANT_OUTFLOW: return (courant_boundary){.rule = COURANT_FIXED};
  case COURANT_FIXED: return (courant_boundary){.rule = COURANT_GRADIENT};
  default: return (courant_boundary){.rule = COURANT_OUTFLOW};
  }
}

courant_axis courant_gradient_axis(const courant_axis *axis) {
  courant_axis derived = *axis;
  derived.left = gradient_boundary(axis->left);
  derived.right = gradient_boundary(axis->right);
  return derived;
}
