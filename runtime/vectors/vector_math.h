/* Functions of <math.h> on whole vectors. On x86-64, glibc's libm has them, to four units in the
 * last place; elsewhere, or with COURANT_SCALAR_LIBM, each lane is computed on its own. */
#ifndef COURANT_RUNTIME_VECTORS_VECTOR_MATH_H
#define COURANT_RUNTIME_VECTORS_VECTOR_MATH_H

#include "runtime/vectors/vector.h"

#if LANES > 1 && defined(__x86_64__) && defined(__GLIBC__) && !defined(COURANT_SCALAR_LIBM) &&     \
    (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)

/* The names are those of the x86-64 vector function ABI. */
#if VECTOR_BYTES == 64
#define COURANT_ISA "e"
#elif defined(__AVX2__)
#define COURANT_ISA "d"
#elif VECTOR_BYTES == 32
#define COURANT_ISA "c"
#else
#define COURANT_ISA "b"
#endif

#if LANES == 16
#define COURANT_WIDTH "16"
#elif LANES == 8
#define COURANT_WIDTH "8"
#elif LANES == 4
#define COURANT_WIDTH "4"
#else
#define COURANT_WIDTH "2"
#endif

#define COURANT_SPELT(name) #name
#define COURANT_SPELT_OUT(name) COURANT_SPELT(name)
#define COURANT_SYMBOL(arguments, name)                                                            \
  __asm__("_ZGV" COURANT_ISA "N" COURANT_WIDTH arguments COURANT_SPELT_OUT(COURANT_LIBM(name)))    \
      __attribute__((const));
#define VECTOR_FUNCTION(name) vec vec_##name(vec a) COURANT_SYMBOL("v_", name)
#define VECTOR_FUNCTION_OF_TWO(name) vec vec_##name(vec a, vec b) COURANT_SYMBOL("vv_", name)

#else

#define VECTOR_FUNCTION(name)                                                                      \
  COURANT_INLINE vec vec_##name(vec a) { return each_lane(name, a); }
#define VECTOR_FUNCTION_OF_TWO(name)                                                               \
  COURANT_INLINE vec vec_##name(vec a, vec b) { return each_pair(name, a, b); }

#endif
#endif
