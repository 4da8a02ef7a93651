/* An equation and smooth initial data in; out, the Taylor series of the exact solution about one
 * place at t = 0.
 *
 * This is Cauchy and Kovalevskaya's procedure: the equation turns each derivative by t into
 * derivatives by the place. A term with a kink is taken in the branch that holds at that place. */
#ifndef COURANT_LOWER_TAYLOR_H
#define COURANT_LOWER_TAYLOR_H

#include "compiler/lower/term_profiles.h"

/* Unknown k is state[k] + heights[k] * (sin(phases[k] + numbers[k] . (x - centre)) -
 * sin(phases[k])). So `state` is its value at the centre. */
typedef struct {
  double centre[AXIS_COUNT];
  state_t state;
  double heights[LIMIT_UNKNOWNS], phases[LIMIT_UNKNOWNS];
  double numbers[LIMIT_UNKNOWNS][AXIS_COUNT];
} sine_data_t;

typedef struct expander expander_t;
typedef struct taylor_series taylor_series_t;

/* It serves for any number of series. */
expander_t *expander_create(arena_t *arena, const instance_t *instance);

/* `arena` owns the result. */
taylor_series_t *expand_solution(arena_t *arena, expander_t *expander, const double *params,
                                 const sine_data_t *data);

typedef struct {
  double change;    /* from the value at the centre at t = 0; NaN if a term is not smooth there */
  double remainder; /* the size of the last terms that were summed */
} taylor_sum_t;

/* The mean of an unknown over a cell with these widths, which are 0 for a point. `offsets` lead
 * from the centre to the middle of the cell. */
taylor_sum_t sum_series(const taylor_series_t *series, int unknown, const double *offsets,
                        const double *widths, double t);

#endif
