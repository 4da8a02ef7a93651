/* The matrix of a step on a small grid in; out, its eigenvalues, with as little harm from rounding
 * as a diagonal scaling allows.
 *
 * With an inflow and an outflow the matrix is far from normal. That of Lax-Wendroff at nu = 0.8 has
 * the bands 0.72, 0.36 and -0.08, and on 64 cells rounding alone moves its eigenvalues by 0.08.
 * Dividing the value of cell j by 3^j keeps the eigenvalues, and makes the outer bands 0.24 and
 * -0.24. LAPACK's own balancing misses this, since each inner row is already as large as its
 * column. */
#ifndef COURANT_LIBRARY_ANALYZE_PROBLEM_BALANCING_H
#define COURANT_LIBRARY_ANALYZE_PROBLEM_BALANCING_H

#include "library/modules/lapack.h"

#include <glib.h>

typedef struct {
  int rows;
  const double *entries; /* by columns */
  int dimensions;
  const int *points; /* along each axis; in the order of the rows, the first axis varies fastest */
} grid_matrix_t;

/* With `noise`, the scaled matrix is first disturbed by far more than rounding will disturb it.
 * False if the iteration does not converge. */
bool find_balanced_eigenvalues(const lapack_module_t *lapack, grid_matrix_t matrix, GRand *noise,
                               double complex *eigenvalues);

#endif
