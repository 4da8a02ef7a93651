/* Exact rational functions of the few symbols in which a linear scheme is described, on FLINT's
 * polynomials. Values never change, are kept in lowest terms, and belong to their ring's arena. */
#ifndef COURANT_ANALYSIS_RATFUN_H
#define COURANT_ANALYSIS_RATFUN_H

#include "compiler/support/exact.h"

#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_poly.h>

enum { MOST_SYMBOLIC_PARAMETERS = 4 };

typedef enum {
  SYMBOL_G,     /* the amplification factor */
  SYMBOL_E,     /* the shift by one cell, e^(i b) on a wave */
  SYMBOL_Y,     /* cos b */
  SYMBOL_H,     /* marks the order of smallness in a series */
  SYMBOL_K,     /* dx d/dx, which is i b on a wave */
  SYMBOL_W,     /* dt d/dt, acting on the forcing */
  SYMBOL_SLOPE, /* of the data about which a scheme is linearised */
  SYMBOL_CELL,  /* i */
  SYMBOL_NU,    /* c dt/dx */
  SYMBOL_R,     /* D dt/dx^2; of a limiter, its ratio */
  SYMBOL_Z,     /* lambda dt, for the source -lambda u */
  SYMBOL_S,     /* dt/dx, which is left only where a scheme's dimensions do not match */
  SYMBOL_DX,    /* likewise */
  SYMBOL_SURD,  /* the square root of the ring's integer */
  SYMBOL_PARAMETER,
  SYMBOL_COUNT = SYMBOL_PARAMETER + MOST_SYMBOLIC_PARAMETERS,
} symbol_t;

/* What an analysis has overlooked on purpose. */
typedef struct {
  bool rounding; /* a defect was taken for the rounding of published coefficients */
  bool guard;    /* a small epsilon was taken for a guard against division by zero */
} allowances_t;

typedef struct {
  arena_t *arena;
  allowances_t *allowances; /* where they are noted; rings may share one */
  fmpz_mpoly_ctx_t context;
  const char *parameter_names[MOST_SYMBOLIC_PARAMETERS];
  long surd_square;      /* 0 until a square root is met */
  double work;           /* done so far */
  bool has_long_numbers; /* among the constants of its scheme: see rounding.h */
  bool overwhelmed; /* a value was too large, or divided by zero, and so later ones mean nothing */
} ring_t;

typedef struct ratfun {
  ring_t *ring;
  fmpz_mpoly_t numerator, denominator;
} ratfun_t;
typedef const ratfun_t *rf_t;
typedef LIST(rf_t) rf_list_t;

ring_t *ring_create(arena_t *arena);

/* Counts work that is about to be done, in products of words. False once it is overwhelmed. */
bool ring_affords(ring_t *ring, double work);

rf_t rf_exact(ring_t *ring, const fmpq_t value);
rf_t rf_fraction(ring_t *ring, long numerator, unsigned long denominator);
ratfun_t *rf_from_polynomial(ring_t *ring, const fmpz_mpoly_t polynomial); /* a new copy */
rf_t rf_symbol(ring_t *ring, symbol_t symbol);
static inline rf_t rf_integer(ring_t *ring, long value) { return rf_fraction(ring, value, 1); }

rf_t rf_add(rf_t a, rf_t b);
rf_t rf_sub(rf_t a, rf_t b);
rf_t rf_mul(rf_t a, rf_t b);
rf_t rf_div(rf_t a, rf_t b);
rf_t rf_power(rf_t a, int exponent);
rf_t rf_scale(rf_t a, long numerator, unsigned long denominator);
static inline rf_t rf_neg(rf_t a) { return rf_scale(a, -1, 1); }

/* A square root of `a`, of either sign; NULL if the ring has none. */
rf_t rf_square_root(rf_t a);

/* For tables whose keys are rf_t. */
guint rf_hash(gconstpointer key);
gboolean rf_identical(gconstpointer first, gconstpointer second);

bool rf_is_zero(rf_t a);
bool rf_equal(rf_t a, rf_t b);
bool rf_has(rf_t a, symbol_t symbol);
bool rf_to_exact(rf_t a, fmpq_t value); /* false unless it is a number */

rf_t rf_numerator(rf_t a);
rf_t rf_denominator(rf_t a);
rf_t rf_derive(rf_t a, symbol_t symbol);
rf_t rf_substitute(rf_t a, symbol_t symbol, rf_t value);

/* `a` as a sum of powers of a symbol, which its denominator may hold only as a factor. */
typedef struct {
  int lowest;
  rf_list_t coefficients; /* of lowest, lowest + 1, ...; none if `a` is zero */
} powers_t;
powers_t rf_powers(rf_t a, symbol_t symbol);

/* The coefficient of one power, likewise. */
rf_t rf_coefficient(rf_t a, symbol_t symbol, int power);

/* The irreducible polynomials of `a`; those of its denominator have negative exponents. */
typedef struct {
  rf_t base;
  int exponent;
} factor_t;
typedef struct {
  rf_t constant;
  LIST(factor_t) factors;
} factored_t;
factored_t rf_factor(rf_t a);

/* Of numerators. */
rf_t rf_resultant(rf_t a, rf_t b, symbol_t symbol);

/* The terms of a numerator: their count, and one's powers and whole value. */
int rf_term_count(rf_t a);
rf_t rf_term(rf_t a, int index, int powers[SYMBOL_COUNT]);

#endif
