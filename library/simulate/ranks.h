/* The processes that mpirun starts for one run. All go through the same steps, and one speaks for
 * them: the first, or the first that failed. Without mpirun, each function does the plain thing. */
#ifndef COURANT_LIBRARY_SIMULATE_RANKS_H
#define COURANT_LIBRARY_SIMULATE_RANKS_H

#include "library/session/context.h"

/* False after an error, as when a launcher started several processes that MPI does not connect. */
bool ranks_join(context_t *context);

/* Prints the log, on the rank that speaks, and returns the status that all end with. */
exit_status_t ranks_leave(context_t *context, exit_status_t status);

static inline int own_rank(const context_t *context) {
  return context->team ? context->team->rank : 0;
}

/* The status of the first rank that has failed. It goes before anything else that all ranks do
 * together, since one that has failed on its own skips everything up to its next such call. */
exit_status_t agree(context_t *context, exit_status_t status);

void take_largest(const context_t *context, double *values, int count);

/* Gives every rank the first one's bytes. */
void broadcast(const context_t *context, GString *bytes);

int ranks_on_this_machine(const context_t *context);

/* This rank's share of the processors that it may run on; 0 if it is alone. */
int threads_of_rank(const context_t *context);

#endif
