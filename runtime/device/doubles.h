/* The operations of the language that <math.h> lacks. Unlike fmin and fmax, they keep a NaN. */
#ifndef COURANT_RUNTIME_DEVICE_DOUBLES_H
#define COURANT_RUNTIME_DEVICE_DOUBLES_H

#include "runtime/device/dialect.h"

#ifdef COURANT_OPENCL
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

typedef struct courant_input {
  __global const double *data;
  ptrdiff_t stride[3];
} courant_input;

typedef struct courant_output {
  __global double *data;
  ptrdiff_t stride[3];
} courant_output;
#endif

COURANT_ANYWHERE double courant_min(double a, double b) { return a < b || isnan(a) ? a : b; }
COURANT_ANYWHERE double courant_max(double a, double b) { return a > b || isnan(a) ? a : b; }
COURANT_ANYWHERE double courant_sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
COURANT_ANYWHERE double courant_flip(double a, double b) { return signbit(b) ? -a : a; }

/* a * b + c, in one instruction where there is one. */
COURANT_ANYWHERE double courant_fma(double a, double b, double c) {
#if defined(COURANT_OPENCL) || defined(__CUDA_ARCH__) || defined(FP_FAST_FMA) || defined(__FMA__)
  return fma(a, b, c);
#else
  return a * b + c;
#endif
}

#endif
