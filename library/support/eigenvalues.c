#include "library/support/eigenvalues.h"

#include <float.h>
#include <math.h>

enum { MOST_ITERATIONS = 200 }; /* for each eigenvalue */

/* It is within a factor of 1.5 of the modulus, and far cheaper. */
static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

/* The eigenvalue of the last 2 by 2 block that is nearer to the last entry. */
static double complex wilkinson_shift(const small_matrix_t *a) {
  int last = a->size - 1;
  double complex half = (a->at[last - 1][last - 1] - a->at[last][last]) / 2,
                 root = csqrt(half * half + a->at[last - 1][last] * a->at[last][last - 1]);
  return a->at[last][last] + (cabs(half + root) < cabs(half - root) ? half + root : half - root);
}

/* Factors A - shift as Q R by Givens rotations, and replaces A with Q* A Q. */
static void take_qr_step(small_matrix_t *a, double complex shift) {
  small_matrix_t r;
  r.size = a->size;
  for (int i = 0; i < r.size; i++)
    for (int j = 0; j < r.size; j++) r.at[i][j] = a->at[i][j];
  for (int k = 0; k < r.size; k++) r.at[k][k] -= shift;
  for (int j = 0; j < r.size; j++) {
    for (int i = j + 1; i < r.size; i++) {
      if (r.at[i][j] == 0) continue;
      double length = hypot(cabs(r.at[j][j]), cabs(r.at[i][j]));
      double complex c = r.at[j][j] / length, s = r.at[i][j] / length;
      for (int k = 0; k < 2 * r.size; k++) {
        small_matrix_t *rotated = k % 2 ? a : &r;
        double complex upper = rotated->at[j][k / 2], lower = rotated->at[i][k / 2];
        rotated->at[j][k / 2] = conj(c) * upper + conj(s) * lower;
        rotated->at[i][k / 2] = c * lower - s * upper;
      }
      for (int k = 0; k < r.size; k++) {
        double complex left = a->at[k][j], right = a->at[k][i];
        a->at[k][j] = left * c + right * s;
        a->at[k][i] = right * conj(c) - left * conj(s);
      }
    }
  }
}

/* An unknown whose row or column is zero off the diagonal has its eigenvalue there; -1 if none. */
static int find_uncoupled(const small_matrix_t *a, double negligible) {
  for (int k = a->size - 1; k >= 0; k--) {
    double row = 0, column = 0;
    for (int other = 0; other < a->size; other++) {
      if (other == k) continue;
      row += size_of(a->at[k][other]);
      column += size_of(a->at[other][k]);
    }
    if (fmin(row, column) <= negligible) return k;
  }
  return -1;
}

static void remove_unknown(small_matrix_t *a, int k) {
  a->size--;
  for (int i = 0; i < a->size; i++)
    for (int j = 0; j < a->size; j++) a->at[i][j] = a->at[i + (i >= k)][j + (j >= k)];
}

bool reduce_to_eigenvalues(small_matrix_t *matrix, double complex *eigenvalues) {
  double norm = 0;
  for (int i = 0; i < matrix->size; i++)
    for (int j = 0; j < matrix->size; j++) norm += size_of(matrix->at[i][j]);
  int most = MOST_ITERATIONS * matrix->size;
  for (int iterations = 0; isfinite(norm) && matrix->size > 0 && iterations < most;) {
    int k = find_uncoupled(matrix, iterations > 0 ? DBL_EPSILON * norm : 0);
    if (k >= 0) {
      eigenvalues[matrix->size - 1] = matrix->at[k][k];
      remove_unknown(matrix, k);
    } else {
      /* Now and then another shift breaks a cycle, as that of a permutation. */
      take_qr_step(matrix, wilkinson_shift(matrix) +
                               (++iterations % 16 ? 0 : (0.3 + 0.2 * I) * norm / matrix->size));
    }
  }
  return matrix->size == 0;
}

bool find_eigenvalues(small_matrix_t matrix, double complex *eigenvalues) {
  return reduce_to_eigenvalues(&matrix, eigenvalues);
}

void multiply_from_left(const small_matrix_t *left, small_matrix_t *right) {
  for (int j = 0; j < right->size; j++) {
    double complex column[LARGEST_MATRIX];
    for (int i = 0; i < right->size; i++) {
      column[i] = 0;
      for (int k = 0; k < right->size; k++) column[i] += left->at[i][k] * right->at[k][j];
    }
    for (int i = 0; i < right->size; i++) right->at[i][j] = column[i];
  }
}
