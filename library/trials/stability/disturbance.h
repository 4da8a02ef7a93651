/* A rig, a constant state and a step in; out, whether a disturbance of that state grows in a long
 * run. This is the test of stability for a step that has no amplification matrix. */
#ifndef COURANT_LIBRARY_TRIALS_STABILITY_DISTURBANCE_H
#define COURANT_LIBRARY_TRIALS_STABILITY_DISTURBANCE_H

#include "library/trials/kernel/torus.h"

typedef enum {
  DISTURB_NOISE,
  DISTURB_SINE,
  DISTURB_SQUARE,
  DISTURBANCE_SHAPES
} disturbance_shape_t;

typedef struct {
  disturbance_shape_t shape;
  double height; /* in the scales of the state; at most 1/4 */
  /* In additions. A run in which the disturbance is still growing goes on for longer. */
  double work;
} disturbance_t;

/* The plan's cells are ignored. The evidence is a clause such as "it breaks down by step 3", or
 * NULL; `status` tells of a breakdown. */
const char *run_disturbed(rig_t *rig, const double *state, torus_plan_t plan,
                          disturbance_t disturbance, courant_status *status);

/* Whether a step does not treat noise of this height as it does the same noise, half as high. */
bool depends_on_height(rig_t *rig, const double *state, torus_plan_t plan, double height);

/* "a value is not finite", for a status that is not COURANT_OK. */
const char *breakdown_text(courant_status status);

#endif
