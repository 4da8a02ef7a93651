/* A run that is about to start in; out, small copies of its problem, whose steps have matrices of
 * some hundreds of rows.
 *
 * If nothing varies with the place, a copy has fewer cells of the same size, the same step, and a
 * constant state. Otherwise it has the whole domain on coarser cells, a step of the same Courant
 * number, and the initial data. */
#ifndef COURANT_LIBRARY_ANALYZE_PROBLEM_SMALL_GRIDS_H
#define COURANT_LIBRARY_ANALYZE_PROBLEM_SMALL_GRIDS_H

#include "library/analyze/problem/step_matrix.h"
#include "library/simulate/simulation.h"

typedef struct {
  const simulation_t *simulation;
  rig_t *rig;
  double dt;           /* of the run */
  const double *state; /* NULL for the initial data */
} original_t;

bool varies_over_domain(const simulation_t *simulation);

/* The cells along each axis of the larger of two copies. */
int most_cells_of_copy(const simulation_t *simulation);

/* It has the problem's own rules. With a constant state their values are those of that state. */
small_problem_t copy_problem(const original_t *original, int cells);

/* Makes a side hold the values that are next to it. No stable scheme is made unstable by that. */
void hold_side(small_problem_t *problem, int axis, int side);

/* The place of a point of a copy, and the state there. */
courant_place point_of_copy(const small_problem_t *problem, int point, double *state);

/* The constant states that matter to a problem: the fastest, and those at its sides. */
states_t states_of_problem(const original_t *original);

#endif
