/* A real matrix of some hundreds of rows in; out, its eigenvalues, from LAPACK. */
#ifndef COURANT_LIBRARY_MODULES_LAPACK_H
#define COURANT_LIBRARY_MODULES_LAPACK_H

#include <complex.h>
#include <stdbool.h>

typedef struct {
  /* The matrix is stored by columns, has finite entries, and is overwritten. False if the iteration
   * does not converge. */
  bool (*find_eigenvalues)(int rows, double *matrix, double complex *eigenvalues);
} lapack_module_t;

#endif
