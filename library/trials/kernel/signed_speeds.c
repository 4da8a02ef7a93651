#include "library/trials/kernel/signed_speeds.h"

#include <math.h>
#include <string.h>

enum { SQUARINGS = 12 };

typedef struct {
  double at[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} matrix_t;

static void find_jacobian(const rig_t *rig, const double *state, courant_place place, int axis,
                          matrix_t *jacobian) {
  const profile_t *flux = &rig->terms->flux[axis];
  int n = rig->unknown_count;
  double largest = 0, moved[LIMIT_UNKNOWNS];
  for (int k = 0; k < n; k++) largest = fmax(largest, fabs(state[k]));
  for (int column = 0; column < n; column++) {
    double step = 1e-6 * (state[column] != 0 ? fabs(state[column]) : largest > 0 ? largest : 1);
    memcpy(moved, state, (size_t)n * sizeof *moved);
    for (place.unknown = 0; place.unknown < n; place.unknown++) {
      moved[column] = state[column] + step;
      double above = profile_at(flux, &place, moved);
      moved[column] = state[column] - step;
      jacobian->at[place.unknown][column] = (above - profile_at(flux, &place, moved)) / (2 * step);
    }
  }
}

static double trace_of_product(const matrix_t *a, const matrix_t *b, int n) {
  double trace = 0;
  for (int k = 0; k < n * n; k++) trace += a->at[k / n][k % n] * b->at[k % n][k / n];
  return trace;
}

/* The eigenvalues are real and no larger than `fastest`. So a high power of 2 fastest + side A,
 * with its trace made 1, projects onto the wave that is farthest to that side. */
static double farthest_eigenvalue(const matrix_t *jacobian, int n, double fastest, int side) {
  matrix_t power = {0}, square = {0};
  for (int k = 0; k < n * n; k++)
    power.at[k / n][k % n] = side * jacobian->at[k / n][k % n] + (k / n == k % n) * 2 * fastest;
  for (int count = 0; count < SQUARINGS; count++) {
    double trace = trace_of_product(&power, &power, n);
    for (int k = 0; k < n * n; k++) {
      double sum = 0;
      for (int j = 0; j < n; j++) sum += power.at[k / n][j] * power.at[j][k % n];
      square.at[k / n][k % n] = sum / trace;
    }
    for (int k = 0; k < n * n; k++) power.at[k / n][k % n] = square.at[k / n][k % n];
  }
  return side * trace_of_product(&power, jacobian, n);
}

signed_speeds_t signed_speeds(const rig_t *rig, const double *state, const courant_place *place,
                              int axis) {
  double fastest = rig_speed(rig, state, place, axis), speeds[2];
  if (fastest == 0) return (signed_speeds_t){0};
  int n = rig->unknown_count;
  matrix_t jacobian = {0};
  find_jacobian(rig, state, *place, axis, &jacobian);
  for (int k = 0; k < 2; k++) {
    double speed = n == 1 ? (k ? 1 : -1) * jacobian.at[0][0]
                          : farthest_eigenvalue(&jacobian, n, fastest, k ? 1 : -1);
    speeds[k] = speed <= (n == 1 ? 1e-6 : 1e-3) * fastest ? 0
                : speed < 0.999 * fastest                 ? speed
                                                          : fastest;
  }
  return (signed_speeds_t){speeds[0], speeds[1]};
}
