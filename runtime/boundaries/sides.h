/* Gives a field its ghosts: by the kernel's boundary stages, or around a ring. */
#ifndef COURANT_RUNTIME_BOUNDARIES_SIDES_H
#define COURANT_RUNTIME_BOUNDARIES_SIDES_H

#include "runtime/grid/engine.h"

/* Sets the ghosts and held nodes in a box, in a level of each unknown and carried field, by the
 * rules at time t on the sides that are not periodic. The box holds all that they read. Fails if it
 * sets a value that is not finite. */
COURANT_INTERNAL courant_status courant_rule_levels(courant_engine *engine,
                                                    const courant_array *levels,
                                                    const courant_box *box, double t);

/* The same for temporaries that have rules, each at its own time. With `wraps`, the ghosts that the
 * box has on a ring are copied too. Returns whether all that it set is finite. */
COURANT_INTERNAL bool courant_complete(courant_engine *engine, const int *fields, int count,
                                       bool wraps, const courant_box *box);

/* The same, with `wraps`, for the unknowns of a band solve that is under way. The matrix holds the
 * rules in their linear form, so no ghost is reined in. */
COURANT_INTERNAL bool courant_complete_linearly(courant_engine *engine, const int *fields,
                                                int count, const courant_box *box);

/* Copies the margins of the part along each periodic axis that is not cut between ranks. */
COURANT_INTERNAL void courant_wrap(const courant_engine *engine, const courant_array *array);

/* A box of the part, with this many ghosts on each side on which the rules act. */
COURANT_INTERNAL courant_box courant_with_ghosts(const courant_engine *engine, courant_box box,
                                                 ptrdiff_t ghosts);

#endif
