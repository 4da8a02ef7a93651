/* Descartes' rule of signs bounds the zeros in an interval, and is exact when it says 0 or 1. */
#include "compiler/analysis/reals.h"

#include <flint/fmpq_poly.h>
#include <math.h>
#include <stdlib.h>

enum { REFINEMENTS = 80 };

typedef struct {
  rf_t source;
  symbol_t symbol;
  fmpz_poly_t polynomial;
  bool refines;
  reals_t zeros;
} isolation_t;

/* The sign changes of (1 + x)^n p(low + (high - low)/(1 + x)). */
static int bound_on_zeros(const fmpz_poly_t polynomial, const fmpq_t low, const fmpq_t high) {
  fmpq_poly_t mapped, line;
  fmpz_poly_t whole;
  fmpq_t width;
  fmpq_poly_init(mapped), fmpq_poly_init(line), fmpz_poly_init(whole), fmpq_init(width);
  fmpq_sub(width, high, low);
  fmpq_poly_set_coeff_fmpq(line, 0, low);
  fmpq_poly_set_coeff_fmpq(line, 1, width);
  fmpq_poly_set_fmpz_poly(mapped, polynomial);
  fmpq_poly_compose(mapped, mapped, line);
  fmpq_poly_get_numerator(whole, mapped);
  fmpz_poly_reverse(whole, whole, fmpz_poly_length(whole));
  fmpz_poly_taylor_shift(whole, whole, &(fmpz){1});
  int changes = 0, last = 0;
  for (slong k = 0; k < whole->length; k++) {
    int sign = fmpz_sgn(whole->coeffs + k);
    changes += sign * last < 0;
    if (sign) last = sign;
  }
  fmpq_poly_clear(mapped), fmpq_poly_clear(line), fmpz_poly_clear(whole), fmpq_clear(width);
  return changes;
}

static fmpq *middle_of(arena_t *arena, const fmpq_t low, const fmpq_t high) {
  fmpq *middle = exact_create(arena);
  fmpq_add(middle, low, high);
  fmpq_div_2exp(middle, middle, 1);
  return middle;
}

static int sign_at(isolation_t *isolation, const fmpq_t point) {
  fmpq *value = exact_create(isolation->source->ring->arena);
  fmpz_poly_evaluate_fmpq(value, isolation->polynomial, point);
  return fmpq_sgn(value);
}

/* No rational point is a zero, because the polynomial is irreducible and not linear. */
static void isolate(isolation_t *isolation, const fmpq *low, const fmpq *high) {
  arena_t *arena = isolation->source->ring->arena;
  double length = (double)isolation->polynomial->length;
  double bits = (double)labs(fmpz_poly_max_bits(isolation->polynomial)) +
                length * (double)fmpq_height_bits(high);
  if (!ring_affords(isolation->source->ring, length * length * (1 + bits / 64))) return;
  int bound = bound_on_zeros(isolation->polynomial, low, high);
  if (bound > 1) {
    const fmpq *middle = middle_of(arena, low, high);
    isolate(isolation, low, middle);
    isolate(isolation, middle, high);
  }
  if (bound != 1) return;
  int low_sign = sign_at(isolation, low);
  for (int refined = 0; isolation->refines && refined < REFINEMENTS;) {
    const fmpq *middle = middle_of(arena, low, high);
    *(sign_at(isolation, middle) == low_sign ? &low : &high) = middle;
    refined += exact_to_double(high) - exact_to_double(low) < fabs(exact_to_double(middle));
  }
  LIST_PUSH(arena, isolation->zeros,
            (real_t){isolation->source, isolation->symbol, low, high, exact_to_double(low)});
}

static reals_t zeros_of(rf_t polynomial, symbol_t symbol, bool everywhere) {
  arena_t *arena = polynomial->ring->arena;
  isolation_t isolation = {polynomial, symbol, .refines = everywhere};
  fmpq *low = exact_create(arena), *high = exact_create(arena);
  fmpz_poly_init(isolation.polynomial);
  fmpz_mpoly_get_fmpz_poly(isolation.polynomial, polynomial->numerator, symbol,
                           polynomial->ring->context);
  if (fmpz_poly_degree(isolation.polynomial) == 1) {
    fmpq_set_fmpz_frac(low, isolation.polynomial->coeffs, isolation.polynomial->coeffs + 1);
    fmpq_neg(low, low);
    if (everywhere || fmpz_cmpabs(fmpq_numref(low), fmpq_denref(low)) < 0)
      LIST_PUSH(arena, isolation.zeros,
                (real_t){polynomial, symbol, low, low, exact_to_double(low)});
  } else if (fmpz_poly_degree(isolation.polynomial) > 1) {
    fmpq_one(high);
    if (everywhere) fmpz_poly_bound_roots(fmpq_numref(high), isolation.polynomial);
    fmpq_neg(low, high);
    isolate(&isolation, low, high);
  }
  fmpz_poly_clear(isolation.polynomial);
  return isolation.zeros;
}

reals_t real_zeros(rf_t polynomial, symbol_t symbol) { return zeros_of(polynomial, symbol, true); }

bool has_zero_inside_unit_range(rf_t polynomial, symbol_t symbol) {
  return zeros_of(polynomial, symbol, false).count > 0;
}

/* The zero of a + b x + c x^2 that is near `value`, in a ring of its own whose surd it is free to
 * choose. */
static const char *quadratic_text(arena_t *arena, const rf_t abc[3], double value,
                                  notation_t notation) {
  ring_t *ring = ring_create(arena);
  fmpq *number = exact_create(arena);
  rf_t vertex = rf_div(rf_scale(abc[1], -1, 2), abc[2]);
  rf_to_exact(rf_sub(rf_mul(vertex, vertex), rf_div(abc[0], abc[2])), number);
  rf_t offset = rf_square_root(rf_exact(ring, number));
  rf_to_exact(vertex, number);
  return offset ? formula((value > exact_to_double(number) ? rf_add : rf_sub)(
                              rf_exact(ring, number), offset),
                          notation)
                : NULL;
}

const char *real_text(real_t real, notation_t notation) {
  ring_t *ring = real.polynomial->ring;
  if (real_is_rational(real)) return formula(rf_exact(ring, real.low), notation);
  rf_list_t c = rf_powers(real.polynomial, real.symbol).coefficients;
  const char *text =
      c.count == 3 ? quadratic_text(ring->arena, c.items, real.value, notation) : NULL;
  if (c.count == 5 && rf_is_zero(c.items[1]) && rf_is_zero(c.items[3])) {
    text = quadratic_text(ring->arena, (rf_t[]){c.items[0], c.items[2], c.items[4]},
                          real.value * real.value, notation);
    if (text)
      text = arena_printf(ring->arena, notation ? "%s\\sqrt{%s}" : "%ssqrt(%s)",
                          real.value < 0 ? "-" : "", text);
  }
  return text ? text : arena_printf(ring->arena, "%.10g", real.value);
}
