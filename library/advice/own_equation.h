/* A run that is about to start in; out, what its own kernel does to small disturbances of a few of
 * its states. This covers systems, several dimensions and schemes for one equation, of which the
 * scalar model knows nothing. No kernel is compiled for it. */
#ifndef COURANT_LIBRARY_ADVICE_OWN_EQUATION_H
#define COURANT_LIBRARY_ADVICE_OWN_EQUATION_H

#include "library/advice/disturbance.h"
#include "library/simulate/simulation.h"

typedef struct {
  rig_t rig;
  double widths[AXIS_COUNT];
  /* The first has the largest Courant number. There are none if the step varies with the place, or
   * nothing moves. */
  states_t states;
  double shortfall;   /* the run's Courant number over that of the first state */
  bool lacks_wind[2]; /* in a system: no wave runs to the left, or none to the right */
} own_equation_t;

/* A rig that has the run's own kernel. Its `states` are left empty. */
rig_t rig_of_run(diagnostics_t *log, const simulation_t *simulation);

/* The Courant number of a step of unit length at one state. */
double rate_at_state(const rig_t *rig, const double *state, const courant_place *place,
                     const double *widths);

bool is_same_state(const state_t *a, const state_t *b);

/* `states` are those of the first unknown. */
own_equation_t *own_equation_create(arena_t *arena, const simulation_t *simulation, range_t states);

typedef struct {
  enum {
    GROWTH_UNKNOWN, /* nothing was measured, or the source is too fast to be told from the scheme */
    GROWTH_NONE,    /* no wave grows */
    GROWTH_SLIGHT,  /* a wave grows less than 100 times in 20,000 steps, or a source may hide it */
    GROWTH_UNSEEN,  /* noise did not grow in a short run */
    GROWTH_CLEAR,
  } kind;
  disturbance_t disturbance; /* the worst, */
  const double *state;       /* and its state */
} own_growth_t;

own_growth_t growth_on_own_equation(own_equation_t *own, double dt);

#endif
