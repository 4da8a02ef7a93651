/* The operations of the language that <math.h> lacks, on floats. They keep a NaN. */
#ifndef COURANT_RUNTIME_DEVICE_FLOATS_H
#define COURANT_RUNTIME_DEVICE_FLOATS_H

#include "runtime/device/dialect.h"

/* OpenCL C has one name for a function of either type. */
#ifdef COURANT_OPENCL
#define COURANT_F(function) function

typedef struct courant_float_input {
  __global const float *data;
  ptrdiff_t stride[3];
} courant_float_input;

typedef struct courant_float_output {
  __global float *data;
  ptrdiff_t stride[3];
} courant_float_output;
#else
#define COURANT_F(function) function##f
#endif

COURANT_ANYWHERE float courant_minf(float a, float b) { return a < b || isnan(a) ? a : b; }
COURANT_ANYWHERE float courant_maxf(float a, float b) { return a > b || isnan(a) ? a : b; }
COURANT_ANYWHERE float courant_signf(float a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
COURANT_ANYWHERE float courant_flipf(float a, float b) { return signbit(b) ? -a : a; }

/* a * b + c, in one instruction where there is one. */
COURANT_ANYWHERE float courant_fmaf(float a, float b, float c) {
#if defined(COURANT_OPENCL) || defined(__CUDA_ARCH__) || defined(FP_FAST_FMAF) || defined(__FMA__)
  return COURANT_F(fma)(a, b, c);
#else
  return a * b + c;
#endif
}

#endif
