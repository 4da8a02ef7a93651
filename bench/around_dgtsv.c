/* Implicit heat as it is usually written: one call of LAPACK's dgtsv for each line of each step.
 * There are n + 1 nodes along each axis, and those on the boundary keep their values. */
#include "kernel.h"

#include <assert.h>
#include <string.h>

kernel crank_nicolson, adi;

void dgtsv_(const int *n, const int *right_sides, double *below, double *diagonal, double *above,
            double *b, const int *b_stride, int *info);

/* Solves v - h (v[i-1] - 2 v + v[i+1]) = b in place, where b[0] and b[n] are the ends of v.
 * dgtsv overwrites the matrix, so it is filled each time, in the 3n values of `band`. */
static void solve_line(double *b, double *band, long n, double h) {
  double *below = band, *diagonal = band + n, *above = band + 2 * n;
  int unknowns = (int)n - 1, one = 1, info = 0;
  for (long i = 0; i < unknowns; i++) {
    below[i] = above[i] = -h;
    diagonal[i] = 1 + 2 * h;
  }
  b[1] += h * b[0];
  b[n - 1] += h * b[n];
  dgtsv_(&unknowns, &one, below, diagonal, above, b + 1, &unknowns, &info);
  assert(info == 0);
}

double *crank_nicolson(double *u, double *work, long n, long steps, double ratio) {
  double h = ratio / 2, *next = work, *band = work + n + 1;
  next[0] = u[0];
  next[n] = u[n];
  for (long step = 0; step < steps; step++) {
    for (long i = 1; i < n; i++) next[i] = u[i] + h * (u[i - 1] - 2 * u[i] + u[i + 1]);
    solve_line(next, band, n, h);
    double *old = u;
    u = next;
    next = old;
  }
  return u;
}

/* Implicit along the rows and explicit across them. The result is transposed, so that the other
 * half step is the same, and reads along rows too. */
static void half_step(const double *u, double *transposed, double *line, long n, double h) {
  long nodes = n + 1;
  for (long j = 0; j <= n; j++) {
    const double *row = u + j * nodes;
    memcpy(line, row, (size_t)nodes * sizeof *line);
    if (0 < j && j < n) {
      for (long i = 1; i < n; i++) line[i] += h * (row[i - nodes] - 2 * row[i] + row[i + nodes]);
      solve_line(line, line + nodes, n, h);
    }
    for (long i = 0; i <= n; i++) transposed[i * nodes + j] = line[i];
  }
}

double *adi(double *u, double *work, long n, long steps, double ratio) {
  double *line = work + (n + 1) * (n + 1);
  for (long step = 0; step < steps; step++) {
    half_step(u, work, line, n, ratio / 2);
    half_step(work, u, line, n, ratio / 2);
  }
  return u;
}
