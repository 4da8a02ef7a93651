/* A line of ever longer steps in; out, how far along it small disturbances do not grow. */
#include "library/analyze/equation/measured.h"

/* A scheme that grows at the first of these has no stable range; one that is stable at the second
 * is taken to be so at any step. */
static const double SHORTEST = 1.0 / 32, LONGEST = 1000;

torus_plan_t plan_with_longer_step(step_line_t *line, double x) {
  torus_plan_t plan = line->unit;
  plan.dt *= x;
  return plan;
}

static bool is_stable(step_line_t *line, double x) {
  disturbance_t found = disturb_state(line->rig, line->state, line->plan_at(line, x), CLOSE_LOOK);
  line->is_by_noise |= found.is_known && !found.is_linear;
  return found.is_known && found.excess <= 0;
}

/* The first search takes short strides, so as not to leap a gap in the range. They miss the simple
 * fractions, at which a scheme may be exact although it is unstable on both sides. */
double stable_limit(step_line_t *line, int digits) {
  double good = 0, bad = SHORTEST, scale = pow(10, digits);
  while (is_stable(line, bad)) {
    if (bad > LONGEST) return INFINITY;
    good = bad;
    bad = bad < 1.5 ? bad + 0.23 : bad * 1.9;
  }
  if (good == 0) return 0;
  while ((bad - good) * scale > 0.5) {
    double middle = (good + bad) / 2;
    *(is_stable(line, middle) ? &good : &bad) = middle;
  }
  /* A run on noise misses a slow growth, so it cannot give a third decimal. */
  if (line->is_by_noise) scale = fmin(scale, 100);
  return floor(bad * scale) / scale;
}
