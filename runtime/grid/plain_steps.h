/* A short cut for the commonest tile: one of a line, whose step is a single stage that reads only
 * arrays. Such a step can take less time than finding its boxes in general does. */
#ifndef COURANT_RUNTIME_GRID_PLAIN_STEPS_H
#define COURANT_RUNTIME_GRID_PLAIN_STEPS_H

#include "runtime/grid/tiles.h"

/* That stage, or NULL if the kernel is not so simple. */
COURANT_INTERNAL const courant_stage *courant_plain_stage(const courant_kernel *kernel);

/* Takes the steps of a batch on a tile, as tiles.c would. False if it cannot, or if a value is not
 * finite. */
COURANT_INTERNAL bool courant_take_plain_steps(courant_engine *engine, const courant_batch *batch,
                                               const courant_box *tile);

#endif
