/* What differs between C, C++, CUDA and OpenCL C. */
#ifndef COURANT_RUNTIME_DEVICE_DIALECT_H
#define COURANT_RUNTIME_DEVICE_DIALECT_H

#if defined(__FAST_RELAXED_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "This kernel must see NaN and infinity. Compile it without fast or finite-only math."
#endif

#if defined(__GNUC__) || defined(__clang__)
#define COURANT_ON_HOST static inline __attribute__((unused))
#else
#define COURANT_ON_HOST static inline
#endif

#if defined(__CUDACC__)
#define COURANT_ANYWHERE COURANT_ON_HOST __host__ __device__
#else
#define COURANT_ANYWHERE COURANT_ON_HOST
#endif

#if defined(__OPENCL_VERSION__) || defined(__OPENCL_C_VERSION__)
#define COURANT_OPENCL
#define COURANT_GLOBAL __global
#else
#define COURANT_GLOBAL
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#endif

/* A kernel says itself which products are fused into sums, so that equal terms cancel exactly. */
#if defined(__clang__)
#define COURANT_AS_WRITTEN _Pragma("clang fp contract(off)")
#else
#define COURANT_AS_WRITTEN
#endif

/* The value of an array in a cell. */
#define COURANT_AT1(a, i) (a).data[(i) * (a).stride[0]]
#define COURANT_AT2(a, i, j) (a).data[(i) * (a).stride[0] + (j) * (a).stride[1]]
#define COURANT_AT3(a, i, j, k)                                                                    \
  (a).data[(i) * (a).stride[0] + (j) * (a).stride[1] + (k) * (a).stride[2]]

/* The cells with first <= index < end along each axis, counted from the patch's first cell. */
typedef struct courant_region {
  ptrdiff_t first[3], end[3];
} courant_region;

COURANT_ANYWHERE courant_region courant_region_of(ptrdiff_t i, ptrdiff_t i_end, ptrdiff_t j,
                                                  ptrdiff_t j_end, ptrdiff_t k, ptrdiff_t k_end) {
  const courant_region region = {{i, j, k}, {i_end, j_end, k_end}};
  return region;
}

COURANT_ANYWHERE bool courant_region_holds(courant_region r, ptrdiff_t i, ptrdiff_t j,
                                           ptrdiff_t k) {
  return r.first[0] <= i && i < r.end[0] && r.first[1] <= j && j < r.end[1] && r.first[2] <= k &&
         k < r.end[2];
}

#endif
