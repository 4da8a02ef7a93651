/* Data on which a step breaks its bounds in; out, a sentence from which a reader can repeat it. */
#ifndef COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_EVIDENCE_H
#define COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_EVIDENCE_H

#include "library/trials/bounds/bounds_step.h"

/* The data are first made as plain as they can be while the breach stays. */
const char *breach_evidence(bounds_grid_t *grid, double *data, int steps);

#endif
