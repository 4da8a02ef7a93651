/* The operations of the language that <math.h> lacks, on single numbers. */
#ifndef COURANT_RUNTIME_VECTORS_SCALAR_H
#define COURANT_RUNTIME_VECTORS_SCALAR_H

#include "runtime/interface/linkage.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The type of a field's values. Times, places and matrices are always doubles. */
#ifdef COURANT_FLOAT
typedef float courant_real;
#define COURANT_EPSILON FLT_EPSILON
#define COURANT_TINY FLT_MIN
#define COURANT_HUGE FLT_MAX
#else
typedef double courant_real;
#define COURANT_EPSILON DBL_EPSILON
#define COURANT_TINY DBL_MIN
#define COURANT_HUGE DBL_MAX
#endif

/* Unlike fmin and fmax, these do not hide a NaN. */
COURANT_INLINE double scalar_min(double a, double b) { return a < b || isnan(a) ? a : b; }
COURANT_INLINE double scalar_max(double a, double b) { return a > b || isnan(a) ? a : b; }

/* An `or` of these is a test of many values that compilers can vectorise. */
COURANT_INLINE long long courant_bits_of(double a) {
  long long bits;
  memcpy(&bits, &a, sizeof bits);
  return bits;
}

COURANT_INLINE double scalar_sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
COURANT_INLINE double scalar_flip(double a, double b) { return signbit(b) ? -a : a; }

#endif
