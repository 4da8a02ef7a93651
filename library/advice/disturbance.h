/* A rig, a constant state and a step in; out, how fast the scheme makes a small disturbance of that
 * state grow, and how much of that the equation itself explains.
 *
 * A scheme that acts linearly on small disturbances is judged by its amplification matrix. Any
 * other, such as one with a limiter, is run on noise. */
#ifndef COURANT_LIBRARY_ADVICE_DISTURBANCE_H
#define COURANT_LIBRARY_ADVICE_DISTURBANCE_H

#include "library/trials/stability/amplification.h"

/* A quick look takes a few milliseconds, and may miss a slow growth. */
typedef enum { QUICK_LOOK, CLOSE_LOOK } effort_t;

typedef struct {
  bool is_known;  /* false if a step from the state broke down */
  bool is_linear; /* then `wave` is the one that grows fastest */
  wave_t wave;
  double growth; /* in a step */
  /* What is left of growth - 1 after the equation's own growth, and the error of the measure. It is
   * above 0 if the scheme is unstable. */
  double excess;
} disturbance_t;

/* The plan needs dt and every width. */
disturbance_t disturb_state(rig_t *rig, const double *state, torus_plan_t plan, effort_t effort);

/* The growth in a step that a stable scheme may show, if the equation grows at this rate and the
 * largest eigenvalue of its source has the size `stiffness`. */
double natural_growth(double rate, double stiffness, double dt);

/* "the wave b = 0.5 pi grows 1.2 times a step". */
const char *disturbance_text(const rig_t *rig, disturbance_t disturbance);

#endif
