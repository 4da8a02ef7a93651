/* `vec` holds LANES doubles: as many as the target's widest registers, or one in plain C. Define
 * COURANT_PLAIN_C to get that anywhere. Arithmetic and comparisons use C's own operators.
 *
 * On x86 this calls the compilers' built-ins, because <immintrin.h> alone takes longer to compile
 * than a kernel does. */
#ifndef COURANT_RUNTIME_VECTOR_H
#define COURANT_RUNTIME_VECTOR_H

#include "runtime/scalar.h"

#include <stddef.h>
#include <string.h>

#if defined(COURANT_PLAIN_C) || !defined(__GNUC__)
#define LANES 1
#elif defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX__)
#define LANES 4
#elif defined(__SSE2__)
#define LANES 2
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define LANES 2
#include <arm_neon.h>
#else
#define LANES 1
#endif

#ifdef __has_builtin
#define COURANT_HAS_BUILTIN(name) __has_builtin(name)
#else
#define COURANT_HAS_BUILTIN(name) 0
#endif

#if LANES == 1

typedef double vec;
typedef int mask;

COURANT_INLINE vec splat(double a) { return a; }
COURANT_INLINE vec choose(mask condition, vec yes, vec no) { return condition ? yes : no; }
COURANT_INLINE vec vec_abs(vec a) { return fabs(a); }
COURANT_INLINE vec flip(vec a, vec b) { return scalar_flip(a, b); }
COURANT_INLINE vec with_nan_of(vec a, vec b) { return isnan(b) ? b : a; }
COURANT_INLINE vec watch(vec alarm, vec a) { return alarm + (a - a); }

#else

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef __typeof__((vec){0} < (vec){1}) mask;

COURANT_INLINE vec splat(double a) { return a - (vec){0}; }
COURANT_INLINE vec choose(mask condition, vec yes, vec no) {
  return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}
COURANT_INLINE vec vec_abs(vec a) { return (vec)((mask)a & ~(mask)splat(-0.0)); }
COURANT_INLINE vec flip(vec a, vec b) { return (vec)((mask)a ^ ((mask)b & (mask)splat(-0.0))); }
/* A comparison that holds sets every bit, and those bits are a NaN. */
COURANT_INLINE vec with_nan_of(vec a, vec b) { return (vec)((mask)a | (b != b)); }
/* An alarm is zero until it has watched a value that is not finite, and NaN from then on. */
COURANT_INLINE vec watch(vec alarm, vec a) { return (vec)((mask)alarm | (mask)(a - a)); }

#endif

#if LANES == 8 && defined(__clang__)
#define COURANT_MIN(a, b) __builtin_ia32_minpd512(a, b, 4)
#define COURANT_MAX(a, b) __builtin_ia32_maxpd512(a, b, 4)
#define COURANT_SQRT(a) __builtin_ia32_sqrtpd512(a, 4)
#elif LANES == 8
#define COURANT_MIN(a, b) __builtin_ia32_minpd512_mask(a, b, a, (unsigned char)-1, 4)
#define COURANT_MAX(a, b) __builtin_ia32_maxpd512_mask(a, b, a, (unsigned char)-1, 4)
#define COURANT_SQRT(a) __builtin_ia32_sqrtpd512_mask(a, a, (unsigned char)-1, 4)
#elif LANES == 4
#define COURANT_MIN(a, b) __builtin_ia32_minpd256(a, b)
#define COURANT_MAX(a, b) __builtin_ia32_maxpd256(a, b)
#define COURANT_SQRT(a) __builtin_ia32_sqrtpd256(a)
#elif LANES == 2 && defined(__SSE2__)
#define COURANT_MIN(a, b) __builtin_ia32_minpd(a, b)
#define COURANT_MAX(a, b) __builtin_ia32_maxpd(a, b)
#define COURANT_SQRT(a) __builtin_ia32_sqrtpd(a)
#elif LANES == 2
#define COURANT_MIN(a, b) (vec) vminq_f64((float64x2_t)(a), (float64x2_t)(b))
#define COURANT_MAX(a, b) (vec) vmaxq_f64((float64x2_t)(a), (float64x2_t)(b))
#define COURANT_SQRT(a) (vec) vsqrtq_f64((float64x2_t)(a))
#else
#define COURANT_MIN(a, b) ((a) < (b) ? (a) : (b))
#define COURANT_MAX(a, b) ((a) > (b) ? (a) : (b))
#define COURANT_SQRT(a) sqrt(a)
#endif

/* These pass on a NaN in b, but perhaps not one in a. */
COURANT_INLINE vec quick_min(vec a, vec b) { return COURANT_MIN(a, b); }
COURANT_INLINE vec quick_max(vec a, vec b) { return COURANT_MAX(a, b); }

COURANT_INLINE vec vec_min(vec a, vec b) { return with_nan_of(quick_min(a, b), a); }
COURANT_INLINE vec vec_max(vec a, vec b) { return with_nan_of(quick_max(a, b), a); }

COURANT_INLINE vec vec_sign(vec a) { return choose(vec_abs(a) > 0.0, flip(splat(1.0), a), a); }

COURANT_INLINE vec vec_sqrt(vec a) {
#if COURANT_HAS_BUILTIN(__builtin_elementwise_sqrt)
  return __builtin_elementwise_sqrt(a);
#else
  return COURANT_SQRT(a);
#endif
}

/* a * b + c, in one instruction where the target has one. */
COURANT_INLINE vec mul_add(vec a, vec b, vec c) {
#if LANES == 8
  return __builtin_ia32_vfmaddpd512_mask(a, b, c, (unsigned char)-1, 4);
#elif LANES == 4 && defined(__FMA__) && COURANT_HAS_BUILTIN(__builtin_elementwise_fma)
  return __builtin_elementwise_fma(a, b, c);
#elif LANES == 4 && defined(__FMA__)
  return __builtin_ia32_vfmaddpd256(a, b, c);
#elif LANES == 2 && defined(__aarch64__)
  return (vec)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
#else
  return a * b + c;
#endif
}

COURANT_INLINE vec load(const double *from) {
  vec a;
  memcpy(&a, from, sizeof a);
  return a;
}

COURANT_INLINE void store(double *to, vec a) { memcpy(to, &a, sizeof a); }

COURANT_INLINE vec each_lane(double (*function)(double), vec a) {
  double lanes[LANES];
  store(lanes, a);
  for (int lane = 0; lane < LANES; lane++) lanes[lane] = function(lanes[lane]);
  return load(lanes);
}

COURANT_INLINE vec each_pair(double (*function)(double, double), vec a, vec b) {
  double lanes[LANES], others[LANES];
  store(lanes, a);
  store(others, b);
  for (int lane = 0; lane < LANES; lane++) lanes[lane] = function(lanes[lane], others[lane]);
  return load(lanes);
}

COURANT_INLINE double largest_lane(vec a) {
  double lanes[LANES];
  store(lanes, a);
  for (int lane = 1; lane < LANES; lane++) lanes[0] = scalar_max(lanes[0], lanes[lane]);
  return lanes[0];
}

/* Covers first <= i < end, which is at least LANES long, in whole vectors. The last may overlap the
 * one before it, so nothing is touched beyond the end and no scalar loop is needed. */
#define FOR_VECTORS(first, end)                                                                    \
  for (ptrdiff_t i = (first); i < (end); i = i < (end) ? (end)-LANES : i)                          \
    for (; i + LANES <= (end); i += LANES)

#endif
