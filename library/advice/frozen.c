#include "library/advice/frozen.h"

#include "library/support/eigenvalues.h"
#include "library/trials/kernel/levels.h"

#include <math.h>
#include <stdlib.h>

static double term_at(const profile_t *term, int unknown, courant_place place,
                      const double *state) {
  place.unknown = unknown;
  return term->tapes[unknown] ? profile_at(term, &place, state) : 0;
}

frozen_t freeze_equation(const rig_t *rig, const double *state, courant_place place) {
  const term_profiles_t *terms = rig->terms;
  frozen_t frozen = {rig->unknown_count, .dimensions = rig->instance.dimensions};
  double scales[LIMIT_UNKNOWNS];
  scales_of_state(rig, state, scales);
  for (int by = 0; by < frozen.size; by++) {
    double above[LIMIT_UNKNOWNS], below[LIMIT_UNKNOWNS], change = 0x1p-20 * scales[by];
    for (int k = 0; k < frozen.size; k++) {
      above[k] = state[k] + (k == by ? change : 0);
      below[k] = state[k] - (k == by ? change : 0);
    }
    for (int of = 0; of < frozen.size; of++) {
      frozen.source.at[of][by] = term_at(&terms->source_slopes[by], of, place, state);
      for (int axis = 0; axis < frozen.dimensions; axis++)
        frozen.flux[axis].at[of][by] = (term_at(&terms->flux[axis], of, place, above) -
                                        term_at(&terms->flux[axis], of, place, below)) /
                                       (2 * change);
    }
    frozen.diffusivity[by] =
        term_at(&terms->diffusivity, terms->diffusivity.tapes[by] ? by : 0, place, state);
  }
  return frozen;
}

static bool eigenvalues_of(const jacobian_t *jacobian, int size, double complex *eigenvalues) {
  small_matrix_t matrix;
  matrix.size = size;
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) matrix.at[i][j] = jacobian->at[i][j];
  return reduce_to_eigenvalues(&matrix, eigenvalues);
}

static int by_real_part(const void *first, const void *second) {
  double a = creal(*(const double complex *)first), b = creal(*(const double complex *)second);
  return (a > b) - (a < b);
}

bool frozen_speeds(const frozen_t *frozen, int axis, double complex *speeds) {
  if (!eigenvalues_of(&frozen->flux[axis], frozen->size, speeds)) return false;
  qsort(speeds, (size_t)frozen->size, sizeof *speeds, by_real_part);
  return true;
}

static double spectral_radius(const jacobian_t *jacobian, int size) {
  double complex eigenvalues[LIMIT_UNKNOWNS];
  double largest = 0;
  if (!eigenvalues_of(jacobian, size, eigenvalues)) return INFINITY;
  for (int k = 0; k < size; k++) largest = fmax(largest, cabs(eigenvalues[k]));
  return largest;
}

double frozen_top_speed(const frozen_t *frozen, int axis) {
  return spectral_radius(&frozen->flux[axis], frozen->size);
}

double frozen_stiffness(const frozen_t *frozen) {
  return spectral_radius(&frozen->source, frozen->size);
}

double frozen_coupling(const frozen_t *frozen, const double *scales) {
  double largest = 0;
  for (int i = 0; i < frozen->size; i++)
    for (int j = 0; j < frozen->size; j++)
      largest = fmax(largest, fabs(frozen->source.at[i][j]) * scales[j] / scales[i]);
  return largest;
}

/* The wave exp(i k x) changes at the rates that are the eigenvalues of S - i k A - k^2 D. */
static double rate_of_wave(const frozen_t *frozen, int axis, double k) {
  small_matrix_t matrix;
  double complex rates[LIMIT_UNKNOWNS];
  double largest = 0;
  matrix.size = frozen->size;
  for (int i = 0; i < frozen->size; i++)
    for (int j = 0; j < frozen->size; j++)
      matrix.at[i][j] = frozen->source.at[i][j] - I * k * frozen->flux[axis].at[i][j] -
                        (i == j ? k * k * frozen->diffusivity[i] : 0);
  if (!reduce_to_eigenvalues(&matrix, rates)) return INFINITY;
  for (int family = 0; family < frozen->size; family++) {
    /* Less than this is the error of the Jacobian. */
    if (creal(rates[family]) > 1e-8 * fabs(cimag(rates[family])))
      largest = fmax(largest, creal(rates[family]));
  }
  return largest;
}

double frozen_growth_rate(const frozen_t *frozen, const double *widths) {
  enum { OCTAVES = 12 };
  bool has_source = false, diffuses_backwards = false;
  for (int i = 0; i < frozen->size; i++) {
    diffuses_backwards |= frozen->diffusivity[i] < 0;
    for (int j = 0; j < frozen->size; j++) has_source |= frozen->source.at[i][j] != 0;
  }
  double largest = rate_of_wave(frozen, 0, 0);
  for (int axis = 0; axis < frozen->dimensions; axis++) {
    for (int octave = 0; octave < (has_source || diffuses_backwards ? OCTAVES : 1); octave++) {
      double k = ldexp(G_PI, -octave) / widths[axis], rate = rate_of_wave(frozen, axis, k);
      /* Where speeds meet, rounding alone moves them off the real axis. */
      if (has_source || diffuses_backwards || rate > 1e-4 * k * frozen_top_speed(frozen, axis))
        largest = fmax(largest, rate);
    }
  }
  return largest;
}
