/* A rig in; out, what a search needs in order to try waves far slower and faster than 1.
 *
 * A scheme may hold a speed of its own, as an entropy fix does, and then nu and r alone do not say
 * what it does. The linear equation can be given any speed. On another equation the state sets the
 * speed, so there the search needs states whose waves are slow or fast. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_FAR_SCALES_H
#define COURANT_LIBRARY_TRIALS_KERNEL_FAR_SCALES_H

#include "library/trials/kernel/rig.h"

/* Speeds are tried from 4^-FAR_POWERS to 4^FAR_POWERS, which is about 1e-9 to 1e9. */
enum { FAR_POWERS = 15 };

/* A scale at which guards change a step by more than this share is not tried. */
static const double MOST_GUARD_SHARE = 0.25;

/* A generous bound on the share by which the step's guards change it, where what they guard has
 * this size. With `only_of_params`, those that guard the data alone do not count. */
double guard_share(const rig_t *rig, double size, bool only_of_params);

typedef struct {
  state_t state;
  state_t nearer;   /* the one before it, on the way from the state that was given */
  double tolerance; /* the share of a step that guards and rounding may account for */
} far_state_t;
typedef LIST(far_state_t) far_states_t;

/* Admissible states like this one whose waves, or else whose diffusion, are ever slower and then
 * ever faster. There are none if the state does not change the speed. */
far_states_t far_states(const rig_t *rig, state_t state);

#endif
