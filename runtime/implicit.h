/* Solves the relations of a stage that couple cells: folds the boundary rules into their Jacobian,
 * and takes one step of Newton's method, or as many as they need. */
#ifndef COURANT_RUNTIME_IMPLICIT_H
#define COURANT_RUNTIME_IMPLICIT_H

#include "runtime/engine.h"

#ifndef COURANT_WITHOUT_BANDS

/* The doubles that all of a kernel's band solves need, and their places in such memory. */
COURANT_INTERNAL size_t courant_bands_size(const courant_kernel *kernel, const courant_axis *axis);
COURANT_INTERNAL void courant_place_bands(courant_engine *engine, double *memory);

/* How many conditions the boundaries give to relations on faces, which need one for each unknown.
 */
COURANT_INTERNAL int courant_closing_count(const courant_engine *engine,
                                           const courant_system *system);

/* The unknowns hold their guesses, with ghosts; afterwards they hold the solution likewise. */
COURANT_INTERNAL courant_status courant_solve_system(courant_engine *engine,
                                                     const courant_stage *stage);

#else /* A kernel that has no such stage carries no band solver. */

#define courant_bands_size(kernel, axis) 0
#define courant_place_bands(engine, memory) (void)(memory)
#define courant_solve_system(engine, stage) COURANT_BAD_ARGUMENT

#endif
#endif
