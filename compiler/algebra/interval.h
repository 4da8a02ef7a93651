/* Interval arithmetic, carried out symbolically: the result is IR that bounds an expression. */
#ifndef COURANT_ALGEBRA_INTERVAL_H
#define COURANT_ALGEBRA_INTERVAL_H

#include "compiler/ir/ir.h"

/* At least |e| for every value of `variable` from `lower` to `upper`, within rounding. The bound is
 * |e| itself where lower = upper, and exact where e names the variable only once. */
ir_t interval_magnitude(ir_t e, ir_t variable, ir_t lower, ir_t upper);

#endif
