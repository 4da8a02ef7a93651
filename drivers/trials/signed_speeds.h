/* A rig and a state in; out, how fast its waves run each way along an axis. */
#ifndef COURANT_DRIVERS_TRIALS_SIGNED_SPEEDS_H
#define COURANT_DRIVERS_TRIALS_SIGNED_SPEEDS_H

#include "drivers/trials/rig.h"

/* Neither is negative. One is 0 if no wave runs that way at a thousandth of the fastest speed, or
 * for one unknown at a millionth. */
typedef struct {
  double leftward, rightward;
} signed_speeds_t;

signed_speeds_t signed_speeds(const rig_t *rig, const double *state, const courant_place *place,
                              int axis);

#endif
