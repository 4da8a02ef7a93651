#include "compiler/analysis/formula.h"

#include "compiler/analysis/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *symbol_text(const ring_t *ring, int symbol, notation_t notation) {
  static const char *const names[SYMBOL_PARAMETER][2] = {
      [SYMBOL_G] = {"G", "G"},
      [SYMBOL_E] = {"E", "E"},
      [SYMBOL_Y] = {"cos(b)", "(\\cos\\beta)"},
      [SYMBOL_NU] = {"nu", "\\nu"},
      [SYMBOL_R] = {"r", "r"},
      [SYMBOL_Z] = {"z", "z"},
      [SYMBOL_S] = {"(dt/dx)", "(\\Delta t/\\Delta x)"},
      [SYMBOL_DX] = {"dx", "\\Delta x"}};
  static const char greek[] = " alpha beta gamma delta epsilon zeta eta theta kappa lambda mu xi "
                              "rho sigma tau phi chi psi omega ";
  if (symbol == SYMBOL_SURD)
    return arena_printf(ring->arena, notation ? "\\sqrt{%ld}" : "sqrt(%ld)", ring->surd_square);
  if (symbol < SYMBOL_PARAMETER) return names[symbol][notation] ? names[symbol][notation] : "?";
  const char *name = ring->parameter_names[symbol - SYMBOL_PARAMETER];
  if (notation == NOTATION_PLAIN || strlen(name) == 1) return name;
  if (strstr(greek, arena_printf(ring->arena, " %s ", name)))
    return arena_printf(ring->arena, "\\%s", name);
  GString *escaped = g_string_append(arena_string(ring->arena), name);
  g_string_replace(escaped, "_", "\\_", 0);
  return arena_printf(ring->arena, "\\mathit{%s}", escaped->str);
}

const char *power_text(arena_t *arena, const char *base, int exponent, notation_t notation) {
  if (exponent == 0 || exponent == 1) return exponent ? base : "";
  return arena_printf(arena, notation ? "%s^{%d}" : "%s^%d", base, exponent);
}

const char *product_text(arena_t *arena, const char *first, const char *second,
                         notation_t notation) {
  return arena_printf(arena, "%s%s%s", first,
                      !*first || !*second ? ""
                      : notation          ? " "
                                          : "*",
                      second);
}

static const char *integer_text(arena_t *arena, const fmpz_t value) {
  const char *digits = arena_adopt(arena, fmpz_get_str(NULL, 10, value), flint_free);
  return digits + (digits[0] == '-');
}

/* Whether it comes of rounded coefficients, and would fill the line with digits. */
static bool is_unreadable(rf_t a) {
  enum { MOST_BITS = 36 };
  return a->ring->has_long_numbers && MAX(labs(fmpz_mpoly_max_bits(a->numerator)),
                                          labs(fmpz_mpoly_max_bits(a->denominator))) > MOST_BITS;
}

/* Of the size of a quotient; "" for 1. */
static const char *decimal_text(arena_t *arena, const fmpz_t above, const fmpz_t below,
                                notation_t notation) {
  fmpq *quotient = exact_create(arena);
  fmpq_set_fmpz_frac(quotient, above, below);
  const char *text = arena_printf(arena, "%.10g", fabs(exact_to_double(quotient))),
             *exponent = strchr(text, 'e');
  if (exponent && notation == NOTATION_LATEX)
    return arena_printf(arena, "%.*s \\cdot 10^{%ld}", (int)(exponent - text), text,
                        strtol(exponent + 1, NULL, 10));
  return strcmp(text, "1") == 0 ? "" : text;
}

/* FLINT keeps the terms with the highest degree first. */
static const fmpz *first_coefficient(rf_t polynomial) {
  return polynomial->numerator->coeffs + rf_term_count(polynomial) - 1;
}

/* One that is unreadable is divided by its first coefficient, and given in decimals. */
static const char *polynomial_text(rf_t polynomial, notation_t notation) {
  arena_t *arena = polynomial->ring->arena;
  GString *text = arena_string(arena);
  for (int k = rf_term_count(polynomial) - 1; k >= 0; k--) {
    int powers[SYMBOL_COUNT];
    const fmpz *coefficient = rf_term(polynomial, k, powers)->numerator->coeffs;
    const char *term =
        is_unreadable(polynomial)
            ? decimal_text(arena, coefficient, first_coefficient(polynomial), notation)
        : fmpz_is_pm1(coefficient) ? ""
                                   : integer_text(arena, coefficient);
    for (int symbol = SYMBOL_COUNT - 1; symbol >= 0; symbol--)
      if (powers[symbol] > 0)
        term = product_text(arena, term,
                            power_text(arena, symbol_text(polynomial->ring, symbol, notation),
                                       powers[symbol], notation),
                            notation);
    g_string_append_printf(text, "%s%s",
                           text->len == 0              ? ""
                           : fmpz_sgn(coefficient) < 0 ? " - "
                                                       : " + ",
                           *term ? term : "1");
  }
  return text->str;
}

static void make_first_term_positive(factored_t *factored) {
  FOR_EACH (factor, factored->factors) {
    if (fmpz_sgn(first_coefficient(factor->base)) > 0) continue;
    factor->base = rf_neg(factor->base);
    if (factor->exponent % 2) factored->constant = rf_neg(factored->constant);
  }
}

/* (1 - nu)(1 + nu) is left as 1 - nu^2. */
static void join_mirror_images(factored_t *factored) {
  rf_t minus_nu = rf_neg(rf_symbol(factored->constant->ring, SYMBOL_NU));
  FOR_EACH (first, factored->factors) {
    FOR_EACH (second, factored->factors) {
      if (second <= first || first->exponent != second->exponent || first->exponent == 0) continue;
      if (!rf_equal(rf_substitute(first->base, SYMBOL_NU, minus_nu), second->base)) continue;
      first->base = rf_mul(first->base, second->base);
      second->exponent = 0;
    }
  }
}

static int by_simplicity(const void *first, const void *second) {
  rf_t a = ((const factor_t *)first)->base, b = ((const factor_t *)second)->base;
  if (rf_term_count(a) != rf_term_count(b)) return rf_term_count(a) - rf_term_count(b);
  return strcmp(polynomial_text(a, NOTATION_PLAIN), polynomial_text(b, NOTATION_PLAIN));
}

typedef struct {
  const char *text; /* "" for 1 */
  int count;        /* of its factors */
  const char *bare; /* if it is one sum: that without its brackets */
} side_t;

static side_t side_text(factored_t factored, const char *number, int sign, notation_t notation) {
  arena_t *arena = factored.constant->ring->arena;
  side_t side = {number, *number != 0, NULL};
  FOR_EACH (factor, factored.factors) {
    if (sign * factor->exponent <= 0) continue;
    const char *text = polynomial_text(factor->base, notation);
    bool is_sum = rf_term_count(factor->base) > 1;
    side.bare = ++side.count == 1 && is_sum && abs(factor->exponent) == 1 ? text : NULL;
    if (is_sum) text = arena_printf(arena, "(%s)", text);
    side.text = product_text(arena, side.text,
                             power_text(arena, text, abs(factor->exponent), notation), notation);
  }
  return side;
}

/* A polynomial over a number, with each coefficient as a short fraction; NULL if one is none. */
static rf_t in_short_fractions(rf_t polynomial, const fmpz_t divisor) {
  ring_t *ring = polynomial->ring;
  rf_t sum = rf_integer(ring, 0);
  fmpq *coefficient = exact_create(ring->arena);
  for (int k = 0; k < rf_term_count(polynomial); k++) {
    int powers[SYMBOL_COUNT];
    fmpq_set_fmpz_frac(coefficient, rf_term(polynomial, k, powers)->numerator->coeffs, divisor);
    rf_t term = short_fraction_near(ring, coefficient);
    if (!term) return NULL;
    for (symbol_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
      term = rf_mul(term, rf_power(rf_symbol(ring, symbol), powers[symbol]));
    sum = rf_add(sum, term);
  }
  return sum;
}

/* What it would be without rounding, if that is plain to see. */
static rf_t as_meant(rf_t a) {
  if (!is_unreadable(a)) return a;
  rf_t below = rf_denominator(a),
       above = in_short_fractions(rf_numerator(a), first_coefficient(below));
  below = in_short_fractions(below, first_coefficient(below));
  return above && below ? rf_div(above, below) : a;
}

/* The number that goes with the factors, as they are printed. */
static rf_t printed_constant(factored_t factored) {
  ring_t *ring = factored.constant->ring;
  fmpq *first = exact_create(ring->arena);
  FOR_EACH (factor, factored.factors) {
    if (!is_unreadable(factor->base)) continue;
    fmpq_set_fmpz(first, first_coefficient(factor->base));
    factored.constant =
        rf_mul(factored.constant, rf_power(rf_exact(ring, first), factor->exponent));
  }
  return as_meant(factored.constant);
}

static const char *whole_text(arena_t *arena, const fmpz_t number) {
  return fmpz_is_pm1(number) ? "" : integer_text(arena, number);
}

/* Without its sign. `alone` says that nothing will multiply it or stand before it. */
static const char *magnitude_text(rf_t a, notation_t notation, bool alone, bool *negative) {
  arena_t *arena = a->ring->arena;
  factored_t factored = rf_factor(as_meant(a));
  make_first_term_positive(&factored);
  join_mirror_images(&factored);
  if (factored.factors.items)
    qsort(factored.factors.items, (size_t)factored.factors.count, sizeof(factor_t), by_simplicity);
  fmpq *number = exact_create(arena);
  rf_t constant = printed_constant(factored);
  rf_to_exact(constant, number);
  *negative = fmpq_sgn(number) < 0;
  const fmpz *above = fmpq_numref(number), *below = fmpq_denref(number);
  bool in_decimals = is_unreadable(constant);
  side_t top = side_text(factored,
                         in_decimals ? decimal_text(arena, above, below, notation)
                                     : whole_text(arena, above),
                         1, notation),
         bottom = side_text(factored, in_decimals ? "" : whole_text(arena, below), -1, notation);
  if (bottom.count == 0) return alone && !*negative && top.bare ? top.bare : top.text;
  if (top.count == 0) top.text = "1";
  if (notation == NOTATION_LATEX)
    return arena_printf(arena, "\\frac{%s}{%s}", top.bare ? top.bare : top.text,
                        bottom.bare ? bottom.bare : bottom.text);
  return arena_printf(arena, bottom.count > 1 ? "%s/(%s)" : "%s/%s", top.text, bottom.text);
}

sum_t sum_create(arena_t *arena, notation_t notation) {
  return (sum_t){notation, arena_string(arena)};
}

void sum_add(sum_t *sum, rf_t coefficient, const char *thing) {
  if (rf_is_zero(coefficient)) return;
  bool first = sum->text->len == 0, negative = false;
  const char *size = magnitude_text(coefficient, sum->notation, first && !*thing, &negative);
  g_string_append(sum->text, first ? (negative ? "-" : "") : negative ? " - " : " + ");
  g_string_append(sum->text, *size || *thing ? size : "1");
  if (*size && *thing) g_string_append(sum->text, sum->notation ? "\\," : " * ");
  g_string_append(sum->text, thing);
}

const char *sum_text(const sum_t *sum) { return sum->text->len > 0 ? sum->text->str : "0"; }

const char *formula(rf_t a, notation_t notation) {
  sum_t sum = sum_create(a->ring->arena, notation);
  sum_add(&sum, a, "");
  return sum_text(&sum);
}
