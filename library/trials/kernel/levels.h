/* A torus in; out, single steps from any values of all that its scheme remembers.
 *
 * The members of that state are the unknowns, then the carried fields, and then, in a three-level
 * scheme, the unknowns a step earlier. An array has all the points of each member in turn. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_LEVELS_H
#define COURANT_LIBRARY_TRIALS_KERNEL_LEVELS_H

#include "library/trials/kernel/torus.h"

enum { MOST_MEMBERS = COURANT_MOST_STATES + COURANT_MOST_UNKNOWNS };

int count_members(const torus_t *torus);

/* Takes `members` as the state at t = 0 after n steps, where n > 0, so that the next step is not
 * the scheme's first. False if they are not admissible. */
bool write_levels(torus_t *torus, const double *members, int n);
void read_levels(const torus_t *torus, double *members);

/* One value for each member: `state` at both levels, and the carried fields as the first step from
 * it leaves them. False if that step broke down. */
bool constant_members(torus_t *torus, const double *state, double *members);

/* For each unknown, the size of a large change: a quarter of it leaves `state` admissible. */
void scales_of_state(const rig_t *rig, const double *state, double *scales);

#endif
