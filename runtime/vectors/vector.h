/* `vec` holds LANES numbers: as many as the target's widest registers, or one in plain C. Define
 * COURANT_PLAIN_C to get that anywhere. Arithmetic and comparisons use C's own operators.
 *
 * On x86 this calls the compilers' built-ins, because <immintrin.h> alone takes longer to compile
 * than a kernel does. */
#ifndef COURANT_RUNTIME_VECTORS_VECTOR_H
#define COURANT_RUNTIME_VECTORS_VECTOR_H

#include "runtime/vectors/scalar.h"

#include <stddef.h>

#if defined(COURANT_PLAIN_C) || !defined(__GNUC__)
#define VECTOR_BYTES 0
#elif defined(__AVX512F__)
#define VECTOR_BYTES 64
#elif defined(__AVX__)
#define VECTOR_BYTES 32
#elif defined(__SSE2__)
#define VECTOR_BYTES 16
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define VECTOR_BYTES 16
#define COURANT_NEON
#include <arm_neon.h>
#else
#define VECTOR_BYTES 0
#endif

/* The names of built-ins and library functions differ with the type. */
#ifdef COURANT_FLOAT
#define LANES (VECTOR_BYTES ? VECTOR_BYTES / 4 : 1)
#define COURANT_X86(operation, width) __builtin_ia32_##operation##ps##width
#define COURANT_ARM(operation) operation##_f32
#define COURANT_LIBM(function) function##f
#define COURANT_ALL_LANES ((unsigned short)-1)
#else
#define LANES (VECTOR_BYTES ? VECTOR_BYTES / 8 : 1)
#define COURANT_X86(operation, width) __builtin_ia32_##operation##pd##width
#define COURANT_ARM(operation) operation##_f64
#define COURANT_LIBM(function) function
#define COURANT_ALL_LANES ((unsigned char)-1)
#endif

#ifdef __has_builtin
#define COURANT_HAS_BUILTIN(name) __has_builtin(name)
#else
#define COURANT_HAS_BUILTIN(name) 0
#endif

#if LANES == 1

typedef courant_real vec;
typedef int mask;

COURANT_INLINE vec splat(double a) { return (vec)a; }
COURANT_INLINE vec choose(mask condition, vec yes, vec no) { return condition ? yes : no; }
COURANT_INLINE vec vec_abs(vec a) { return COURANT_LIBM(fabs)(a); }
COURANT_INLINE vec flip(vec a, vec b) { return signbit(b) ? -a : a; }
COURANT_INLINE vec with_nan_of(vec a, vec b) { return isnan(b) ? b : a; }
COURANT_INLINE mask is_nan(vec a) { return isnan(a) != 0; }

#else

typedef courant_real vec __attribute__((vector_size(VECTOR_BYTES)));
COURANT_INLINE vec splat(double a) {
  const vec zero = {0};
  return (courant_real)a - zero;
}
typedef __typeof__(splat(0.0) < splat(1.0)) mask;
COURANT_INLINE vec choose(mask condition, vec yes, vec no) {
  return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}
COURANT_INLINE vec vec_abs(vec a) { return (vec)((mask)a & ~(mask)splat(-0.0)); }
COURANT_INLINE vec flip(vec a, vec b) { return (vec)((mask)a ^ ((mask)b & (mask)splat(-0.0))); }
COURANT_INLINE mask is_nan(vec a) { return a != a; } /* NOLINT(misc-redundant-expression) */
/* A comparison that holds sets every bit, and those bits are a NaN. */
COURANT_INLINE vec with_nan_of(vec a, vec b) { return (vec)((mask)a | is_nan(b)); }
#endif

#if VECTOR_BYTES == 64 && defined(__clang__)
#define COURANT_EXTREME(name, beats, a, b) COURANT_X86(name, 512)(a, b, 4)
#define COURANT_SQRT(a) COURANT_X86(sqrt, 512)(a, 4)
#elif VECTOR_BYTES == 64
#define COURANT_EXTREME(name, beats, a, b)                                                         \
  COURANT_X86(name, 512_mask)(a, b, a, COURANT_ALL_LANES, 4)
#define COURANT_SQRT(a) COURANT_X86(sqrt, 512_mask)(a, a, COURANT_ALL_LANES, 4)
#elif VECTOR_BYTES == 32
#define COURANT_EXTREME(name, beats, a, b) COURANT_X86(name, 256)(a, b)
#define COURANT_SQRT(a) COURANT_X86(sqrt, 256)(a)
#elif defined(COURANT_NEON)
#define COURANT_EXTREME(name, beats, a, b) COURANT_ARM(v##name##q)(a, b)
#define COURANT_SQRT(a) COURANT_ARM(vsqrtq)(a)
#elif VECTOR_BYTES == 16
#define COURANT_EXTREME(name, beats, a, b) COURANT_X86(name, )(a, b)
#define COURANT_SQRT(a) COURANT_X86(sqrt, )(a)
#else
#define COURANT_EXTREME(name, beats, a, b) ((a)beats(b) ? (a) : (b))
#define COURANT_SQRT(a) COURANT_LIBM(sqrt)(a)
#endif

COURANT_INLINE mask both(mask a, mask b) { return a & b; }
COURANT_INLINE mask either(mask a, mask b) { return a | b; }

/* Whether a condition holds in any lane. */
COURANT_INLINE int any(mask condition) {
#if VECTOR_BYTES == 64
  return COURANT_X86(cmp, 512_mask)((vec)condition, (vec)condition, 3, COURANT_ALL_LANES, 4);
#elif VECTOR_BYTES == 32
  return COURANT_X86(movmsk, 256)((vec)condition);
#elif defined(COURANT_NEON)
  return vmaxvq_u32((uint32x4_t)condition) != 0;
#elif VECTOR_BYTES == 16
  return COURANT_X86(movmsk, )((vec)condition);
#else
  return condition;
#endif
}

/* These pass on a NaN in b, but perhaps not one in a. */
COURANT_INLINE vec quick_min(vec a, vec b) { return COURANT_EXTREME(min, <, a, b); }
COURANT_INLINE vec quick_max(vec a, vec b) { return COURANT_EXTREME(max, >, a, b); }

COURANT_INLINE vec vec_min(vec a, vec b) { return with_nan_of(quick_min(a, b), a); }
COURANT_INLINE vec vec_max(vec a, vec b) { return with_nan_of(quick_max(a, b), a); }

COURANT_INLINE vec vec_sign(vec a) {
  return choose(vec_abs(a) > splat(0.0), flip(splat(1.0), a), a);
}

/* a * b + c, in one instruction where the target has one. */
COURANT_INLINE vec mul_add(vec a, vec b, vec c) {
#if VECTOR_BYTES == 64
  return COURANT_X86(vfmadd, 512_mask)(a, b, c, COURANT_ALL_LANES, 4);
#elif VECTOR_BYTES == 32 && defined(__FMA__) && COURANT_HAS_BUILTIN(__builtin_elementwise_fma)
  return __builtin_elementwise_fma(a, b, c);
#elif VECTOR_BYTES == 32 && defined(__FMA__)
  return COURANT_X86(vfmadd, 256)(a, b, c);
#elif defined(COURANT_NEON)
  return COURANT_ARM(vfmaq)(c, a, b);
#else
  return a * b + c;
#endif
}

COURANT_INLINE vec vec_sqrt(vec a) {
#if VECTOR_BYTES == 64 && !defined(COURANT_FLOAT)
  /* The divider takes three times as long as refining an estimate does: by two steps of
   * Goldschmidt's iteration, and one of Newton's for the last bit. */
  vec estimate = __builtin_ia32_rsqrt14pd512_mask(a, a, COURANT_ALL_LANES);
  vec root = a * estimate, half_inverse = 0.5 * estimate;
  vec error = mul_add(-root, half_inverse, splat(0.5));
  root = mul_add(root, error, root);
  half_inverse = mul_add(half_inverse, error, half_inverse);
  root = mul_add(root, mul_add(-root, half_inverse, splat(0.5)), root);
  root = mul_add(mul_add(-root, root, a), half_inverse, root);
  return choose((a == 0.0) | (a == INFINITY), a, root);
#elif LANES > 1 && COURANT_HAS_BUILTIN(__builtin_elementwise_sqrt)
  return __builtin_elementwise_sqrt(a);
#else
  return COURANT_SQRT(a);
#endif
}

COURANT_INLINE vec load(const courant_real *from) {
  vec a;
  memcpy(&a, from, sizeof a);
  return a;
}

COURANT_INLINE void store(courant_real *to, vec a) { memcpy(to, &a, sizeof a); }

COURANT_INLINE vec each_lane(double (*function)(double), vec a) {
  courant_real lanes[LANES];
  store(lanes, a);
  for (int lane = 0; lane < LANES; lane++) lanes[lane] = (courant_real)function(lanes[lane]);
  return load(lanes);
}

COURANT_INLINE vec each_pair(double (*function)(double, double), vec a, vec b) {
  courant_real lanes[LANES], others[LANES];
  store(lanes, a);
  store(others, b);
  for (int lane = 0; lane < LANES; lane++)
    lanes[lane] = (courant_real)function(lanes[lane], others[lane]);
  return load(lanes);
}

/* Something gathered over a loop. Values go to its halves in turn, so none waits for the last. */
typedef struct {
  vec older, newer;
} gathered;
COURANT_INLINE gathered gather(vec older, vec newer) {
  const gathered halves = {older, newer};
  return halves;
}
COURANT_INLINE gathered nothing_yet(void) { return gather(splat(0.0), splat(0.0)); }

/* An alarm is zero until it has watched a value that is not finite, and NaN from then on. */
COURANT_INLINE gathered watch(gathered alarm, vec a) {
  return gather(alarm.newer, mul_add(a, splat(0.0), alarm.older));
}

COURANT_INLINE double state_of(gathered alarm) {
  return any(is_nan(alarm.older) | is_nan(alarm.newer)) ? NAN : 0;
}

COURANT_INLINE gathered keep_largest(gathered top, vec a) {
  return gather(top.newer, quick_max(top.older, a));
}

COURANT_INLINE double largest_of(gathered top) {
  courant_real lanes[LANES];
  store(lanes, quick_max(top.older, top.newer));
  for (int width = LANES / 2; width > 0; width /= 2)
    for (int k = 0; k < width; k++)
      lanes[k] = lanes[k] > lanes[k + width] ? lanes[k] : lanes[k + width];
  return lanes[0];
}

/* Covers first <= i < end, which is at least LANES long, in whole vectors. The last may overlap the
 * one before it, so nothing is touched beyond the end and no scalar loop is needed. */
#define FOR_VECTORS(first, end) COURANT_LOOP(first, end, )
#define COURANT_LOOP(first, end, hint)                                                             \
  for (ptrdiff_t i = (first); i < (end); i = i < (end) ? (end)-LANES : i)                          \
  hint for (; i + LANES <= (end); i += LANES) /* NOLINT(bugprone-macro-parentheses): a pragma */

/* For a body so short that counting and jumping would be much of it. */
#if defined(__clang__)
#define FOR_VECTORS_UNROLLED(first, end)                                                           \
  COURANT_LOOP(first, end, _Pragma("clang loop unroll_count(4)"))
#elif defined(__GNUC__) && __GNUC__ >= 8
#define FOR_VECTORS_UNROLLED(first, end) COURANT_LOOP(first, end, _Pragma("GCC unroll 4"))
#else
#define FOR_VECTORS_UNROLLED FOR_VECTORS
#endif

#endif
