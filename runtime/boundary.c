#include "runtime/boundary.h"

#include <math.h>

static double boundary_value(const courant_boundary *boundary, double x, double t) {
  courant_place place = {.x = x, .t = t};
  return boundary->function ? boundary->function(boundary->context, &place) : boundary->value;
}

courant_ghost_rule courant_rule_for_ghost(const courant_axis *axis, ptrdiff_t ghost, double t) {
  bool left = ghost < 0;
  const courant_boundary *boundary = left ? &axis->left : &axis->right;
  ptrdiff_t points = courant_points(axis), end = left ? 0 : points - 1;
  double edge = left ? axis->lower : axis->upper;
  switch (boundary->rule) {
  case COURANT_PERIODIC: return (courant_ghost_rule){ghost + (left ? points : -points), 1, 0};
  case COURANT_INFLOW:
    return (courant_ghost_rule){end, 0, boundary_value(boundary, courant_position(axis, ghost), t)};
  case COURANT_FIXED:
    return (courant_ghost_rule){courant_mirror(axis, ghost), -1,
                                2 * boundary_value(boundary, edge, t)};
  case COURANT_GRADIENT:
    return (courant_ghost_rule){courant_mirror(axis, ghost), 1,
                                2 * (courant_position(axis, ghost) - edge) *
                                    boundary_value(boundary, edge, t)};
  default: return (courant_ghost_rule){end, 1, 0};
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

static bool set_point(const courant_axis *axis, double *values, ptrdiff_t stride, ptrdiff_t first,
                      ptrdiff_t point, double t) {
  double *value = &values[(point - first) * stride];
  if (courant_is_held(axis, point)) {
    *value = point == 0 ? boundary_value(&axis->left, axis->lower, t)
                        : boundary_value(&axis->right, axis->upper, t);
  } else if (point < 0 || point >= courant_points(axis)) {
    courant_ghost_rule rule = courant_rule_for_ghost(axis, point, t);
    *value = rule.weight * values[(rule.source - first) * stride] + rule.offset;
  }
  return isfinite(*value);
}

bool courant_apply_boundaries(const courant_axis *axis, double *values, ptrdiff_t stride,
                              ptrdiff_t first, ptrdiff_t end, double t) {
  bool finite = true;
  for (ptrdiff_t left = 0, right = courant_points(axis) - 1; left >= first || right < end;
       left--, right++) {
    if (left >= first) finite &= set_point(axis, values, stride, first, left, t);
    if (right < end) finite &= set_point(axis, values, stride, first, right, t);
  }
  return finite;
}
