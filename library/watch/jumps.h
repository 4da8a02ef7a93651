/* A run that is about to start in; out, a warning for each field or function that jumps where the
 * scheme relies on its derivative. The derivative is that of the pieces between the jumps, so the
 * term that holds it is missing just where it should be largest. */
#ifndef COURANT_LIBRARY_WATCH_JUMPS_H
#define COURANT_LIBRARY_WATCH_JUMPS_H

#include "library/simulate/simulation.h"

/* `states` are those of the first unknown. */
void warn_of_unseen_jumps(context_t *context, const simulation_t *simulation, range_t states);

#endif
