/* A square system of linear equations, with a row for each unknown, in; out, its solution. */
#ifndef COURANT_SUPPORT_DENSE_H
#define COURANT_SUPPORT_DENSE_H

#include "compiler/support/limits.h"

typedef struct {
  int size;
  double at[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} dense_matrix_t;

/* Replaces `right` with the solution. Returns the sign of the determinant, or 0 if the matrix is
 * singular but for rounding, or the solution is not finite. */
int dense_solve(dense_matrix_t matrix, double *right);

#endif
