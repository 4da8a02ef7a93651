/* The length of a step that follows a Courant number. */
#ifndef COURANT_RUNTIME_STEPPING_STEP_SIZE_H
#define COURANT_RUNTIME_STEPPING_STEP_SIZE_H

#include "runtime/stepping/solver.h"

/* The Courant number of a step of unit length. */
COURANT_INTERNAL double courant_rate(const courant_solver *solver, courant_measures largest);

COURANT_INTERNAL bool courant_step_follows_state(const courant_solver *solver);

/* The step for the present waves, and for those that a boundary value or the source will start
 * during it. Infinite if nothing moves. */
COURANT_INTERNAL double courant_propose_step(courant_solver *solver, double until);

/* Given the measures after a step of `dt`: dt itself if the step stands, or a shorter one to try.
 */
COURANT_INTERNAL double courant_revise_step(const courant_solver *solver, double dt,
                                            courant_measures after);

#endif
