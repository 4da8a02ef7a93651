/* A small real matrix, such as the Jacobian of a source, in; out, its eigenvalues. */
#ifndef COURANT_DRIVERS_EIGENVALUES_H
#define COURANT_DRIVERS_EIGENVALUES_H

#include "compiler/support/limits.h"

#include <complex.h>
#include <stdbool.h>

typedef struct {
  int size;
  double complex at[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} small_matrix_t;

/* False if an entry is not finite, or the iteration does not converge. */
bool find_eigenvalues(small_matrix_t matrix, double complex *eigenvalues);

#endif
