/* A weight, which is an expression free of the state, in; out, the same with like terms collected
 * and common factors cancelled, so that dx/dt * (dt/dx) is 1 and a sum that vanishes is 0. */
#ifndef COURANT_HOST_WEIGHTS_H
#define COURANT_HOST_WEIGHTS_H

#include "compiler/ir/walk.h"
#include "compiler/proof/polynomial.h"

typedef struct {
  algebra_t algebra;
  ir_table_t forms;
} simplifier_t;

simplifier_t simplifier_create(arena_t *arena);

/* Terms that cancel to within the rounding of published coefficients count as cancelling. */
ir_t simplified(simplifier_t *simplifier, ir_t weight);

#endif
