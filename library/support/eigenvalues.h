/* A small matrix, such as the Jacobian of a source, in; out, its eigenvalues. */
#ifndef COURANT_LIBRARY_SUPPORT_EIGENVALUES_H
#define COURANT_LIBRARY_SUPPORT_EIGENVALUES_H

#include "compiler/support/limits.h"

#include <complex.h>
#include <stdbool.h>

/* Room for all the fields that a scheme may carry, and for its unknowns a step earlier. */
enum { LARGEST_MATRIX = 32 + LIMIT_UNKNOWNS };

typedef struct {
  int size;
  double complex at[LARGEST_MATRIX][LARGEST_MATRIX];
} small_matrix_t;

/* False if an entry is not finite, or the iteration does not converge. */
bool find_eigenvalues(small_matrix_t matrix, double complex *eigenvalues);

/* The same without a copy: it uses the matrix up. */
bool reduce_to_eigenvalues(small_matrix_t *matrix, double complex *eigenvalues);

/* Replaces `right` with the product. */
void multiply_from_left(const small_matrix_t *left, small_matrix_t *right);

#endif
