/* Some states of an equation in; out, seeded rough data near them, and a step that suits the data.
 * No two values are equal, so a comparison meets a tie only if the scheme itself makes one. */
#ifndef COURANT_LIBRARY_TRIALS_INVARIANTS_MIXED_STATES_H
#define COURANT_LIBRARY_TRIALS_INVARIANTS_MIXED_STATES_H

#include "library/trials/kernel/rig.h"

/* The values are laid out as on a torus. Each `variety` gives data of another shape or size. */
void fill_with_mixed_states(const rig_t *rig, states_t states, GRand *random, int variety,
                            int points, double *values);

/* At which the largest of nu and 2 r on these data is about `number`, and a source is not stiff. */
double step_for_data(const rig_t *rig, const double *values, int points, const double *widths,
                     double number);

/* "u = 1, 0.5; v = 2, 3". */
const char *grid_values_text(const rig_t *rig, const double *values, int points);

/* "7 by 5 periodic cells of size 0.1 by 0.2". */
const char *periodic_grid_text(const rig_t *rig, const int *cells, const double *widths);

#endif
