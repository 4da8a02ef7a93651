#include "compiler/algebra/waves.h"

#include "compiler/algebra/interval.h"
#include "compiler/ir/derive.h"
#include "compiler/ir/walk.h"
#include "runtime/vectors/roots.h"

/* The numerator of f'' has less than three times the degree of f. */
enum { MOST_FLUX_DEGREE = REAL_ROOT_MOST_DEGREE / 3 };

static ir_t flux_at(const waves_t *waves, ir_t v) {
  return ir_substitute(waves->flux, waves->variable, v);
}

static ir_t speed_at(const waves_t *waves, ir_t v) {
  return ir_abs(ir_substitute(waves->slope, waves->variable, v));
}

static ir_t rises(ir_t l, ir_t r) {
  return ir_same(l, r) ? ir_integer(l, 1) : ir_binary(OP_LE, l, r);
}

static ir_t clamped(ir_t point, ir_t l, ir_t r) {
  return ir_min(ir_max(point, ir_min(l, r)), ir_max(l, r));
}

bool waves_are_linear(const waves_t *waves) { return !ir_depends(waves->slope, ON_FIELDS); }

bool waves_are_monotone(const waves_t *waves) {
  return waves_are_linear(waves) || (waves->is_rational && waves->form.denominator.count == 1 &&
                                     waves->form.numerator.count <= 3);
}

static ir_t without_nan_test(void *context, ir_t original, const ir_t *operands) {
  (void)context;
  bool tests_nan =
      (ir_is(original, OP_EQ) || ir_is(original, OP_LE)) && ir_same(operands[0], operands[1]);
  return tests_nan ? ir_integer(original, 1) : ir_rebuild(original, operands);
}

/* A guard against NaN moves no sonic point or inflection, so it does not hide a rational flux. */
waves_t waves_create(ir_t flux, ir_t variable) {
  waves_t waves = {.variable = variable, .flux = flux, .slope = ir_derive(flux, variable)};
  ir_t unguarded = ir_rewrite_all((ir_list_t){&flux, 1}, without_nan_test, NULL).items[0];
  waves.is_rational = rational_form(unguarded, variable, MOST_FLUX_DEGREE, &waves.form);
  waves.knows_sonic = waves_are_monotone(&waves);
  if (waves.knows_sonic && !waves_are_linear(&waves))
    waves.sonic = polynomial_zeros(slope_numerator(waves.form));
  return waves;
}

/* |f'| is largest at an end or where f'' vanishes. Any other point between them does no harm. */
ir_t waves_speed(const waves_t *waves, ir_t l, ir_t r) {
  if (ir_same(l, r) || waves_are_linear(waves)) return speed_at(waves, l);
  if (!waves->is_rational)
    return interval_magnitude(waves->slope, waves->variable, ir_min(l, r), ir_max(l, r));
  ir_t speed = ir_max(speed_at(waves, l), speed_at(waves, r));
  ir_list_t inflections = polynomial_zeros(curvature_numerator(waves->form));
  FOR_EACH (point, inflections) {
    ir_t between = ir_binary(OP_AND, ir_binary(OP_LT, ir_min(l, r), *point),
                             ir_binary(OP_LT, *point, ir_max(l, r)));
    speed = ir_select(between, ir_max(speed_at(waves, *point), speed), speed);
  }
  return speed;
}

/* For f = A u^2 + C, the state at the face is whichever of l, 0 and r the waves carry in. */
static ir_t symmetric_parabola(const waves_t *waves, ir_t l, ir_t r) {
  ir_t zero = ir_integer(l, 0);
  ir_t curvature = ir_div(waves->form.numerator.items[2], waves->form.denominator.items[0]);
  ir_t convex = flux_at(waves, ir_max(ir_max(zero, l), ir_neg(r)));
  ir_t concave = flux_at(waves, ir_max(ir_max(zero, r), ir_neg(l)));
  return ir_select(ir_binary(OP_LT, zero, curvature), convex, concave);
}

/* Rounding may put the fluxes of two nearly equal states in either order, so comparing them does
 * not tell the wind. Where no sonic point lies between the states, the sign of f' does. */
static ir_t by_the_wind(const waves_t *waves, ir_t l, ir_t r, ir_t forward, ir_t backward,
                        ir_t transonic) {
  ir_t middle = ir_div(ir_add(l, r), ir_integer(l, 2));
  ir_t slope = ir_substitute(waves->slope, waves->variable, middle);
  ir_t value = ir_select(ir_binary(OP_LT, ir_integer(l, 0), slope), forward, backward);
  FOR_EACH (point, waves->sonic)
    value = ir_select(ir_binary(OP_AND, ir_binary(OP_LE, ir_min(l, r), *point),
                                ir_binary(OP_LE, *point, ir_max(l, r))),
                      transonic, value);
  return value;
}

/* Osher's formula: the least of f over [l, r], or the greatest over [r, l]. */
ir_t waves_godunov(const waves_t *waves, ir_t l, ir_t r) {
  ir_t left = flux_at(waves, l), right = flux_at(waves, r), zero = ir_integer(l, 0);
  ir_t least = ir_min(left, right), greatest = ir_max(left, right);
  FOR_EACH (point, waves->sonic) {
    ir_t inside = flux_at(waves, clamped(*point, l, r));
    least = ir_min(least, inside);
    greatest = ir_max(greatest, inside);
  }
  ir_t defined = ir_select(rises(l, r), least, greatest);
  if (waves_are_linear(waves))
    return ir_binary(OP_TWO_FORMS, defined,
                     ir_select(ir_binary(OP_LT, zero, waves->slope), left, right));
  if (waves_are_monotone(waves) && waves->sonic.count == 1 && ir_equals(waves->sonic.items[0], 0))
    return ir_binary(OP_TWO_FORMS, defined, symmetric_parabola(waves, l, r));
  return waves->is_differentiated ? by_the_wind(waves, l, r, left, right, defined) : defined;
}

/* The points are known only at run time, so they are sorted by a network of min and max. */
static ir_list_t sorted(arena_t *arena, ir_list_t points) {
  ir_list_t order = {0};
  FOR_EACH (point, points) {
    ir_t carried = *point;
    FOR_EACH (placed, order) {
      ir_t larger = ir_max(*placed, carried);
      *placed = ir_min(*placed, carried);
      carried = larger;
    }
    LIST_PUSH(arena, order, carried);
  }
  return order;
}

/* f is monotone from each sonic point to the next. */
ir_t waves_variation(const waves_t *waves, ir_t l, ir_t r) {
  if (waves_are_linear(waves)) return ir_mul(ir_abs(waves->slope), ir_sub(r, l));
  ir_list_t points = sorted(l.node->graph->arena, waves->sonic);
  ir_t sum = ir_integer(l, 0), previous = flux_at(waves, ir_min(l, r));
  for (int k = 0; k <= points.count; k++) {
    ir_t next = flux_at(waves, k < points.count ? clamped(points.items[k], l, r) : ir_max(l, r));
    sum = ir_add(sum, ir_abs(ir_sub(next, previous)));
    previous = next;
  }
  sum = ir_select(rises(l, r), sum, ir_neg(sum));
  if (!waves->is_differentiated) return sum;
  ir_t jump = ir_sub(flux_at(waves, r), flux_at(waves, l));
  return by_the_wind(waves, l, r, jump, ir_neg(jump), sum);
}
