/* A rig in; out, whether the mirrored problem gives the mirrored result, along each axis.
 *
 * The scheme is lowered on the equation's mirror image (compiler/lower/mirror.h). Where no proof is
 * found, both programs take a few steps from rough data, and must agree to rounding. */
#ifndef COURANT_LIBRARY_TRIALS_INVARIANTS_MIRROR_H
#define COURANT_LIBRARY_TRIALS_INVARIANTS_MIRROR_H

#include "library/trials/kernel/rig.h"

typedef struct {
  states_t states;  /* near which half the data lie; the rest are near the rig's */
  bool seeks_proof; /* and searches for longer if it finds none */
  bool is_linear;   /* the params are those of the linear equation, and are varied too */
} mirror_trial_t;

typedef struct {
  bool is_proved, allows_rounding;
  const char *evidence; /* of a defect, or NULL */
  bool is_untested;     /* along some axis no step could be compared */
} symmetry_t;

symmetry_t trial_symmetry(const rig_t *rig, mirror_trial_t trial);

#endif
