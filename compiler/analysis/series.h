/* Truncated power series, whose coefficients are rational functions. A result is as long as the
 * first operand. */
#ifndef COURANT_ANALYSIS_SERIES_H
#define COURANT_ANALYSIS_SERIES_H

#include "compiler/analysis/ratfun.h"

typedef struct {
  rf_t *c;
  int length;
} series_t;

series_t series_of_number(rf_t constant, int length);
series_t series_plus(series_t a, rf_t factor, series_t b); /* a + factor * b */
series_t series_product(series_t a, series_t b);
series_t series_quotient(series_t a, series_t b);
series_t series_log(series_t a); /* less its constant term */
series_t series_exp(series_t a); /* of `a` less its constant term */

/* Term by term, as in rounding.h. */
series_t series_magnitude(series_t a);
series_t series_without_defects(series_t a, series_t scale);

#endif
