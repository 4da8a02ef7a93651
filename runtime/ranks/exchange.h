/* What ranks tell each other: the margins of their slabs, and how a step went. */
#ifndef COURANT_RUNTIME_RANKS_EXCHANGE_H
#define COURANT_RUNTIME_RANKS_EXCHANGE_H

#include "runtime/grid/engine.h"

/* Begins to swap margins with the neighbouring ranks. The team's `wait` finishes it. */
COURANT_INTERNAL void courant_begin_exchange(const courant_engine *engine,
                                             const courant_array *arrays, int count);

/* Every rank calls this. It makes the measures the largest of all, and returns the status of the
 * first rank that has failed, whose number is stored. */
COURANT_INTERNAL courant_status courant_agree(const courant_engine *engine, courant_status status,
                                              courant_measures *measures, int *failed_rank);

#endif
