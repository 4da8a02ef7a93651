#include "drivers/advice/stiffness.h"

#include "drivers/points.h"
#include "drivers/supply.h"

enum { STATES = 16, SQUARINGS = 12 };

typedef struct {
  int size;
  double at[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} matrix_t;

/* The n-th root of the size of its n-th power tends to that of its largest eigenvalue. */
static double spectral_radius(matrix_t power) {
  if (power.size == 1) return isfinite(power.at[0][0]) ? fabs(power.at[0][0]) : 0;
  double log_radius = 0;
  for (int squarings = 0; squarings <= SQUARINGS; squarings++) {
    double norm = 0;
    for (int k = 0; k < power.size * power.size; k++)
      norm += fabs(power.at[k / power.size][k % power.size]);
    if (!(norm > 0 && isfinite(norm))) return 0;
    log_radius += ldexp(log(norm), -squarings);
    matrix_t square = {.size = power.size};
    for (int i = 0; i < power.size; i++)
      for (int j = 0; j < power.size; j++)
        for (int k = 0; k < power.size; k++)
          square.at[i][j] += power.at[i][k] / norm * (power.at[k][j] / norm);
    power = square;
  }
  return exp(log_radius);
}

/* A source that makes the state grow on the whole sets no limit to a stable step. */
static double damping_at(const term_profiles_t *terms, courant_place place, const double *state) {
  matrix_t jacobian = {0};
  while (jacobian.size < LIMIT_UNKNOWNS && terms->source.tapes[jacobian.size]) jacobian.size++;
  double trace = 0;
  for (place.unknown = 0; place.unknown < jacobian.size; place.unknown++) {
    for (int by = 0; by < jacobian.size; by++)
      jacobian.at[place.unknown][by] = profile_at(&terms->source_slopes[by], &place, state);
    trace += jacobian.at[place.unknown][place.unknown];
  }
  return trace > 0 ? 0 : spectral_radius(jacobian);
}

double source_stiffness(const simulation_t *simulation, const rehearsal_t *rehearsal,
                        const term_profiles_t *terms, range_t states) {
  bool is_system = simulation->program->unknown_names.count > 1;
  double until = simulation->instance->until, stiffness = 0;
  ranges_t reached = {{states}};
  if (!is_system) widen_by_supply(&(supply_t){simulation, .terms = terms}, 0, until, &reached);
  if (isfinite(reached.of[0].highest - reached.of[0].lowest)) states = reached.of[0];
  ptrdiff_t points = count_points(&rehearsal->simulation);
  bool varies = terms->source_varies_with_place || terms->source_varies_with_time;
  for (ptrdiff_t point = 0; point < (is_system || varies ? points : 1); point++) {
    double state[LIMIT_UNKNOWNS];
    courant_place place = rehearsal_point(rehearsal, point, state);
    for (int k = 0; k <= (is_system && !terms->source_varies_with_time ? 0 : STATES); k++) {
      place.t = until * fmod(0.6180339887498949 * (double)(point * (STATES + 1) + k), 1);
      if (!is_system) state[0] = states.lowest + (states.highest - states.lowest) * k / STATES;
      stiffness = fmax(stiffness, damping_at(terms, place, state));
    }
  }
  return stiffness;
}
