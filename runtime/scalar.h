/* The operations of the language that <math.h> lacks, on single numbers. */
#ifndef COURANT_RUNTIME_SCALAR_H
#define COURANT_RUNTIME_SCALAR_H

#include "runtime/linkage.h"

#include <math.h>

/* Unlike fmin and fmax, these do not hide a NaN. */
COURANT_INLINE double scalar_min(double a, double b) { return a < b || isnan(a) ? a : b; }
COURANT_INLINE double scalar_max(double a, double b) { return a > b || isnan(a) ? a : b; }

COURANT_INLINE double scalar_sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
COURANT_INLINE double scalar_flip(double a, double b) { return signbit(b) ? -a : a; }

#endif
