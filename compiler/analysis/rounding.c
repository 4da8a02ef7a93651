#include "compiler/analysis/rounding.h"

#include <flint/fmpz_vec.h>
#include <math.h>
#include <stdlib.h>

/* In bits of a numerator and a denominator together. Few numbers lie within rounding of a short
 * fraction by chance: about one in 100,000. */
enum { LONG_BITS = 40, SHORT_BITS = 24, LEAST_LONG_PART = 17 };

/* Beyond this, the true terms of a wide stencil are themselves tiny beside those that cancel. */
enum { HIGHEST_HIDDEN_ZERO = 14 };

static flint_bitcnt_t bits_in(const fmpq_t value) {
  return fmpz_bits(fmpq_numref(value)) + fmpz_bits(fmpq_denref(value));
}

bool is_long_number(const fmpq_t value) {
  return bits_in(value) > LONG_BITS &&
         MIN(fmpz_bits(fmpq_numref(value)), fmpz_bits(fmpq_denref(value))) >= LEAST_LONG_PART;
}

rf_t short_fraction_near(ring_t *ring, const fmpq_t value) {
  fmpq *low = exact_create(ring->arena), *high = exact_create(ring->arena),
       *simplest = exact_create(ring->arena);
  double number = exact_to_double(value), slack = 2 * ROUNDING_DEFECT * fabs(number);
  if (!(fabs(number) < 1e300)) return NULL;
  exact_from_double(low, number - slack);
  exact_from_double(high, number + slack);
  fmpq_simplest_between(simplest, low, high);
  return bits_in(simplest) > SHORT_BITS ? NULL : rf_exact(ring, simplest);
}

rf_t rf_published(ring_t *ring, const fmpq_t value) {
  if (!is_long_number(value)) return rf_exact(ring, value);
  rf_t meant = short_fraction_near(ring, value);
  ring->has_long_numbers = true;
  ring->allowances->rounding |= meant != NULL;
  return meant ? meant : rf_exact(ring, value);
}

static rf_t polynomial_magnitude(ring_t *ring, const fmpz_mpoly_t polynomial) {
  ratfun_t *copy = rf_from_polynomial(ring, polynomial);
  for (slong k = 0; k < polynomial->length; k++)
    fmpz_abs(copy->numerator->coeffs + k, copy->numerator->coeffs + k);
  return copy;
}

rf_t rf_magnitude(rf_t a) {
  return rf_div(polynomial_magnitude(a->ring, a->numerator),
                polynomial_magnitude(a->ring, a->denominator));
}

static double log_of_height(const fmpz_mpoly_t polynomial) {
  fmpz_t height;
  fmpz_init(height);
  _fmpz_vec_height(height, polynomial->coeffs, polynomial->length);
  double log = fmpz_dlog(height);
  fmpz_clear(height);
  return log;
}

double rf_size(rf_t a) {
  return rf_is_zero(a) ? 0 : exp(log_of_height(a->numerator) - log_of_height(a->denominator));
}

static bool is_negligible(const fmpz_t defect, const fmpz_t scale) {
  fmpz_t magnified;
  fmpz_init(magnified);
  fmpz_mul_si(magnified, defect, lround(1 / ROUNDING_DEFECT));
  bool negligible = fmpz_cmpabs(magnified, scale) < 0;
  fmpz_clear(magnified);
  return negligible;
}

/* The same without a note. It gives `value` itself if it drops nothing. */
static rf_t significant_part(rf_t value, rf_t scale) {
  ring_t *ring = value->ring;
  if (!ring->has_long_numbers || rf_is_zero(value) || rf_is_zero(scale)) return value;
  rf_t bound = rf_mul(scale, polynomial_magnitude(ring, value->denominator));
  rf_t top = rf_mul(rf_numerator(value), rf_denominator(bound));
  ratfun_t *kept = rf_from_polynomial(ring, top->numerator);
  fmpz_t like;
  fmpz_init(like);
  for (slong k = 0; k < top->numerator->length; k++) {
    ulong powers[SYMBOL_COUNT];
    fmpz_mpoly_get_term_exp_ui(powers, top->numerator, k, ring->context);
    fmpz_mpoly_get_coeff_fmpz_ui(like, bound->numerator, powers, ring->context);
    if (is_negligible(top->numerator->coeffs + k, like)) fmpz_zero(kept->numerator->coeffs + k);
  }
  fmpz_clear(like);
  fmpz_mpoly_combine_like_terms(kept->numerator, ring->context);
  return rf_term_count(kept) == rf_term_count(top)
             ? value
             : rf_div(kept, rf_mul(rf_denominator(bound), rf_denominator(value)));
}

rf_t rf_without_defects(rf_t value, rf_t scale) {
  rf_t kept = significant_part(value, scale);
  value->ring->allowances->rounding |= kept != value;
  return kept;
}

rf_t rf_add_rounded(rf_t a, rf_t b) {
  rf_t sum = rf_add(a, b);
  if (!a->ring->has_long_numbers || rf_is_zero(sum) || rf_term_count(a) != rf_term_count(b))
    return sum;
  rf_t left = rf_mul(rf_numerator(a), rf_denominator(b)),
       right = rf_mul(rf_numerator(b), rf_denominator(a));
  rf_t kept =
      significant_part(rf_add(left, right), rf_add(rf_magnitude(left), rf_magnitude(right)));
  a->ring->allowances->rounding |= rf_is_zero(kept);
  return rf_is_zero(kept) ? kept : sum;
}

static rf_t at_wave(rf_t a, long end) {
  return rf_substitute(a, SYMBOL_E, rf_integer(a->ring, end));
}

/* The power of E in the middle of those of `a`. */
static rf_t middle_power(rf_t a) {
  powers_t powers = rf_powers(a, SYMBOL_E);
  return rf_power(rf_symbol(a->ring, SYMBOL_E), powers.lowest + powers.coefficients.count / 2);
}

rf_t rf_stencil_magnitude(rf_t a, int centre) {
  powers_t weights = rf_powers(a, SYMBOL_E);
  rf_t sum = rf_integer(a->ring, 0), shift = rf_symbol(a->ring, SYMBOL_E);
  for (int k = 0; k < weights.coefficients.count; k++)
    sum = rf_add(sum, rf_mul(rf_magnitude(weights.coefficients.items[k]),
                             rf_power(shift, abs(weights.lowest + k - centre))));
  return sum;
}

static rf_t moment_weighted(rf_t a) {
  return rf_mul(rf_symbol(a->ring, SYMBOL_E), rf_derive(a, SYMBOL_E));
}

/* A stencil vanishes m times at E = `end` if its first m moments there do. A negligible moment is
 * taken away by a central difference that has no lower one, so that a symmetric stencil stays so.
 * `*factor` multiplies each difference. It is given the zero that is found, to keep it later. */
static rf_t with_zero_at(rf_t value, rf_t scale, long end, rf_t *factor) {
  ring_t *ring = value->ring;
  rf_t shift = rf_scale(rf_symbol(ring, SYMBOL_E), end, 1), back = rf_power(shift, -1);
  rf_t first = rf_sub(shift, back), second = rf_sub(rf_add(shift, back), rf_integer(ring, 2));
  rf_t moments = value;
  for (int m = 0; m < HIGHEST_HIDDEN_ZERO && !ring->overwhelmed; m++) {
    rf_t moment = at_wave(moments, end);
    if (!rf_is_zero(rf_without_defects(moment, at_wave(scale, 1)))) break;
    if (!rf_is_zero(moment)) {
      rf_t difference = m % 2 ? rf_mul(*factor, first) : *factor, weighted = difference;
      for (int k = 0; k < m; k++) weighted = moment_weighted(weighted);
      rf_t share = rf_div(moment, at_wave(weighted, end));
      value = rf_sub(value, rf_mul(share, difference));
      moments = rf_sub(moments, rf_mul(share, weighted));
    }
    if (m % 2) *factor = rf_mul(*factor, second);
    moments = moment_weighted(moments);
    scale = moment_weighted(scale);
  }
  return value;
}

/* The stencil that multiplies each product of the other symbols has zeros of its own. */
static rf_t with_hidden_zeros(rf_t value, rf_t scale, symbol_t symbol) {
  ring_t *ring = value->ring;
  if (rf_is_zero(value) || rf_is_zero(scale)) return value;
  while (symbol < SYMBOL_COUNT && (symbol == SYMBOL_E || !rf_has(value, symbol))) symbol++;
  if (symbol == SYMBOL_COUNT) {
    rf_t middle = middle_power(scale), factor = rf_integer(ring, 1);
    scale = rf_stencil_magnitude(rf_div(scale, middle), 0);
    value = with_zero_at(rf_div(value, middle), scale, 1, &factor);
    return rf_mul(middle, with_zero_at(value, scale, -1, &factor));
  }
  powers_t parts = rf_powers(value, symbol);
  rf_t sum = rf_integer(ring, 0);
  for (int k = 0; k < parts.coefficients.count; k++) {
    rf_t part = with_hidden_zeros(parts.coefficients.items[k],
                                  rf_coefficient(scale, symbol, parts.lowest + k), symbol + 1);
    sum = rf_add(sum, rf_mul(part, rf_power(rf_symbol(ring, symbol), parts.lowest + k)));
  }
  return sum;
}

rf_t rf_cross_rounded(rf_t a, rf_t b, rf_t c, rf_t d) {
  rf_t value = rf_sub(rf_mul(a, b), rf_mul(c, d));
  if (!a->ring->has_long_numbers || rf_is_zero(value)) return value;
  rf_t scale =
      rf_add(rf_mul(rf_magnitude(a), rf_magnitude(b)), rf_mul(rf_magnitude(c), rf_magnitude(d)));
  return with_hidden_zeros(rf_without_defects(value, scale), scale, 0);
}
