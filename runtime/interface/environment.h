/* A thread's floating-point environment: its exception flags, traps and rounding mode. A kernel
 * needs the default one, because it computes both branches of a choice and may divide by zero in
 * the one that it drops. */
#ifndef COURANT_RUNTIME_INTERFACE_ENVIRONMENT_H
#define COURANT_RUNTIME_INTERFACE_ENVIRONMENT_H

#include "runtime/interface/linkage.h"

#if defined(__GNUC__) && defined(__x86_64__) && defined(__SSE2_MATH__)

/* One register is all of it that doubles use, and is far quicker to set than <fenv.h>'s whole. */
typedef unsigned courant_environment;

COURANT_INLINE void courant_set_environment(const courant_environment *environment) {
  __asm__ volatile("ldmxcsr %0" : : "m"(*environment) : "memory");
}

/* Saves the thread's environment, and sets the default: no traps, and rounding to nearest. */
COURANT_INLINE void courant_hold_environment(courant_environment *saved) {
  static const courant_environment standard = 0x1F80;
  courant_environment present = 0;
  __asm__ volatile("stmxcsr %0" : "=m"(present) : : "memory");
  *saved = present;
  courant_set_environment(&standard);
}

#else

#include <fenv.h>

typedef fenv_t courant_environment;

COURANT_INLINE void courant_set_environment(const courant_environment *environment) {
  fesetenv(environment);
}

COURANT_INLINE void courant_hold_environment(courant_environment *saved) {
  fegetenv(saved);
  fesetenv(FE_DFL_ENV);
}

#endif
#endif
