/* Threads, where the compiler was asked for them; else one. */
#ifndef COURANT_RUNTIME_GRID_THREADS_H
#define COURANT_RUNTIME_GRID_THREADS_H

#include "runtime/interface/linkage.h"

#ifdef _OPENMP

#include <omp.h>

#define COURANT_HAS_THREADS 1
#define COURANT_OPENMP(directive) _Pragma(directive)
COURANT_INLINE int courant_threads_at_hand(void) { return omp_get_max_threads(); }
COURANT_INLINE int courant_this_thread(void) { return omp_get_thread_num(); }

typedef omp_lock_t courant_lock;
COURANT_INLINE void courant_make_lock(courant_lock *lock) { omp_init_lock(lock); }
COURANT_INLINE void courant_unmake_lock(courant_lock *lock) { omp_destroy_lock(lock); }
COURANT_INLINE void courant_acquire(courant_lock *lock) { omp_set_lock(lock); }
COURANT_INLINE void courant_release(courant_lock *lock) { omp_unset_lock(lock); }

#else

#define COURANT_HAS_THREADS 0
#define COURANT_OPENMP(directive)
COURANT_INLINE int courant_threads_at_hand(void) { return 1; }
COURANT_INLINE int courant_this_thread(void) { return 0; }

typedef struct {
  char unused;
} courant_lock;
COURANT_INLINE void courant_make_lock(courant_lock *lock) { (void)lock; }
COURANT_INLINE void courant_unmake_lock(courant_lock *lock) { (void)lock; }
COURANT_INLINE void courant_acquire(courant_lock *lock) { (void)lock; }
COURANT_INLINE void courant_release(courant_lock *lock) { (void)lock; }

#endif
#endif
