/* Runs the stages of a phase in order, with the boundary rules between them. All of them run on one
 * tile before the next is begun, so what they hand on stays in cache. Every cell is computed by the
 * same operations wherever the tiles end, so their size changes no bit of the result. */
#ifndef COURANT_RUNTIME_TILES_H
#define COURANT_RUNTIME_TILES_H

#include "runtime/engine.h"

/* The states have their ghosts, and courant_set_step has been called. */
COURANT_INTERNAL courant_status courant_run_phase(courant_engine *engine, courant_phase phase);

/* One step, of a kernel without history, on the caller's arrays. The caller has filled the ghosts.
 */
COURANT_INTERNAL courant_status courant_bare_step(courant_engine *engine, double t, double dt,
                                                  const double *state, double *next);

#endif
