#ifndef COURANT_ALGEBRA_SECANT_H
#define COURANT_ALGEBRA_SECANT_H

#include "compiler/ir/ir.h"

/* (f(b) - f(a))/(b - a), and f'(a) where a = b, for `f` an expression in `variable`. The form that
 * is computed divides only where f does, or where it holds a function such as exp. */
ir_t secant_slope(ir_t f, ir_t variable, ir_t a, ir_t b);

#endif
