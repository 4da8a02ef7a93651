/* Solves the relations of a stage that couple cells, by one step of Newton's method or as many as
 * they need. It takes a few lines at a time from the guess to the solution, while they are in
 * cache.
 */
#ifndef COURANT_RUNTIME_BANDS_IMPLICIT_H
#define COURANT_RUNTIME_BANDS_IMPLICIT_H

#include "runtime/grid/engine.h"

#ifndef COURANT_WITHOUT_BANDS

/* Takes the memory that one thread needs for all of a kernel's band solves. */
COURANT_INTERNAL void courant_take_bands(courant_engine *engine, courant_memory *memory);

/* Runs a residual stage and the two before it. The unknowns then hold the solution, with ghosts. */
COURANT_INTERNAL courant_status courant_solve_system(courant_engine *engine,
                                                     const courant_stage *stage);

#else /* A kernel that has no such stage carries no band solver. */

#define courant_take_bands(engine, memory) (void)(memory)
#define courant_solve_system(engine, stage) COURANT_BAD_ARGUMENT

#endif
#endif
