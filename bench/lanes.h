/* The machine's widest vector of doubles, and what C's operators cannot do with it. */
#ifndef BENCH_LANES_H
#define BENCH_LANES_H

#include <immintrin.h>

#ifdef __AVX512F__
enum { LANES = 8 };
typedef __m512d lanes;

static inline lanes load(const double *from) { return _mm512_loadu_pd(from); }
static inline void store(double *to, lanes v) { _mm512_storeu_pd(to, v); }
static inline lanes all(double value) { return _mm512_set1_pd(value); }
static inline lanes smaller(lanes a, lanes b) { return _mm512_min_pd(a, b); }
static inline lanes larger(lanes a, lanes b) { return _mm512_max_pd(a, b); }
static inline lanes multiply_add(lanes a, lanes b, lanes c) { return _mm512_fmadd_pd(a, b, c); }

static inline lanes if_positive(lanes test, lanes yes, lanes no) {
  return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(test, all(0), _CMP_GT_OQ), no, yes);
}

/* The left neighbour of each lane of v, given the vector before it. */
static inline lanes left_of(lanes before, lanes v) {
  return __builtin_shufflevector(before, v, 7, 8, 9, 10, 11, 12, 13, 14);
}
#else
enum { LANES = 4 };
typedef __m256d lanes;

static inline lanes load(const double *from) { return _mm256_loadu_pd(from); }
static inline void store(double *to, lanes v) { _mm256_storeu_pd(to, v); }
static inline lanes all(double value) { return _mm256_set1_pd(value); }
static inline lanes smaller(lanes a, lanes b) { return _mm256_min_pd(a, b); }
static inline lanes larger(lanes a, lanes b) { return _mm256_max_pd(a, b); }
static inline lanes multiply_add(lanes a, lanes b, lanes c) { return _mm256_fmadd_pd(a, b, c); }

static inline lanes if_positive(lanes test, lanes yes, lanes no) {
  return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(test, all(0), _CMP_GT_OQ));
}

static inline lanes left_of(lanes before, lanes v) {
  return __builtin_shufflevector(before, v, 3, 4, 5, 6);
}
#endif

#endif
