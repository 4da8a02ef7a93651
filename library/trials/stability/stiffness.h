/* A rig in; out, what its kernel does to a decaying mode as the step grows from far shorter than
 * the time in which that mode decays to a million times longer. */
#ifndef COURANT_LIBRARY_TRIALS_STABILITY_STIFFNESS_H
#define COURANT_LIBRARY_TRIALS_STABILITY_STIFFNESS_H

#include "library/trials/kernel/rig.h"

typedef struct {
  bool measured;        /* some mode decays, and was followed far enough to judge */
  const char *evidence; /* that its factor passes 1, or does not tend to 0; or NULL */
} stiff_trial_t;

/* The significant digits that show a factor to be above 1, if it is. */
int digits_of_factor(double factor);

/* About the states to which the source leads from the rig's, or else about those themselves. */
stiff_trial_t trial_stiff_source(rig_t *rig);

/* Of waves on the rig's states. It should have no source. */
stiff_trial_t trial_stiff_diffusion(rig_t *rig);

#endif
