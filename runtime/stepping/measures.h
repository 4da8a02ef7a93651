/* The largest wave speed, diffusivity or broken condition of the state that the engine is bound to.
 * A missing measure is 0. */
#ifndef COURANT_RUNTIME_STEPPING_MEASURES_H
#define COURANT_RUNTIME_STEPPING_MEASURES_H

#include "runtime/grid/engine.h"

/* These two look at this rank's part. A speed takes in the nearest ghosts: the rim is those, and
 * the points beside them. */
COURANT_INTERNAL double courant_measure(courant_engine *engine, courant_stage_kind kind);
COURANT_INTERNAL double courant_speed_on_rim(courant_engine *engine);

COURANT_INTERNAL courant_status courant_verify_admissible(courant_engine *engine,
                                                          const courant_box *box);

/* Notes a failure where a measure is largest in a box, and returns that value. */
COURANT_INTERNAL double courant_fail_at_largest(courant_engine *engine, courant_stage_kind kind,
                                                const courant_box *box);

/* The largest of what the threads have gathered, which is then forgotten. */
COURANT_INTERNAL double courant_collect(courant_engine *engine);

#endif
