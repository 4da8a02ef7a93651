/* The points of a run's grid, and the values that belong to them.
 */
#ifndef COURANT_LIBRARY_SIMULATE_POINTS_H
#define COURANT_LIBRARY_SIMULATE_POINTS_H

#include "library/simulate/simulation.h"

typedef struct {
  ptrdiff_t at[AXIS_COUNT];
  courant_place place; /* at the time of the state */
} point_t;

ptrdiff_t count_points(const simulation_t *simulation);
double count_cells(const simulation_t *simulation);
point_t grid_point(const simulation_t *simulation, const ptrdiff_t *at);

/* The width of the cell around a point. */
double width_at(const simulation_t *simulation, const point_t *point, int axis);

/* Compiles a profile, if it is about to be sampled at enough points for that to pay. */
void prepare_to_sample(const simulation_t *simulation, const profile_t *profile, ptrdiff_t points);

/* What a profile gives an unknown: its value at the point or, for a scheme on averages, its mean
 * over the cell. NaN, after an error that calls it `what`, if that is not finite. */
double sample_profile(context_t *context, const simulation_t *simulation, const profile_t *profile,
                      const char *what, const point_t *point, int unknown);

/* With this many ghosts beyond each side that has rules: in this rank's part, or in all. */
range_t own_range(const simulation_t *simulation, int unknown, int ghosts);
range_t state_range(const context_t *context, const simulation_t *simulation, int unknown,
                    int ghosts);

/* "x = 0.5, y = 0.25", and "400x200". */
const char *place_text(arena_t *arena, const instance_t *instance, const courant_place *place);
const char *cells_text(arena_t *arena, const instance_t *instance);

#endif
