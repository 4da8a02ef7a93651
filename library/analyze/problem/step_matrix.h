/* A kernel, a small grid with boundaries, a step and a state in; out, the matrix by which that step
 * multiplies small disturbances of the state, and its eigenvalues.
 *
 * The matrix has a row for each point of each member of the scheme's state (see trials/levels.h).
 * Each column is measured by disturbing one value. */
#ifndef COURANT_LIBRARY_ANALYZE_PROBLEM_STEP_MATRIX_H
#define COURANT_LIBRARY_ANALYZE_PROBLEM_STEP_MATRIX_H

#include "library/modules/lapack.h"
#include "library/trials/kernel/levels.h"

typedef struct {
  rig_t *rig;
  courant_axis axes[AXIS_COUNT];
  double dt;
  const double *values; /* of the unknowns, laid out as in torus.h */
} small_problem_t;

typedef struct {
  const char *failure; /* why there is none; else NULL */
  int rows;
  double complex *eigenvalues; /* of a cycle, if the scheme alternates */
  int period;
  double radius; /* for one step */
  /* The true radius is between these, as far as a second, rougher computation shows. */
  double least, most;
  bool is_linear; /* the matrix foretold a step from a random small disturbance */
} spectrum_t;

int count_grid_points(const small_problem_t *problem);

/* The rig's arena owns the eigenvalues. */
spectrum_t find_spectrum(const lapack_module_t *lapack, const small_problem_t *problem);

#endif
