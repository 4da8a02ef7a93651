/* Tests of a scheme by running its real kernel. Each gives its evidence against the property, or
 * NULL if it found none; that means nothing if the bench has failed. */
#ifndef COURANT_DRIVERS_TRIALS_TRIALS_H
#define COURANT_DRIVERS_TRIALS_TRIALS_H

#include "drivers/trials/ring.h"

/* How far an order that is measured may fall short of the one that it counts as. */
static const double ORDER_SHORTFALL = 0.3;

/* The lowest order in dx that refinement shows, for either sign of the speed, where the solution is
 * monotone. */
typedef struct {
  double order; /* infinite if the errors are those of rounding; 0 if it broke down */
  const char *evidence;
} measured_order_t;
measured_order_t trial_order(bench_t *bench, bool curved);

/* Whether the curved equation with the scheme's terms has a solution to measure against. */
bool has_curved_trial(const subject_t *subject);

const char *trial_growth(bench_t *bench, numbers_t numbers); /* of a small disturbance */
const char *trial_variation(bench_t *bench, numbers_t numbers);
const char *trial_conservation(bench_t *bench);

#endif
