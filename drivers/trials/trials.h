/* Tests of a scheme by running its real kernel. Each gives its evidence against the property, or
 * NULL if it found none; that means nothing if the bench has failed. */
#ifndef COURANT_DRIVERS_TRIALS_TRIALS_H
#define COURANT_DRIVERS_TRIALS_TRIALS_H

#include "drivers/trials/refinement.h"
#include "drivers/trials/ring.h"

/* measure_linear_order, or else the order on the quartic specimen, for a caller without a lab. */
measured_order_t trial_order(bench_t *bench, bool curved);

const char *trial_growth(bench_t *bench, numbers_t numbers); /* of a small disturbance */
const char *trial_variation(bench_t *bench, numbers_t numbers);

#endif
