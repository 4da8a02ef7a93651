#include "compiler/support/dense.h"

#include <math.h>

/* Of the terms that went into a pivot. Less than this is what their cancellation has left. */
static const double LEAST_PIVOT = 1e-13;

static void swap(double *a, double *b) {
  double kept = *a;
  *a = *b;
  *b = kept;
}

/* Gauss-Jordan elimination with partial pivoting. */
int dense_solve(dense_matrix_t matrix, double *right) {
  int size = matrix.size, sign = 1;
  dense_matrix_t cancelled = {0};
  for (int k = 0; k < size; k++) {
    int best = k;
    for (int row = k + 1; row < size; row++)
      if (fabs(matrix.at[row][k]) > fabs(matrix.at[best][k])) best = row;
    for (int column = 0; column < size; column++) {
      swap(&matrix.at[k][column], &matrix.at[best][column]);
      swap(&cancelled.at[k][column], &cancelled.at[best][column]);
    }
    swap(&right[k], &right[best]);
    double pivot = matrix.at[k][k];
    if (!(fabs(pivot) > LEAST_PIVOT * cancelled.at[k][k]) || isinf(pivot)) return 0;
    if ((best != k) != (pivot < 0)) sign = -sign;
    for (int row = 0; row < size; row++) {
      if (row == k) continue;
      double factor = matrix.at[row][k] / pivot;
      for (int column = k + 1; column < size; column++) {
        matrix.at[row][column] -= factor * matrix.at[k][column];
        cancelled.at[row][column] += fabs(factor * matrix.at[k][column]);
      }
      right[row] -= factor * right[k];
    }
  }
  for (int k = 0; k < size; k++) {
    right[k] /= matrix.at[k][k];
    if (!isfinite(right[k])) return 0;
  }
  return sign;
}
