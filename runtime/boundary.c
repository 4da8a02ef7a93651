#include "runtime/boundary.h"

#include <math.h>

/* ghost = weight * values[source] + offset */
typedef struct {
  ptrdiff_t source;
  double weight, offset;
} ghost_rule;

static double boundary_value(const courant_boundary *boundary, double x, double t) {
  courant_place place = {x, t};
  return boundary->function ? boundary->function(boundary->context, &place) : boundary->value;
}

/* On a grid narrower than the stencil the source can be a ghost, but one nearer the grid. */
static ghost_rule rule_for_ghost(const courant_axis *axis, ptrdiff_t ghost, double t) {
  bool left = ghost < 0;
  const courant_boundary *boundary = left ? &axis->left : &axis->right;
  ptrdiff_t points = courant_points(axis), end = left ? 0 : points - 1;
  ptrdiff_t mirror = 2 * end - ghost + (axis->nodes ? 0 : left ? -1 : 1);
  double edge = left ? axis->lower : axis->upper, x = courant_position(axis, ghost);
  switch (boundary->rule) {
  case COURANT_PERIODIC: return (ghost_rule){ghost + (left ? points : -points), 1, 0};
  case COURANT_INFLOW: return (ghost_rule){end, 0, boundary_value(boundary, x, t)};
  case COURANT_FIXED: return (ghost_rule){mirror, -1, 2 * boundary_value(boundary, edge, t)};
  case COURANT_GRADIENT:
    return (ghost_rule){mirror, 1, 2 * (x - edge) * boundary_value(boundary, edge, t)};
  default: return (ghost_rule){end, 1, 0};
  }
}

static bool set_ghost(const courant_axis *axis, double *values, ptrdiff_t ghost, double t) {
  ghost_rule rule = rule_for_ghost(axis, ghost, t);
  values[ghost] = rule.weight * values[rule.source] + rule.offset;
  return isfinite(values[ghost]);
}

bool courant_apply_boundaries(const courant_axis *axis, double *values, int ghosts, double t) {
  ptrdiff_t last = courant_points(axis) - 1;
  if (axis->nodes && axis->left.rule == COURANT_FIXED)
    values[0] = boundary_value(&axis->left, axis->lower, t);
  if (axis->nodes && axis->right.rule == COURANT_FIXED)
    values[last] = boundary_value(&axis->right, axis->upper, t);
  bool finite = isfinite(values[0]) && isfinite(values[last]);
  for (int k = 1; k <= ghosts; k++) {
    finite &= set_ghost(axis, values, -k, t);
    finite &= set_ghost(axis, values, last + k, t);
  }
  return finite;
}
