/* An equation in; out, Riemann problems whose solution is a fan through a sonic point.
 *
 * Some have equal fluxes on both sides. Their jump is then also a solution: an expansion shock that
 * stands still, and that a scheme without an entropy fix keeps. */
#ifndef COURANT_LIBRARY_TRIALS_BOUNDS_SONIC_H
#define COURANT_LIBRARY_TRIALS_BOUNDS_SONIC_H

#include "library/trials/kernel/rig.h"

typedef struct {
  state_t left, right;
  state_t sonic;    /* the state inside the fan whose speed is 0 */
  state_t gradient; /* the direction, at that state, in which the fan's speed rises */
  double top_speed; /* of any wave along the axis, anywhere in the fan */
} sonic_fan_t;
typedef LIST(sonic_fan_t) sonic_fans_t;

/* For the flux along an axis, in the middle of the cube. A system has some for each family of waves
 * that is genuinely non-linear and can stand still. There may be none. */
sonic_fans_t find_sonic_fans(const rig_t *rig, int axis);

#endif
