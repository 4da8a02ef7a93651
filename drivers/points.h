/* The points of a run's grid, numbered with x running fastest, and the values that belong to them.
 */
#ifndef COURANT_DRIVERS_POINTS_H
#define COURANT_DRIVERS_POINTS_H

#include "drivers/simulation.h"

typedef struct {
  ptrdiff_t at[AXIS_COUNT];
  ptrdiff_t offset;    /* in the solver's arrays */
  courant_place place; /* at the time of the state */
} point_t;

ptrdiff_t count_points(const simulation_t *simulation);
double count_cells(const simulation_t *simulation);
point_t grid_point(const simulation_t *simulation, ptrdiff_t number);

/* The width of the cell around a point. */
double width_at(const simulation_t *simulation, const point_t *point, int axis);

/* Copies the unknowns at a point of these arrays. */
void state_at(const simulation_t *simulation, double *const *arrays, ptrdiff_t offset,
              double *state);

/* What a profile gives an unknown: its value at the point or, for a scheme on averages, its mean
 * over the cell. NaN, after an error that calls it `what`, if that is not finite. */
double sample_profile(context_t *context, const simulation_t *simulation, const profile_t *profile,
                      const char *what, const point_t *point, int unknown);

typedef struct {
  double lowest, highest;
} range_t;

/* With this many ghosts on each side. */
range_t state_range(const simulation_t *simulation, int unknown, int ghosts);

/* "x = 0.5, y = 0.25", and "400x200". */
const char *place_text(arena_t *arena, const instance_t *instance, const courant_place *place);
const char *cells_text(arena_t *arena, const instance_t *instance);

#endif
