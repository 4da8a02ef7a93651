#include "compiler/analysis/ratfun.h"

#include <flint/fmpz_mpoly_factor.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_TERMS = 20000, WORK_OF_A_CALL = 500 };

/* Over ten times what any scheme of the catalogue takes. Work is counted, and not timed, so that a
 * verdict is the same on every machine. */
static const double MOST_WORK = 1e10;

static void release_context(void *ring) { fmpz_mpoly_ctx_clear(((ring_t *)ring)->context); }

ring_t *ring_create(arena_t *arena) {
  ring_t *ring = ARENA_NEW(arena, ring_t, 1);
  ring->arena = arena;
  ring->allowances = ARENA_NEW(arena, allowances_t, 1);
  fmpz_mpoly_ctx_init(ring->context, SYMBOL_COUNT, ORD_DEGLEX);
  return arena_adopt(arena, ring, release_context);
}

static void release_ratfun(void *object) {
  ratfun_t *a = object;
  fmpz_mpoly_clear(a->numerator, a->ring->context);
  fmpz_mpoly_clear(a->denominator, a->ring->context);
}

static ratfun_t *new_zero(ring_t *ring) {
  ratfun_t *a = ARENA_NEW(ring->arena, ratfun_t, 1);
  a->ring = ring;
  fmpz_mpoly_init(a->numerator, ring->context);
  fmpz_mpoly_init(a->denominator, ring->context);
  fmpz_mpoly_one(a->denominator, ring->context);
  return arena_adopt(ring->arena, a, release_ratfun);
}

static rf_t give_up(ring_t *ring) {
  ring->overwhelmed = true;
  return new_zero(ring);
}

static double words_in_coefficient(const fmpz_mpoly_t polynomial) {
  return 1 + (double)labs(fmpz_mpoly_max_bits(polynomial)) / 64;
}

/* Published coefficients make numbers of a dozen words. A product of two takes far less time than
 * as many products of single words, each in a term of its own. Numbers of over a thousand words
 * count by their length again, or repeated squares would never be stopped. */
static double words_in(const ring_t *ring, const fmpz_mpoly_t polynomial) {
  double words = words_in_coefficient(polynomial);
  return (double)polynomial->length *
         (ring->has_long_numbers ? fmax(sqrt(words), words / 32) : words);
}

static double size_of(rf_t a) {
  return words_in(a->ring, a->numerator) + words_in(a->ring, a->denominator);
}

bool ring_affords(ring_t *ring, double work) {
  ring->work += work + WORK_OF_A_CALL;
  ring->overwhelmed |= ring->work > MOST_WORK;
  return !ring->overwhelmed;
}

ratfun_t *rf_from_polynomial(ring_t *ring, const fmpz_mpoly_t polynomial) {
  ratfun_t *a = new_zero(ring);
  fmpz_mpoly_set(a->numerator, polynomial, ring->context);
  return a;
}

static void reduce_surd(ring_t *ring, fmpz_mpoly_t polynomial) {
  if (ring->surd_square == 0 || fmpz_mpoly_degree_si(polynomial, SYMBOL_SURD, ring->context) < 2)
    return;
  ratfun_t *relation = new_zero(ring), *division = new_zero(ring);
  fmpz_mpoly_gen(relation->numerator, SYMBOL_SURD, ring->context);
  fmpz_mpoly_pow_ui(relation->numerator, relation->numerator, 2, ring->context);
  fmpz_mpoly_sub_si(relation->numerator, relation->numerator, ring->surd_square, ring->context);
  fmpz_mpoly_divrem(division->numerator, division->denominator, polynomial, relation->numerator,
                    ring->context);
  fmpz_mpoly_swap(polynomial, division->denominator, ring->context);
}

static rf_t in_lowest_terms(ratfun_t *a) {
  ring_t *ring = a->ring;
  reduce_surd(ring, a->numerator);
  reduce_surd(ring, a->denominator);
  if (fmpz_mpoly_is_zero(a->denominator, ring->context) ||
      a->numerator->length + a->denominator->length > MOST_TERMS)
    return give_up(ring);
  if (fmpz_mpoly_is_one(a->denominator, ring->context)) return a;
  /* The common divisor is found by dense interpolation. */
  double size = size_of(a),
         degree = (double)fmpz_mpoly_total_degree_si(a->denominator, ring->context);
  if (!ring_affords(ring, size * (size + degree * degree * degree))) return give_up(ring);
  fmpz_mpoly_t common;
  fmpz_mpoly_init(common, ring->context);
  bool found = fmpz_mpoly_gcd_cofactors(common, a->numerator, a->denominator, a->numerator,
                                        a->denominator, ring->context);
  fmpz_mpoly_clear(common, ring->context);
  if (!found) return give_up(ring);
  if (fmpz_sgn(a->denominator->coeffs) < 0) {
    fmpz_mpoly_neg(a->numerator, a->numerator, ring->context);
    fmpz_mpoly_neg(a->denominator, a->denominator, ring->context);
  }
  return a;
}

rf_t rf_exact(ring_t *ring, const fmpq_t value) {
  ratfun_t *a = new_zero(ring);
  fmpz_mpoly_set_fmpz(a->numerator, fmpq_numref(value), ring->context);
  fmpz_mpoly_set_fmpz(a->denominator, fmpq_denref(value), ring->context);
  return a;
}

rf_t rf_fraction(ring_t *ring, long numerator, unsigned long denominator) {
  ratfun_t *a = new_zero(ring);
  fmpz_mpoly_set_si(a->numerator, numerator, ring->context);
  fmpz_mpoly_set_ui(a->denominator, denominator, ring->context);
  return in_lowest_terms(a);
}

rf_t rf_symbol(ring_t *ring, symbol_t symbol) {
  ratfun_t *a = new_zero(ring);
  fmpz_mpoly_gen(a->numerator, symbol, ring->context);
  return a;
}

static bool too_large(rf_t a, rf_t b) { return !ring_affords(a->ring, size_of(a) * size_of(b)); }

rf_t rf_add(rf_t a, rf_t b) {
  if (rf_is_zero(a) || rf_is_zero(b)) return rf_is_zero(a) ? b : a;
  if (too_large(a, b)) return give_up(a->ring);
  const fmpz_mpoly_ctx_struct *context = a->ring->context;
  ratfun_t *sum = new_zero(a->ring);
  if (fmpz_mpoly_equal(a->denominator, b->denominator, context)) {
    fmpz_mpoly_add(sum->numerator, a->numerator, b->numerator, context);
    fmpz_mpoly_set(sum->denominator, a->denominator, context);
  } else {
    fmpz_mpoly_mul(sum->numerator, a->numerator, b->denominator, context);
    fmpz_mpoly_mul(sum->denominator, b->numerator, a->denominator, context);
    fmpz_mpoly_add(sum->numerator, sum->numerator, sum->denominator, context);
    fmpz_mpoly_mul(sum->denominator, a->denominator, b->denominator, context);
  }
  return in_lowest_terms(sum);
}

rf_t rf_sub(rf_t a, rf_t b) { return rf_add(a, rf_neg(b)); }

static rf_t product(rf_t a, rf_t b, bool invert) {
  if (too_large(a, b)) return give_up(a->ring);
  ratfun_t *result = new_zero(a->ring);
  fmpz_mpoly_mul(result->numerator, a->numerator, invert ? b->denominator : b->numerator,
                 a->ring->context);
  fmpz_mpoly_mul(result->denominator, a->denominator, invert ? b->numerator : b->denominator,
                 a->ring->context);
  return in_lowest_terms(result);
}

rf_t rf_mul(rf_t a, rf_t b) { return rf_is_zero(a) ? a : rf_is_zero(b) ? b : product(a, b, false); }
rf_t rf_div(rf_t a, rf_t b) { return product(a, b, true); }

rf_t rf_scale(rf_t a, long numerator, unsigned long denominator) {
  ratfun_t *scaled = new_zero(a->ring);
  fmpz_mpoly_scalar_mul_si(scaled->numerator, a->numerator, numerator, a->ring->context);
  fmpz_mpoly_scalar_mul_ui(scaled->denominator, a->denominator, denominator, a->ring->context);
  return labs(numerator) == 1 && denominator == 1 ? scaled : in_lowest_terms(scaled);
}

rf_t rf_power(rf_t a, int exponent) {
  if (exponent < 0) return rf_div(rf_integer(a->ring, 1), rf_power(a, -exponent));
  if (exponent < 2) return exponent == 1 ? a : rf_integer(a->ring, 1);
  rf_t half = rf_power(a, exponent / 2);
  return exponent % 2 ? rf_mul(rf_mul(half, half), a) : rf_mul(half, half);
}

/* sqrt(p/q) = sqrt(p q)/q, and what is left of p q without its squares is the surd's square. */
static rf_t root_of_number(ring_t *ring, const fmpq_t value) {
  if (fmpq_sgn(value) < 0 || fmpq_height_bits(value) > 20) return NULL;
  long denominator = fmpz_get_si(fmpq_denref(value)),
       rest = fmpz_get_si(fmpq_numref(value)) * denominator, outside = 1;
  for (long k = 2; k * k <= rest; k++)
    for (; rest % (k * k) == 0; rest /= k * k) outside *= k;
  rf_t root = rf_fraction(ring, outside * (rest > 0), (unsigned long)denominator);
  if (rest <= 1) return root;
  if (ring->surd_square != 0 && ring->surd_square != rest) return NULL;
  ring->surd_square = rest;
  return rf_mul(root, rf_symbol(ring, SYMBOL_SURD));
}

rf_t rf_square_root(rf_t a) {
  factored_t factored = rf_factor(a);
  fmpq *constant = exact_create(a->ring->arena);
  rf_to_exact(factored.constant, constant);
  rf_t root = root_of_number(a->ring, constant);
  FOR_EACH (factor, factored.factors)
    root = root && factor->exponent % 2 == 0
               ? rf_mul(root, rf_power(factor->base, factor->exponent / 2))
               : NULL;
  return root;
}

static guint polynomial_hash(const fmpz_mpoly_t polynomial) {
  guint hash = (guint)polynomial->length;
  for (slong k = 0; k < polynomial->length; k++)
    hash = 31 * hash + (guint)fmpz_fdiv_ui(polynomial->coeffs + k, 1000000007);
  return hash;
}

guint rf_hash(gconstpointer key) {
  rf_t a = key;
  return 257 * polynomial_hash(a->numerator) + polynomial_hash(a->denominator);
}

gboolean rf_identical(gconstpointer first, gconstpointer second) {
  rf_t a = first, b = second;
  return fmpz_mpoly_equal(a->numerator, b->numerator, a->ring->context) &&
         fmpz_mpoly_equal(a->denominator, b->denominator, a->ring->context);
}

bool rf_is_zero(rf_t a) { return a->numerator->length == 0; }
bool rf_equal(rf_t a, rf_t b) { return a == b || rf_is_zero(rf_sub(a, b)); }

bool rf_has(rf_t a, symbol_t symbol) {
  return fmpz_mpoly_degree_si(a->numerator, symbol, a->ring->context) > 0 ||
         fmpz_mpoly_degree_si(a->denominator, symbol, a->ring->context) > 0;
}

bool rf_to_exact(rf_t a, fmpq_t value) {
  if (!fmpz_mpoly_is_fmpz(a->numerator, a->ring->context) ||
      !fmpz_mpoly_is_fmpz(a->denominator, a->ring->context))
    return false;
  fmpz_mpoly_get_fmpz(fmpq_numref(value), a->numerator, a->ring->context);
  fmpz_mpoly_get_fmpz(fmpq_denref(value), a->denominator, a->ring->context);
  return true;
}

rf_t rf_numerator(rf_t a) { return rf_from_polynomial(a->ring, a->numerator); }
rf_t rf_denominator(rf_t a) { return rf_from_polynomial(a->ring, a->denominator); }

rf_t rf_derive(rf_t a, symbol_t symbol) {
  ratfun_t *top = new_zero(a->ring), *bottom = new_zero(a->ring);
  fmpz_mpoly_derivative(top->numerator, a->numerator, symbol, a->ring->context);
  fmpz_mpoly_derivative(bottom->numerator, a->denominator, symbol, a->ring->context);
  return rf_div(rf_sub(top, rf_mul(a, bottom)), rf_denominator(a));
}

static ratfun_t *part_with(ring_t *ring, const fmpz_mpoly_t polynomial, symbol_t symbol,
                           long power) {
  ratfun_t *part = new_zero(ring);
  fmpz_mpoly_get_coeff_vars_ui(part->numerator, polynomial, &(slong){symbol},
                               &(ulong){(ulong)power}, 1, ring->context);
  return part;
}

static rf_t polynomial_at(ring_t *ring, const fmpz_mpoly_t polynomial, symbol_t symbol,
                          rf_t value) {
  rf_t sum = new_zero(ring);
  for (long power = fmpz_mpoly_degree_si(polynomial, symbol, ring->context); power >= 0; power--)
    sum = rf_add(rf_mul(sum, value), part_with(ring, polynomial, symbol, power));
  return sum;
}

rf_t rf_substitute(rf_t a, symbol_t symbol, rf_t value) {
  if (!rf_has(a, symbol)) return a;
  return rf_div(polynomial_at(a->ring, a->numerator, symbol, value),
                polynomial_at(a->ring, a->denominator, symbol, value));
}

powers_t rf_powers(rf_t a, symbol_t symbol) {
  ring_t *ring = a->ring;
  long shift = fmpz_mpoly_degree_si(a->denominator, symbol, ring->context);
  rf_t divisor = part_with(ring, a->denominator, symbol, shift);
  powers_t powers = {.lowest = (int)-shift};
  for (long power = 0; power <= fmpz_mpoly_degree_si(a->numerator, symbol, ring->context);
       power++) {
    rf_t coefficient = rf_div(part_with(ring, a->numerator, symbol, power), divisor);
    if (powers.coefficients.count == 0 && rf_is_zero(coefficient))
      powers.lowest++;
    else
      LIST_PUSH(ring->arena, powers.coefficients, coefficient);
  }
  return powers;
}

rf_t rf_coefficient(rf_t a, symbol_t symbol, int power) {
  long shift = fmpz_mpoly_degree_si(a->denominator, symbol, a->ring->context);
  if (power + shift < 0) return new_zero(a->ring);
  return rf_div(part_with(a->ring, a->numerator, symbol, power + shift),
                part_with(a->ring, a->denominator, symbol, shift));
}

static void add_factors(factored_t *factored, const fmpz_mpoly_t polynomial, int sign) {
  ring_t *ring = factored->constant->ring;
  double size = words_in(ring, polynomial);
  if (!ring_affords(ring, size * size)) return;
  fmpz_mpoly_factor_t found;
  fmpz_mpoly_factor_init(found, ring->context);
  ring->overwhelmed |= !fmpz_mpoly_factor(found, polynomial, ring->context);
  fmpz_mpoly_factor_sort(found, ring->context);
  ratfun_t *constant = new_zero(ring);
  fmpz_mpoly_set_fmpz(constant->numerator, found->constant, ring->context);
  factored->constant = product(factored->constant, constant, sign < 0);
  for (slong k = 0; k < found->num; k++)
    LIST_PUSH(ring->arena, factored->factors,
              (factor_t){rf_from_polynomial(ring, found->poly + k),
                         sign * (int)fmpz_get_si(found->exp + k)});
  fmpz_mpoly_factor_clear(found, ring->context);
}

factored_t rf_factor(rf_t a) {
  factored_t factored = {.constant = rf_integer(a->ring, 1)};
  add_factors(&factored, a->numerator, 1);
  add_factors(&factored, a->denominator, -1);
  return factored;
}

rf_t rf_resultant(rf_t a, rf_t b, symbol_t symbol) {
  const fmpz_mpoly_ctx_struct *context = a->ring->context;
  /* Each entry of Sylvester's matrix grows to about the size of its determinant. */
  double side = (double)(fmpz_mpoly_degree_si(a->numerator, symbol, context) +
                         fmpz_mpoly_degree_si(b->numerator, symbol, context));
  double length = a->ring->has_long_numbers ? words_in_coefficient(a->numerator) : 1;
  if (!ring_affords(a->ring, side * side * side * length * size_of(a) * size_of(b)))
    return give_up(a->ring);
  ratfun_t *result = new_zero(a->ring);
  return fmpz_mpoly_resultant(result->numerator, a->numerator, b->numerator, symbol,
                              a->ring->context)
             ? result
             : give_up(a->ring);
}

int rf_term_count(rf_t a) { return (int)a->numerator->length; }

rf_t rf_term(rf_t a, int index, int powers[SYMBOL_COUNT]) {
  ratfun_t *term = new_zero(a->ring);
  slong exponents[SYMBOL_COUNT];
  fmpz_mpoly_get_term(term->numerator, a->numerator, index, a->ring->context);
  fmpz_mpoly_get_term_exp_si(exponents, a->numerator, index, a->ring->context);
  for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++) powers[symbol] = (int)exponents[symbol];
  return term;
}
