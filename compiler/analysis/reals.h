/* The real zeros of a polynomial in one symbol, isolated exactly. */
#ifndef COURANT_ANALYSIS_REALS_H
#define COURANT_ANALYSIS_REALS_H

#include "compiler/analysis/formula.h"

typedef struct {
  rf_t polynomial; /* irreducible, in `symbol` */
  symbol_t symbol;
  const fmpq *low,
      *high; /* so close that no other zero of ours lies between; equal if it is rational */
  double value;
} real_t;
typedef LIST(real_t) reals_t;

/* `polynomial` is irreducible, and has no other symbol. */
reals_t real_zeros(rf_t polynomial, symbol_t symbol);
bool has_zero_inside_unit_range(rf_t polynomial, symbol_t symbol); /* strictly between -1 and 1 */

static inline bool real_is_rational(real_t real) { return fmpq_equal(real.low, real.high); }

/* Exact if it is rational or takes only square roots; otherwise in ten digits. */
const char *real_text(real_t real, notation_t notation);

#endif
