/* Runs the stages of a phase in order, with the boundary rules between them. All of them run on one
 * tile before the next is begun, so what they hand on stays in cache. Every cell is computed by the
 * same operations wherever the tiles end, so their size changes no bit of the result. */
#ifndef COURANT_RUNTIME_TILES_H
#define COURANT_RUNTIME_TILES_H

#include "runtime/engine.h"

/* The states have their ghosts, and courant_set_step has been called. */
COURANT_INTERNAL courant_status courant_run_phase(courant_engine *engine, courant_phase phase);

/* Makes these arrays, one for each unknown, the state that the measures see. */
COURANT_INTERNAL void courant_bind_state(courant_engine *engine, double *const *values);
COURANT_INTERNAL courant_status courant_verify_admissible(courant_engine *engine,
                                                          double *const *values);

/* Notes a failure where a measure of that state is largest, and returns `status`. */
COURANT_INTERNAL courant_status courant_fail_at_largest(courant_engine *engine,
                                                        courant_stage_kind kind,
                                                        courant_status status);

/* One step, of a kernel without history, on the caller's arrays. The caller has filled the ghosts.
 */
COURANT_INTERNAL courant_status courant_bare_step(courant_engine *engine, double t, double dt,
                                                  const double *const *state, double *const *next);

#endif
