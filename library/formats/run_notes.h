/* What a run has worked out from its initial data in, JSON for a restart file out; and back. A
 * restart no longer has those data. */
#ifndef COURANT_LIBRARY_FORMATS_RUN_NOTES_H
#define COURANT_LIBRARY_FORMATS_RUN_NOTES_H

#include "library/simulate/simulation.h"

#include <jansson.h>

/* The caller owns the result. */
json_t *run_notes(arena_t *arena, const simulation_t *simulation);

/* `notes` is NULL in a file that has none. The caps of a chosen step go with its Courant number,
 * and so count only if the timing is the same. */
void adopt_run_notes(simulation_t *simulation, json_t *notes, bool same_timing);

/* Whether the earlier run chose its step, and whether it had the same texts of the equation and the
 * schemes. */
bool notes_have_chosen_step(const json_t *notes);
bool notes_have_same_texts(arena_t *arena, const json_t *notes, const simulation_t *simulation);

#endif
