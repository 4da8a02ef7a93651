/* The real zeros of a polynomial whose coefficients are known only at run time. */
#ifndef COURANT_RUNTIME_VECTORS_ROOTS_H
#define COURANT_RUNTIME_VECTORS_ROOTS_H

#include "runtime/interface/linkage.h"

#include <float.h>
#include <math.h>

enum { REAL_ROOT_MOST_DEGREE = 36 };

COURANT_INLINE int polynomial_is_negative(int degree, const double *c, double z) {
  double value = c[degree];
  while (degree-- > 0) value = value * z + c[degree];
  return value < 0;
}

/* Stores, in order, where c[0] + c[1] z + ... changes sign, and returns how often it does. Between
 * two zeros of its derivative that happens at most once. */
COURANT_INLINE int real_roots(int degree, const double *c, double *roots) {
  while (degree > 0 && c[degree] == 0) degree--;
  if (degree <= 0) return 0;
  double slope[REAL_ROOT_MOST_DEGREE] = {0}, ends[REAL_ROOT_MOST_DEGREE + 1], bound = 0;
  for (int k = 0; k < degree; k++) {
    slope[k] = (k + 1) * c[k + 1];
    bound = fmax(bound, fabs(c[k] / c[degree]));
  }
  int pieces = 1 + real_roots(degree - 1, slope, ends + 1), count = 0;
  ends[pieces] = fmin(2 + bound, DBL_MAX / 2); /* beyond Cauchy's bound */
  ends[0] = -ends[pieces];
  for (int k = 0; k < pieces; k++) {
    double from = ends[k], to = ends[k + 1], middle = (from + to) / 2;
    int starts_negative = polynomial_is_negative(degree, c, from);
    if (starts_negative == polynomial_is_negative(degree, c, to)) continue;
    while (from < middle && middle < to) {
      *(polynomial_is_negative(degree, c, middle) == starts_negative ? &from : &to) = middle;
      middle = (from + to) / 2;
    }
    roots[count++] = middle;
  }
  return count;
}

/* The zero of this rank, counted from 0, or 0 if there are not so many. */
COURANT_INLINE double real_root(int rank, int degree, const double *c) {
  double roots[REAL_ROOT_MOST_DEGREE] = {0};
  return rank < real_roots(degree, c, roots) ? roots[rank] : 0;
}

#endif
