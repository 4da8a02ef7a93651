/* A run in; out, one warning if an unknown grows to a thousand times the size that its initial
 * data, the other unknowns, the source and the boundary values explain. It only reads the state, at
 * ever longer intervals. Every rank makes the same calls. */
#ifndef COURANT_LIBRARY_WATCH_GROWTH_H
#define COURANT_LIBRARY_WATCH_GROWTH_H

#include "library/simulate/simulation.h"

/* Once the solver has its first state, or that of a restart. */
void begin_to_watch_growth(context_t *context, simulation_t *simulation);

/* At least 1. */
long long steps_until_growth_check(const simulation_t *simulation);

/* Does nothing unless a check is due, or the run has come to its last state. */
void check_growth(context_t *context, simulation_t *simulation, bool is_last);

#endif
