/* A scheme on an equation in; out, the lowest order that its real kernel shows on smooth data. */
#ifndef COURANT_LIBRARY_TRIALS_ORDER_REFINEMENT_H
#define COURANT_LIBRARY_TRIALS_ORDER_REFINEMENT_H

#include "library/trials/order/smooth_cases.h"

#include <math.h>

/* How far an order that is measured may fall short of the one that it counts as. */
static const double ORDER_SHORTFALL = 0.3;

/* An error counts if it is this many times what rounding could have made of it. */
static const double CLEAR_OF_ROUNDING = 30;

/* The rounding of published coefficients may make this much error in a step. */
static const double PUBLISHED_ROUNDING = 1e-11;

/* It means nothing if the lab has failed. */
typedef struct {
  double order;         /* infinite if the errors are those of rounding; NaN if none was measured */
  bool broke_down;      /* then the order is 0 */
  const char *evidence; /* of the case with the lowest order */
} measured_order_t;

/* In dx, with dt in proportion to dx, or to dx^2 if the equation only diffuses. A case that falls
 * short of `wanted` is measured again with more care. `wanted` is infinite for no such aim. */
measured_order_t measure_order(lab_t *lab, const specimen_t *specimen, double wanted);

/* The lowest over all the linear specimens. */
measured_order_t measure_linear_order(lab_t *lab, double wanted);

/* The order that the scheme claims on the linear equation, or else that which it has there. NaN if
 * it does not run on it. */
double expected_order(lab_t *lab);

/* time_refinement.c: in dt alone, on a fixed grid. It is 0 if the results have no limit as dt tends
 * to 0. */
measured_order_t measure_time_order(lab_t *lab, const specimen_t *specimen, double wanted);

/* An order that was measured is lower than one that was not. */
static inline measured_order_t lower_order(measured_order_t a, measured_order_t b) {
  return b.order < a.order || (isnan(a.order) && !isnan(b.order)) ? b : a;
}

static inline bool falls_short(measured_order_t measured, double order) {
  return measured.order < order - ORDER_SHORTFALL;
}

static const measured_order_t NO_ORDER = {
    NAN, .evidence = "no smooth, admissible data were found on which to measure it"};

#endif
