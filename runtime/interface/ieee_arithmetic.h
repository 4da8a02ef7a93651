/* Opens an emitted file, and switches -ffast-math and its parts off for the rest of it. They would
 * remove the tests for values that are not finite, and the order of the clock's sums. */
#ifndef COURANT_RUNTIME_INTERFACE_IEEE_ARITHMETIC_H
#define COURANT_RUNTIME_INTERFACE_IEEE_ARITHMETIC_H

#if defined(__clang__)

/* Whatever the pragma says, Clang would still take the result of each call to be finite. */
#if __FINITE_MATH_ONLY__
#error "This file must see NaN and infinity. Add -fno-finite-math-only after its other flags."
#endif
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wunknown-pragmas"
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(precise, on)
#pragma STDC FP_CONTRACT OFF
#pragma clang diagnostic pop

#elif defined(_MSC_VER) || defined(__INTEL_COMPILER)

#pragma float_control(precise, on)

#elif defined(__GCC_IEC_559) && __GCC_IEC_559 == 0

#pragma GCC optimize("no-fast-math", "no-unsafe-math-optimizations", "no-finite-math-only")
#pragma GCC optimize("no-associative-math", "no-reciprocal-math", "signed-zeros", "no-math-errno")
#if defined(__x86_64__) || defined(__i386__)
#pragma GCC target("ieee-fp")
#endif

#endif
#endif
