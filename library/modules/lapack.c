#include "library/modules/lapack.h"

#include <glib.h>

/* Fortran passes the length of each string after all other arguments. */
void dgeev_(const char *want_left, const char *want_right, const int *rows, double *matrix,
            const int *pitch, double *real_parts, double *imaginary_parts, double *left,
            const int *left_pitch, double *right, const int *right_pitch, double *work,
            const int *work_size, int *fault, size_t want_left_length, size_t want_right_length);

static bool find_eigenvalues(int rows, double *matrix, double complex *eigenvalues) {
  const int one = 1, work_size = 128 * rows;
  int fault = 0;
  double *real_parts = g_new(double, (size_t)(2 * rows + work_size)),
         *imaginary_parts = real_parts + rows, unused = 0;
  dgeev_("N", "N", &rows, matrix, &rows, real_parts, imaginary_parts, &unused, &one, &unused, &one,
         imaginary_parts + rows, &work_size, &fault, 1, 1);
  for (int k = 0; fault == 0 && k < rows; k++)
    eigenvalues[k] = real_parts[k] + I * imaginary_parts[k];
  g_free(real_parts);
  return fault == 0;
}

const lapack_module_t courant_lapack = {find_eigenvalues};
