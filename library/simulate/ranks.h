/* The processes that mpirun starts for one run. All go through the same steps, and one speaks for
 * them: the first, or the first that failed. Without mpirun, each function does the plain thing. */
#ifndef COURANT_LIBRARY_SIMULATE_RANKS_H
#define COURANT_LIBRARY_SIMULATE_RANKS_H

#include "library/session/context.h"

/* The command calls these three around a run; they are not public, since they start and end MPI for
 * the whole process. The first fails if a launcher started processes that MPI does not connect. */
courant_outcome ranks_join(courant_session *session);

/* Makes `*outcome` the one that all end with. True on the rank whose messages are to be printed. */
bool ranks_conclude(courant_session *session, courant_outcome *outcome);

/* mpirun ends the other ranks as soon as one has failed, so all must have printed before this. */
void ranks_leave(courant_session *session);

static inline int own_rank(const context_t *context) {
  return context->team ? context->team->rank : 0;
}

/* The status of the first rank that has failed. It goes before anything else that all ranks do
 * together, since one that has failed on its own skips everything up to its next such call. */
courant_outcome agree(context_t *context, courant_outcome status);

void take_largest(const context_t *context, double *values, int count);

/* Gives every rank the first one's bytes. */
void broadcast(const context_t *context, GString *bytes);

int ranks_on_this_machine(const context_t *context);

/* This rank's share of the processors that it may run on; 0 if it is alone. */
int threads_of_rank(const context_t *context);

#endif
