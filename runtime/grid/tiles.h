/* Runs the stages of a phase in order, with the boundary rules between them. All of them, for
 * several steps, run on one tile before the next is begun, so what they hand on stays in cache. A
 * tile computes for itself what it needs of its neighbours. Every cell is computed by the same
 * operations wherever the tiles end, so their size changes no bit of the result. */
#ifndef COURANT_RUNTIME_GRID_TILES_H
#define COURANT_RUNTIME_GRID_TILES_H

#include "runtime/grid/engine.h"

/* Steps that are taken at a time. The engine has their constants. */
typedef struct {
  courant_phase phase;
  int count;
  const double *ends; /* the time after each */
  const courant_array *state, *next;
  const courant_stage *speed; /* to be measured in each cell at the end, or NULL */
} courant_batch;

/* The state has its ghosts, but for those from other ranks. Fills the next levels but not their
 * ghosts, and raises each engine's `largest`. */
COURANT_INTERNAL courant_status courant_run_batch(courant_engine *engine,
                                                  const courant_batch *batch);

#endif
