/* The runtime is a library in the courant command. An emitted file carries its own copy, and makes
 * that private, so that any number of kernels link into one program. */
#ifndef COURANT_RUNTIME_INTERFACE_LINKAGE_H
#define COURANT_RUNTIME_INTERFACE_LINKAGE_H

#if defined(__GNUC__)
#define COURANT_MAYBE_UNUSED __attribute__((unused))
#else
#define COURANT_MAYBE_UNUSED
#endif

#define COURANT_INLINE static inline COURANT_MAYBE_UNUSED

#ifdef COURANT_BUNDLED
#define COURANT_INTERNAL static COURANT_MAYBE_UNUSED
#else
#define COURANT_INTERNAL
#endif

#endif
