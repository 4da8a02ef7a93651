/* What a limiter phi(r) is: exactly if it is piecewise rational, and otherwise from samples. */
#ifndef COURANT_ANALYSIS_LIMITER_H
#define COURANT_ANALYSIS_LIMITER_H

#include "compiler/analysis/branches.h"

/* The graph's param 0 stands for the ratio. */
typedef struct {
  ring_t *ring;
  ir_t phi, ratio;
  bool sampled; /* some answer came from samples */
} limiter_t;

limiter_t limiter_create(ring_t *ring, ir_t phi, ir_t variable);

/* The first stretch of ratios on which a property fails; empty if it never does. */
extent_t
limiter_leaves_tvd_region(limiter_t *limiter); /* 0 for r <= 0, else from 0 to min(2r, 2) */
extent_t limiter_leaves_second_order_region(limiter_t *limiter); /* from minmod to superbee */
extent_t limiter_is_asymmetric(limiter_t *limiter); /* phi(r)/r = phi(1/r), for r > 0 */

/* Whether it is proved that limited(phi, a, b) is limited(phi, b, a) for all jumps a and b. */
bool limiter_commutes(limiter_t *limiter);

bool limiter_is_second_order(limiter_t *limiter); /* phi tends to 1 at r = 1 */
double limiter_at(const limiter_t *limiter, double ratio);

/* Proved bounds on phi(r), or on phi(r)/r, for all r. False if it has none, or they cannot be
 * proved. */
bool limiter_bounds(limiter_t *limiter, bool over_ratio, rf_t *lowest, rf_t *highest);

#endif
