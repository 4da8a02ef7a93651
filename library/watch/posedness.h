/* A run that is about to start in; out, warnings if its problem is ill posed, whatever the scheme:
 * a diffusivity is negative, or a boundary value is on the wrong side. */
#ifndef COURANT_LIBRARY_WATCH_POSEDNESS_H
#define COURANT_LIBRARY_WATCH_POSEDNESS_H

#include "library/simulate/simulation.h"

/* All ranks must call it. True if the solution itself grows without bound. */
bool warn_if_ill_posed(context_t *context, const simulation_t *simulation);

#endif
