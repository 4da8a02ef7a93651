/* Rational functions as a textbook prints them: factored, each factor in rising powers.
 * What comes of rounded coefficients is given in ten digits. */
#ifndef COURANT_ANALYSIS_FORMULA_H
#define COURANT_ANALYSIS_FORMULA_H

#include "compiler/analysis/ratfun.h"

/* Plain text is an expression of the language. */
typedef enum { NOTATION_PLAIN, NOTATION_LATEX } notation_t;

const char *formula(rf_t a, notation_t notation);

/* A sum of multiples of things, as it is written down term by term. */
typedef struct {
  notation_t notation;
  GString *text;
} sum_t;

sum_t sum_create(arena_t *arena, notation_t notation);
void sum_add(sum_t *sum, rf_t coefficient, const char *thing); /* "" for a plain number */
const char *sum_text(const sum_t *sum);

/* base^exponent; "" for the exponent 0. */
const char *power_text(arena_t *arena, const char *base, int exponent, notation_t notation);

/* Two things multiplied; either may be "". */
const char *product_text(arena_t *arena, const char *first, const char *second,
                         notation_t notation);

#endif
