/* The matrix is split into blocks of rows that all depend on one another. It is block triangular in
 * those, so its eigenvalues are theirs, and each block is scaled on its own. */
#include "library/analyze/problem/balancing.h"

#include <math.h>

enum { MOST_SWEEPS = 50 };

/* As a share of the largest entry. */
static const double NOISE = 1e-13;

typedef struct {
  int size;
  int *rows;       /* of the whole matrix */
  double *entries; /* by columns */
} block_t;

/* Warshall's algorithm: entry j * rows + i says whether a chain of entries leads from j to i. */
static bool *find_chains(grid_matrix_t matrix) {
  int rows = matrix.rows;
  bool *leads = g_new0(bool, (size_t)(rows * rows));
  for (int k = 0; k < rows * rows; k++) leads[k] = matrix.entries[k] != 0 || k / rows == k % rows;
  for (int via = 0; via < rows; via++)
    for (int j = 0; j < rows; j++)
      if (leads[j * rows + via])
        for (int i = 0; i < rows; i++) leads[j * rows + i] |= leads[via * rows + i];
  return leads;
}

/* Scales all points from `cut` on by one factor, so that the entries which cross the cut have the
 * same sum of squares in both directions. That makes the Frobenius norm least. True if it helped.
 */
static bool balance_cut(int points, long double *squares, long double *scales, int cut) {
  long double upper = 0, lower = 0;
  for (int i = 0; i < cut; i++) {
    for (int j = cut; j < points; j++) {
      upper += squares[j * points + i];
      lower += squares[i * points + j];
    }
  }
  if (upper == 0 || lower == 0) return false;
  long double ratio = sqrtl(lower / upper);
  for (int j = cut; j < points; j++) {
    scales[j] += logl(ratio) / 2;
    for (int i = 0; i < cut; i++) {
      squares[j * points + i] *= ratio;
      squares[i * points + j] /= ratio;
    }
  }
  return fabsl(ratio - 1) > 1e-3;
}

/* The scales are logarithms, since their ratio over a grid can pass the range of a double. */
static void balance_axis(block_t block, int points, int stride) {
  long double *squares = g_new0(long double, (size_t)(points * (points + 1))),
              *scales = squares + (ptrdiff_t)points * points;
  for (int k = 0; k < block.size * block.size; k++) {
    int i = block.rows[k % block.size] / stride % points,
        j = block.rows[k / block.size] / stride % points;
    squares[j * points + i] += (long double)block.entries[k] * block.entries[k];
  }
  bool helped = block.size > 1;
  for (int sweep = 0; helped && sweep < MOST_SWEEPS; sweep++) {
    helped = false;
    for (int cut = 1; cut < points; cut++) helped |= balance_cut(points, squares, scales, cut);
  }
  for (int k = 0; k < block.size * block.size; k++) {
    int i = block.rows[k % block.size] / stride % points,
        j = block.rows[k / block.size] / stride % points;
    if (block.entries[k] != 0)
      block.entries[k] = (double)(block.entries[k] * expl(scales[j] - scales[i]));
  }
  g_free(squares);
}

static void disturb(block_t block, GRand *noise) {
  double largest = 0;
  for (int k = 0; k < block.size * block.size; k++) largest = fmax(largest, fabs(block.entries[k]));
  for (int k = 0; k < block.size * block.size; k++)
    block.entries[k] += NOISE * largest * g_rand_double_range(noise, -1, 1);
}

bool find_balanced_eigenvalues(const lapack_module_t *lapack, grid_matrix_t matrix, GRand *noise,
                               double complex *eigenvalues) {
  int rows = matrix.rows;
  bool *leads = find_chains(matrix), found = true;
  block_t block = {.rows = g_new0(int, (size_t)rows),
                   .entries = g_new0(double, (size_t)(rows * rows))};
  for (int first = 0; found && first < rows; first++) {
    block.size = 0;
    for (int row = 0; row < rows; row++)
      if (leads[first * rows + row] && leads[row * rows + first]) block.rows[block.size++] = row;
    if (block.rows[0] != first) continue;
    for (int k = 0; k < block.size * block.size; k++)
      block.entries[k] =
          matrix.entries[block.rows[k / block.size] * rows + block.rows[k % block.size]];
    for (int axis = 0, stride = 1; axis < matrix.dimensions; stride *= matrix.points[axis++])
      balance_axis(block, matrix.points[axis], stride);
    if (noise) disturb(block, noise);
    found = lapack->find_eigenvalues(block.size, block.entries, eigenvalues);
    eigenvalues += block.size;
  }
  g_free(block.entries);
  g_free(block.rows);
  g_free(leads);
  return found;
}
