/* A rig in; out, data on which its kernel changes the sum of an unknown, if a search finds some.
 *
 * It tries cells of several shapes and sizes, stretched grids if the scheme accepts them, rough
 * data from 1e-3 to 1e3 in size, and Courant numbers from 0.01 to 30. */
#ifndef COURANT_LIBRARY_TRIALS_INVARIANTS_TOTAL_H
#define COURANT_LIBRARY_TRIALS_INVARIANTS_TOTAL_H

#include "library/trials/kernel/torus.h"

/* The evidence, or NULL. It is evidence too if no step could be taken. The unknowns that
 * `may_change` marks are passed over; it may be NULL for none. */
const char *trial_total(rig_t *rig, const bool *may_change);

#endif
