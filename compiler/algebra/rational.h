/* An expression as a quotient of polynomials in one variable, with coefficients in the IR. */
#ifndef COURANT_ALGEBRA_RATIONAL_H
#define COURANT_ALGEBRA_RATIONAL_H

#include "compiler/ir/ir.h"

/* The coefficients from the constant one up, without leading zeros. Zero has none. */
typedef ir_list_t polynomial_t;

typedef struct {
  polynomial_t numerator, denominator; /* common factors are not cancelled */
} rational_t;

/* False if `e` is no such quotient, or if its degree is above `most_degree`. */
bool rational_form(ir_t e, ir_t variable, int most_degree, rational_t *form);

/* Polynomials that vanish wherever the first, or the second, derivative of `form` does. */
polynomial_t slope_numerator(rational_t form);
polynomial_t curvature_numerator(rational_t form);

/* One expression for each zero that the polynomial can have; those it lacks have the value 0. */
ir_list_t polynomial_zeros(polynomial_t polynomial);

#endif
