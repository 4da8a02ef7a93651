#include "library/advice/source_rates.h"

#include "library/simulate/points.h"
#include "library/support/eigenvalues.h"
#include "library/watch/supply.h"

enum { STATES = 16 };

static void note_eigenvalue(source_rates_t *rates, double complex eigenvalue) {
  double real = creal(eigenvalue), imaginary = fabs(cimag(eigenvalue));
  if (-real > imaginary / 2) rates->damping = fmax(rates->damping, cabs(eigenvalue));
  if (real > creal(rates->growing)) rates->growing = real + imaginary * I;
  if (imaginary > fmax(-real, cimag(rates->turning))) rates->turning = real + imaginary * I;
}

static void note_system(source_rates_t *rates, const term_profiles_t *terms, courant_place place,
                        const double *state) {
  small_matrix_t jacobian = {0};
  while (jacobian.size < LIMIT_UNKNOWNS && terms->source.tapes[jacobian.size]) jacobian.size++;
  for (place.unknown = 0; place.unknown < jacobian.size; place.unknown++)
    for (int by = 0; by < jacobian.size; by++)
      jacobian.at[place.unknown][by] = profile_at(&terms->source_slopes[by], &place, state);
  double complex eigenvalues[LIMIT_UNKNOWNS];
  if (!find_eigenvalues(jacobian, eigenvalues)) return;
  for (int k = 0; k < jacobian.size; k++) note_eigenvalue(rates, eigenvalues[k]);
}

/* Growth counts only as far as it lasts to the state `further`: the slope of sqrt(u) near 0 says
 * nothing about the step. */
static void note_scalar(source_rates_t *rates, const term_profiles_t *terms, courant_place place,
                        double state, double further) {
  double slope = profile_at(terms->source_slopes, &place, &state);
  if (slope > 0 && further != state) {
    double secant = (profile_at(&terms->source, &place, &further) -
                     profile_at(&terms->source, &place, &state)) /
                    (further - state);
    slope = fmin(slope, 2 * fabs(secant));
  }
  if (isfinite(slope)) note_eigenvalue(rates, slope);
}

source_rates_t find_source_rates(const simulation_t *simulation, const rehearsal_t *rehearsal,
                                 const term_profiles_t *terms, range_t states) {
  source_rates_t rates = {.varies_with_place = terms->source_varies_with_place};
  if (!rehearsal || !simulation->program->has_source) return rates;
  bool is_system = simulation->program->unknown_names.count > 1;
  double until = simulation->instance->until;
  ranges_t reached = {{states}};
  if (!is_system)
    widen_by_supply(&(supply_t){simulation, .terms = terms}, simulation->solver->report.t, until,
                    &reached);
  if (isfinite(reached.of[0].highest - reached.of[0].lowest)) states = reached.of[0];
  double spacing = (states.highest - states.lowest) / STATES;
  ptrdiff_t points = count_points(&rehearsal->simulation);
  bool varies = terms->source_varies_with_place || terms->source_varies_with_time;
  for (ptrdiff_t point = 0; point < (is_system || varies ? points : 1); point++) {
    double state[LIMIT_UNKNOWNS];
    courant_place place = rehearsal_point(rehearsal, point, state);
    for (int k = 0; k <= (is_system && !terms->source_varies_with_time ? 0 : STATES); k++) {
      place.t = until * fmod(0.6180339887498949 * (double)(point * (STATES + 1) + k), 1);
      double value = states.lowest + k * spacing;
      if (is_system)
        note_system(&rates, terms, place, state);
      else
        note_scalar(&rates, terms, place, value, value + (k < STATES ? spacing : -spacing));
    }
  }
  return rates;
}
