#include "compiler/analysis/series.h"

#include "compiler/analysis/rounding.h"

series_t series_of_number(rf_t constant, int length) {
  series_t series = {ARENA_NEW(constant->ring->arena, rf_t, length), length};
  for (int n = 0; n < length; n++) series.c[n] = n == 0 ? constant : rf_integer(constant->ring, 0);
  return series;
}

series_t series_plus(series_t a, rf_t factor, series_t b) {
  series_t sum = series_of_number(factor, a.length);
  for (int n = 0; n < a.length; n++) sum.c[n] = rf_add(a.c[n], rf_mul(factor, b.c[n]));
  return sum;
}

/* The n-th coefficient of a product, leaving out the terms with a[j] for j below `first`. */
static rf_t convolution(series_t a, series_t b, int n, int first) {
  rf_t sum = rf_integer(a.c[0]->ring, 0);
  for (int j = first; j <= n; j++) sum = rf_add(sum, rf_mul(a.c[j], b.c[n - j]));
  return sum;
}

series_t series_product(series_t a, series_t b) {
  series_t product = series_of_number(a.c[0], a.length);
  for (int n = 0; n < a.length; n++) product.c[n] = convolution(a, b, n, 0);
  return product;
}

series_t series_quotient(series_t a, series_t b) {
  series_t quotient = series_of_number(a.c[0], a.length);
  for (int n = 0; n < a.length; n++)
    quotient.c[n] = rf_div(rf_sub(a.c[n], convolution(b, quotient, n, 1)), b.c[0]);
  return quotient;
}

/* It is the integral of a'/a. */
series_t series_log(series_t a) {
  series_t slope = series_of_number(a.c[0], a.length);
  for (int n = 0; n < a.length; n++) slope.c[n] = rf_scale(a.c[n], n, 1);
  series_t log = series_quotient(slope, a);
  for (int n = 1; n < a.length; n++) log.c[n] = rf_scale(log.c[n], 1, (unsigned long)n);
  return log;
}

series_t series_exp(series_t a) {
  ring_t *ring = a.c[0]->ring;
  series_t exp = series_of_number(rf_integer(ring, 1), a.length),
           slope = series_of_number(a.c[0], a.length);
  for (int n = 1; n < a.length; n++) {
    slope.c[n] = rf_scale(a.c[n], n, 1);
    exp.c[n] = rf_scale(convolution(slope, exp, n, 1), 1, (unsigned long)n);
  }
  return exp;
}

series_t series_magnitude(series_t a) {
  series_t magnitude = series_of_number(a.c[0], a.length);
  for (int n = 0; n < a.length; n++) magnitude.c[n] = rf_magnitude(a.c[n]);
  return magnitude;
}

series_t series_without_defects(series_t a, series_t scale) {
  series_t kept = series_of_number(a.c[0], a.length);
  for (int n = 0; n < a.length; n++) kept.c[n] = rf_without_defects(a.c[n], scale.c[n]);
  return kept;
}
