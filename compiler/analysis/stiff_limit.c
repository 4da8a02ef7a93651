/* All roots of a polynomial in G tend to 0 exactly if its leading coefficient has a higher degree
 * in the stiffness than each of the others. */
#include "compiler/analysis/stiff_limit.h"

#include "compiler/analysis/growth.h"
#include "compiler/analysis/rounding.h"
#include "compiler/analysis/stability.h"

#include <math.h>

/* Beyond every switch that a scheme may make, and where the evidence is taken. */
static const double VERY_STIFF = 1e9;

static int degree_in(rf_t a, symbol_t symbol) {
  powers_t powers = rf_powers(a, symbol);
  return powers.lowest + powers.coefficients.count - 1;
}

static rf_t size_of_stencil(rf_t a) {
  return rf_substitute(rf_magnitude(a), SYMBOL_E, rf_integer(a->ring, 1));
}

/* The stencil that multiplies the highest power of the stiffness, in the leading coefficient. */
static rf_t stiffest_part(rf_t polynomial, symbol_t stiffness) {
  rf_t leading = rf_coefficient(polynomial, SYMBOL_G, degree_in(polynomial, SYMBOL_G));
  return rf_coefficient(leading, stiffness, degree_in(leading, stiffness));
}

static bool roots_vanish(rf_t polynomial, symbol_t stiffness) {
  if (rf_is_zero(polynomial)) return false;
  rf_list_t c = rf_powers(polynomial, SYMBOL_G).coefficients;
  rf_t scale = size_of_stencil(stiffest_part(polynomial, stiffness));
  int degree = degree_in(c.items[c.count - 1], stiffness);
  for (int j = 0; j + 1 < c.count; j++) {
    for (int power = degree_in(c.items[j], stiffness); power >= degree; power--) {
      rf_t size = size_of_stencil(rf_coefficient(c.items[j], stiffness, power));
      if (!rf_is_zero(rf_without_defects(size, scale))) return false;
    }
  }
  return true;
}

/* Whether a stencil is zero for some wave between the longest and the shortest. */
static bool misses_some_wave(rf_t stencil) {
  rf_t back = rf_power(rf_symbol(stencil->ring, SYMBOL_E), -1);
  factored_t square =
      rf_factor(wave_parts(rf_mul(stencil, rf_substitute(stencil, SYMBOL_E, back))).even);
  FOR_EACH (factor, square.factors)
    if (has_zero_inside_unit_range(factor->base, SYMBOL_Y)) return true;
  return false;
}

/* Diffusion leaves the longest wave, a constant, as it is. */
static stiff_outcome_t limit_of(const recurrence_t *recurrence, const probe_t *probe) {
  symbol_t stiffness = probe->along;
  stiff_outcome_t outcome = LIMIT_IS_ZERO;
  FOR_EACH (factor, recurrence->factors) {
    rf_t polynomial = probe_across(probe, factor->base);
    if (!roots_vanish(polynomial, stiffness)) return LIMIT_NOT_ZERO;
    for (long end = -1; end <= (stiffness == SYMBOL_Z ? 1 : -1); end += 2)
      if (!roots_vanish(rf_substitute(polynomial, SYMBOL_E, rf_integer(probe->ring, end)),
                        stiffness))
        return LIMIT_NOT_ZERO;
    if (misses_some_wave(stiffest_part(polynomial, stiffness))) outcome = LIMIT_NOT_KNOWN;
  }
  return outcome;
}

static stiff_limit_t with_evidence(stiff_outcome_t outcome, const recurrence_t *recurrence,
                                   const probe_t *probe) {
  enum { WAVES = 16 };
  stiff_limit_t limit = {outcome, probe_number(probe, probe->values[probe->along]),
                         .nu = probe_number(probe, probe->values[SYMBOL_NU])};
  /* Of equals, the constant shows a source best, and the sawtooth shows diffusion best. */
  for (int k = 0; k < WAVES + (probe->along == SYMBOL_Z); k++) {
    int wave = probe->along == SYMBOL_Z ? k : WAVES - k;
    roots_t roots = growth_factors(recurrence, probe, G_PI * wave / WAVES, 0);
    FOR_EACH (root, roots) {
      double factor = pow(cabs(*root), 1.0 / recurrence->period);
      if (factor <= limit.factor * (1 + 1e-5)) continue;
      limit.factor = factor;
      limit.b = G_PI * wave / WAVES;
    }
  }
  return limit;
}

static const recurrence_t *linear_step(lineariser_t *lineariser, probe_t *probe) {
  const recurrence_t *recurrence = linearise(lineariser, probe, shapes[0], PHASE_STEP);
  return recurrence && recurrence->linearity == LINEAR ? recurrence : NULL;
}

/* A point_test_t. The poles of the longest and the shortest wave become points of the line. So one
 * counts however narrow the growth around it is, and other evidence is taken away from it. */
static bool is_stable_between_poles(void *lineariser, probe_t *probe) {
  const recurrence_t *recurrence = linear_step(lineariser, probe);
  for (int k = 0; recurrence && k < 2 * recurrence->factors.count; k++) {
    rf_t polynomial = recurrence->factors.items[k / 2].base,
         leading = rf_coefficient(polynomial, SYMBOL_G, degree_in(polynomial, SYMBOL_G));
    probe_note(probe, rf_substitute(leading, SYMBOL_E, rf_integer(probe->ring, k % 2 ? 1 : -1)));
  }
  return is_stable_at(lineariser, probe);
}

/* The way is taken without transport, whose own limit on the step is another claim's matter. */
static stiff_limit_t along_the_way(lineariser_t *lineariser, probe_t probe) {
  line_set_t set = set_where(probe, true, is_stable_between_poles, lineariser);
  for (int k = 1; k <= set.points.count; k++) {
    probe.values[probe.along] = set.samples[k];
    if (!linear_step(lineariser, &probe)) return (stiff_limit_t){0};
  }
  rf_t gap = probe.values[probe.along] = set_gap_in(&set, (extent_t){.upper.value = INFINITY});
  if (!gap) return (stiff_limit_t){.outcome = LIMIT_IS_ZERO};
  const recurrence_t *recurrence = linear_step(lineariser, &probe);
  return recurrence ? with_evidence(GROWS_ON_THE_WAY, recurrence, &probe) : (stiff_limit_t){0};
}

static stiff_limit_t limit_in_ring(const subject_t *subject, lineariser_t *lineariser,
                                   symbol_t stiffness) {
  static const double winds[] = {0, 0.43, -0.43};
  probe_t still = subject_probe(subject, lineariser, 0);
  still.along = stiffness;
  for (size_t k = 0; k < (subject->has_flux ? G_N_ELEMENTS(winds) : 1); k++) {
    if (!subject_takes_wind(subject, winds[k])) continue;
    probe_t probe = still;
    probe.values[SYMBOL_NU] = rf_near(probe.ring, winds[k]);
    probe.values[stiffness] = rf_near(probe.ring, VERY_STIFF);
    const recurrence_t *recurrence = linear_step(lineariser, &probe);
    stiff_outcome_t outcome = recurrence ? limit_of(recurrence, &probe) : LIMIT_NOT_KNOWN;
    if (outcome == LIMIT_NOT_KNOWN) return (stiff_limit_t){0};
    if (outcome == LIMIT_NOT_ZERO) return with_evidence(outcome, recurrence, &probe);
  }
  return along_the_way(lineariser, still);
}

/* The model equation has only a stand-in for `flow`, which is right for short steps. */
stiff_limit_t stiff_limit(const subject_t *subject, symbol_t stiffness) {
  lineariser_t *lineariser = stiffness == SYMBOL_Z ? subject->sourced : subject->plain;
  if (!lineariser || lineariser->program->uses_flow) return (stiff_limit_t){0};
  stiff_limit_t limit = limit_in_ring(subject, lineariser, stiffness);
  return lineariser->translator.ring->overwhelmed ? (stiff_limit_t){0} : limit;
}
