/* A run's first and last states in; out, a warning if a closed domain has lost or gained something.
 *
 * A scheme may conserve between its cells and still let something through a wall: the flux there is
 * zero only if the scheme treats left and right alike. */
#ifndef COURANT_LIBRARY_WATCH_LEAKS_H
#define COURANT_LIBRARY_WATCH_LEAKS_H

#include "library/simulate/simulation.h"

/* All ranks must call both. */
void begin_to_watch_leaks(context_t *context, simulation_t *simulation);
void check_leaks(context_t *context, const simulation_t *simulation);

#endif
