/* A restart file and the problem as it is described now in; out, a warning of each edit that the
 * restart ignores, since it keeps the params, the step and the grid of the earlier run. */
#ifndef COURANT_LIBRARY_FORMATS_RESTART_EDITS_H
#define COURANT_LIBRARY_FORMATS_RESTART_EDITS_H

#include "library/formats/restart.h"

/* What the description itself says, for a later restart to compare. The caller owns the result. */
json_t *described_settings(arena_t *arena, const instance_t *instance);

void warn_of_ignored_edits(const restart_t *restart, const simulation_t *simulation);

#endif
