/* A count of the trials that a search left out because Newton's method failed in them. Such a
 * failure says nothing about the solution that the scheme defines. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_SOLVER_FAILURES_H
#define COURANT_LIBRARY_TRIALS_KERNEL_SOLVER_FAILURES_H

#include "library/trials/kernel/rig.h"

typedef struct {
  long failed, solved;
  double nu, r; /* the sizes of the numbers in the failed trial with the shortest step */
} solver_failures_t;

/* Whether a step that ended with this status was given up by Newton's method. */
static inline bool is_solver_failure(courant_status status) {
  return status == COURANT_NO_CONVERGENCE;
}

void count_failure(solver_failures_t *failures, double nu, double r);
void add_failures(solver_failures_t *sum, solver_failures_t part);

/* The scope, which then says from which numbers on data were left out, if any were. */
const char *scope_with_failures(arena_t *arena, const char *scope, solver_failures_t failures);

/* Why the search has not passed, if Newton's method failed in all its trials; or else NULL. */
const char *nothing_solved(solver_failures_t failures);

#endif
