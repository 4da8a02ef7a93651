/* A run's first and last states in; out, a warning if water, say, has backed up at an open side
 * because the bed goes on level there.
 *
 * The ghosts of an open side copy the last cell's fields with its state, which keeps a lake at
 * rest. The same rule cannot also let a uniform flow run on down the slope. */
#ifndef COURANT_LIBRARY_WATCH_OUTLETS_H
#define COURANT_LIBRARY_WATCH_OUTLETS_H

#include "library/simulate/simulation.h"

/* All ranks must call both. */
void begin_to_watch_outlets(context_t *context, simulation_t *simulation);
void check_outlets(context_t *context, const simulation_t *simulation);

#endif
