/* A run that is about to start in; out, a step at which its scheme keeps what it promises: it is
 * stable, and if it is limited it stays within the bounds of its data.
 *
 * The analysis proposes a Courant number. Each later test can only lower it, and leaves one that
 * passes as it is: runs on the linear equation in the run's dimensions, the same with a stiff
 * source, a rehearsal of the run itself, and small disturbances of its states. A source that grows
 * or turns puts a cap on dt. */
#ifndef COURANT_LIBRARY_ADVICE_CHOICE_H
#define COURANT_LIBRARY_ADVICE_CHOICE_H

#include "library/advice/analysis.h"
#include "library/advice/own_equation.h"

typedef struct {
  double cfl;
  courant_step_caps caps; /* for when the waves slow down, or the diffusivity changes */
  enum {
    STEP_PROVED,   /* for this scheme, equation, grid and boundaries */
    STEP_TESTED,   /* or proved only for a simpler problem */
    STEP_UNSTABLE, /* no stable step was found, and this one is short */
  } basis;
  double needed_dt;    /* if the source needs a step too short to be afforded; else 0 */
  own_growth_t growth; /* at this step, unless it is proved */
} step_choice_t;

/* `states` are those of the first unknown. `advisor` is NULL if the scheme cannot be analysed. */
step_choice_t choose_step(context_t *context, const simulation_t *simulation, range_t states,
                          advisor_t *advisor, own_equation_t *own);

/* The length of the step that a solver would take now. */
double first_dt(const courant_solver *solver);

#endif
