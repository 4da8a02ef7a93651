/* While a kernel runs, numbers below the least normal one count as zero. Every decaying tail passes
 * through them, and processors take a hundred times longer over each. */
#ifndef COURANT_RUNTIME_INTERFACE_SUBNORMALS_H
#define COURANT_RUNTIME_INTERFACE_SUBNORMALS_H

#include "runtime/interface/linkage.h"

#include <stdint.h>

#if defined(__GNUC__) && defined(__SSE2__)
#define COURANT_FLUSH_BITS 0x8040U
COURANT_INLINE uint64_t courant_rounding_mode(void) { return __builtin_ia32_stmxcsr(); }
COURANT_INLINE void courant_set_rounding_mode(uint64_t mode) {
  __builtin_ia32_ldmxcsr((unsigned)mode);
}
#elif defined(__GNUC__) && defined(__aarch64__)
#define COURANT_FLUSH_BITS 0x1000000U
COURANT_INLINE uint64_t courant_rounding_mode(void) {
  uint64_t mode;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
COURANT_INLINE void courant_set_rounding_mode(uint64_t mode) {
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
#define COURANT_FLUSH_BITS 0U
COURANT_INLINE uint64_t courant_rounding_mode(void) { return 0; }
COURANT_INLINE void courant_set_rounding_mode(uint64_t mode) { (void)mode; }
#endif

/* Returns the thread's mode as it was, which the caller sets again when it is done. */
COURANT_INLINE uint64_t courant_flush_subnormals(void) {
  uint64_t mode = courant_rounding_mode();
  courant_set_rounding_mode(mode | COURANT_FLUSH_BITS);
  return mode;
}

#endif
