/* A rig, a constant state and a step in; out, evidence that the step is unstable near that state.
 *
 * Where the step is linear its amplification is measured, so the slowest growth shows. Otherwise
 * disturbed data are run. */
#ifndef COURANT_LIBRARY_TRIALS_STABILITY_INSTABILITY_H
#define COURANT_LIBRARY_TRIALS_STABILITY_INSTABILITY_H

#include "library/trials/kernel/solver_failures.h"
#include "library/trials/kernel/torus.h"

typedef struct {
  const double *state;
  torus_plan_t plan; /* without cells */
  double work;       /* for the runs, in additions */
  bool any_height;   /* the equation is linear, so a large disturbance must not grow either */
  int turn;          /* trials in a row take turns with the shapes of their disturbances */
} instability_trial_t;

typedef struct {
  const char *evidence; /* "the wave b = 1 pi grows 1.2 times a step", or NULL */
  double margin;        /* see wave_search.h; minus infinity if the step is not linear */
  bool is_unsolved;     /* the evidence is only that Newton's method failed on small disturbances */
  bool large_is_unsolved; /* it failed on a large one, which gives no evidence */
} instability_t;

instability_t find_instability(rig_t *rig, instability_trial_t trial);

/* The same, but a wave may grow by the share `tolerance` in a step. */
instability_t find_instability_beyond(rig_t *rig, instability_trial_t trial, double tolerance);

/* The evidence, unless it is only the solver's failure. Counts the trial, which had these numbers.
 */
const char *counted_evidence(instability_t found, double nu, double r, solver_failures_t *failures);

#endif
