/* Exact values that were made from rounded coefficients in; out, the same without the defects that
 * the rounding left.
 *
 * Papers print coefficients to some 15 digits, so what should cancel leaves about 1e-15. A defect
 * below 1e-12 of the terms that cancel counts as zero. Nothing here changes a value until the ring
 * has met a long constant, and each change is noted in the ring's allowances. */
#ifndef COURANT_ANALYSIS_ROUNDING_H
#define COURANT_ANALYSIS_ROUNDING_H

#include "compiler/analysis/ratfun.h"

static const double ROUNDING_DEFECT = 1e-12;

/* A condition that is missed by less than this share was probably met before the coefficients were
 * rounded to too few digits. That is still an error, but its message can say so. */
static const double LIKELY_ROUNDING = 1e-4;

/* The size of the largest coefficient of its numerator, over that of its denominator. */
double rf_size(rf_t a);

/* Whether it has so many digits that it may have been rounded. */
bool is_long_number(const fmpq_t value);

/* The fraction of a few digits that lies within rounding of it, or NULL. */
rf_t short_fraction_near(ring_t *ring, const fmpq_t value);

/* A constant of a scheme. 0.333333333333333 is read as 1/3, but 0.333333 stays as it is. */
rf_t rf_published(ring_t *ring, const fmpq_t value);

/* With every coefficient made positive, so that nothing cancels in sums and products of such. */
rf_t rf_magnitude(rf_t a);

/* The same for a sum of powers of E, each of which becomes its distance from the power `centre`. */
rf_t rf_stencil_magnitude(rf_t a, int centre);

/* Without the terms that are negligible beside the like terms of `scale`, which is the sum of the
 * magnitudes that went into `value`. */
rf_t rf_without_defects(rf_t value, rf_t scale);

/* a + b, or zero if they cancel but for rounding. */
rf_t rf_add_rounded(rf_t a, rf_t b);

/* a b - c d, for sums of powers of E. It vanishes for the longest and the shortest wave, E = 1 and
 * E = -1, as often as it does but for rounding. */
rf_t rf_cross_rounded(rf_t a, rf_t b, rf_t c, rf_t d);

#endif
