/* A rig and a state in; out, how fast its waves run each way along an axis. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_SIGNED_SPEEDS_H
#define COURANT_LIBRARY_TRIALS_KERNEL_SIGNED_SPEEDS_H

#include "library/trials/kernel/rig.h"

/* Neither is negative. One is 0 if no wave runs that way at a thousandth of the fastest speed, or
 * for one unknown at a millionth. */
typedef struct {
  double leftward, rightward;
} signed_speeds_t;

signed_speeds_t signed_speeds(const rig_t *rig, const double *state, const courant_place *place,
                              int axis);

#endif
