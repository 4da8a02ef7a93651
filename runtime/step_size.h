/* The length of a step that follows a Courant number. */
#ifndef COURANT_RUNTIME_STEP_SIZE_H
#define COURANT_RUNTIME_STEP_SIZE_H

#include "runtime/solver.h"

/* The step for the present waves, and for those that a boundary value or the source will start
 * during it. Infinite if nothing moves. */
COURANT_INTERNAL double courant_propose_step(courant_solver *solver, double until);

/* Given the speed after a step of `dt`: dt itself if the step stands, or a shorter one to try. */
COURANT_INTERNAL double courant_revise_step(const courant_solver *solver, double dt, double speed);

#endif
