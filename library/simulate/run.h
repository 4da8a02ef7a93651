/* The struct behind a public simulation. run.c makes it and steps it, and access.c reads and sets
 * its values. */
#ifndef COURANT_LIBRARY_SIMULATE_RUN_H
#define COURANT_LIBRARY_SIMULATE_RUN_H

#include "library/session/session.h"
#include "library/simulate/norms.h"
#include "library/simulate/recording.h"

struct courant_simulation {
  courant_result *owner; /* with the context, whose arena holds this struct */
  simulation_t state;
  recording_t recording;
  norms_t error;        /* at the end, if the problem has an exact solution */
  arena_t *watch_arena; /* of the watches on the last values that the caller has set, or NULL */
};

/* The frame of a call that changes a simulation. The first gives its context, with an empty log; or
 * NULL if the simulation is NULL, or its session is busy. */
context_t *simulation_enter(courant_simulation *simulation);
courant_outcome simulation_leave(context_t *context, courant_outcome outcome);

/* False, after an error of usage, if it has been finished. */
bool can_go_on(context_t *context, const courant_simulation *simulation);

/* Which unknown or quantity of the equation has this name; -1 after an error of usage. */
int find_member(context_t *context, const instance_t *instance, const char *name);

/* How many ranks share it. */
int count_ranks(const simulation_t *simulation);

#endif
