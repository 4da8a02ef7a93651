/* What a run has worked out from its initial data in, JSON for a restart file out; and back. A
 * restart no longer has those data. */
#ifndef COURANT_DRIVERS_FORMATS_RUN_NOTES_H
#define COURANT_DRIVERS_FORMATS_RUN_NOTES_H

#include "drivers/simulation.h"

#include <jansson.h>

/* The caller owns the result. */
json_t *run_notes(const simulation_t *simulation);

/* `notes` is NULL in a file that has none. The caps of a chosen step go with its Courant number,
 * and so count only if the timing is the same. */
void adopt_run_notes(simulation_t *simulation, json_t *notes, bool same_timing);

#endif
