#include "drivers/norms.h"

#include <math.h>

enum { INTERPOLATION_POINTS = 8 };

static void add_error(norms_t *norms, const simulation_t *simulation, ptrdiff_t i,
                      double expected) {
  const courant_axis *axis = &simulation->instance->axis;
  double error = fabs(simulation->solver->state[0][i] - expected),
         dx = (courant_gap(axis, i - 1) + courant_gap(axis, i)) / 2;
  norms->l1 += dx * error;
  /* Squares would overflow long before the errors do. */
  norms->l2 = hypot(norms->l2, sqrt(dx) * error);
  norms->linf = fmax(norms->linf, error);
}

bool simulation_error(context_t *context, const simulation_t *simulation, norms_t *norms) {
  const instance_t *instance = simulation->instance;
  *norms = (norms_t){0};
  for (ptrdiff_t i = 0; i < simulation->solver->engine.points; i++) {
    double x = courant_position(&instance->axis, i),
           exact = profile_at(&instance->exact, x, simulation->solver->report.t);
    if (!isfinite(exact))
      return report_not_finite(context, &instance->exact, "the exact solution", x, exact);
    add_error(norms, simulation, i, exact);
  }
  return true;
}

/* Lagrange's polynomial through the points around `near`. Only a ring goes on past its ends. */
static double interpolated(const simulation_t *simulation, ptrdiff_t near, double x) {
  const courant_axis *axis = &simulation->instance->axis;
  ptrdiff_t points = simulation->solver->engine.points, count = MIN(points, INTERPOLATION_POINTS),
            first = near - count / 2;
  if (!courant_is_periodic(axis)) first = CLAMP(first, 0, points - count);
  double places[INTERPOLATION_POINTS], sum = 0;
  for (ptrdiff_t k = 0; k < count; k++) {
    ptrdiff_t point = (first + k + points) % points, turns = (first + k - point) / points;
    places[k] = courant_position(axis, point) + (double)turns * (axis->upper - axis->lower);
  }
  for (ptrdiff_t k = 0; k < count; k++) {
    double term = simulation->solver->state[0][(first + k + points) % points];
    for (ptrdiff_t other = 0; other < count; other++)
      if (other != k) term *= (x - places[other]) / (places[k] - places[other]);
    sum += term;
  }
  return sum;
}

norms_t simulation_distance(const simulation_t *coarse, const simulation_t *fine) {
  norms_t norms = {0};
  for (ptrdiff_t i = 0, near = 0; i < coarse->solver->engine.points; i++) {
    double x = courant_position(&coarse->instance->axis, i);
    while (near + 1 < fine->solver->engine.points &&
           courant_position(&fine->instance->axis, near) < x)
      near++;
    add_error(&norms, coarse, i, interpolated(fine, near, x));
  }
  return norms;
}

json_t *norms_json(const char *unknown, norms_t norms) {
  return json_pack("{s:{s:o, s:o, s:o}}", unknown, "l1", json_number_or_null(norms.l1), "l2",
                   json_number_or_null(norms.l2), "linf", json_number_or_null(norms.linf));
}
