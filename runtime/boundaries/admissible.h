/* Holds states to the equation's `admissible` conditions: those in the grid, and those that the
 * boundary rules put in its ghosts. */
#ifndef COURANT_RUNTIME_BOUNDARIES_ADMISSIBLE_H
#define COURANT_RUNTIME_BOUNDARIES_ADMISSIBLE_H

#include "runtime/grid/engine.h"

/* Whether the ghosts at this index, which a stage sets, are extrapolated and so may have to be
 * reined in. */
COURANT_INTERNAL bool courant_extrapolates(const courant_engine *engine, int along,
                                           ptrdiff_t ghost);

/* `layer` holds ghosts at one index of an axis, which have just been extrapolated. One that has
 * gone more than halfway to an inadmissible state takes the state from which it was extrapolated.
 * `unknowns` has an array for each. */
COURANT_INTERNAL void courant_rein_in_ghosts(courant_engine *engine, const courant_array *unknowns,
                                             int along, const courant_box *layer);

/* Fails at a ghost of these levels if the state that a boundary gives there is not admissible. */
COURANT_INTERNAL courant_status courant_verify_given_states(courant_engine *engine,
                                                            const courant_array *levels);

#endif
