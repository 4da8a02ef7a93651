/* A run that is about to start in; out, the fastest rate at which its source damps a change of the
 * state. That is lambda, for the source -lambda u. */
#ifndef COURANT_DRIVERS_ADVICE_STIFFNESS_H
#define COURANT_DRIVERS_ADVICE_STIFFNESS_H

#include "drivers/advice/rehearsal.h"

/* For one unknown, over the `states` of the run and those to which its source and boundaries lead.
 * For a system, at the initial states. */
double source_stiffness(const simulation_t *simulation, const rehearsal_t *rehearsal,
                        const term_profiles_t *terms, range_t states);

#endif
