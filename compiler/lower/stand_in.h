/* A numerical flux that reads an equation's named quantities in; out, the exact Riemann flux. Such
 * a flux has no meaning on the linear equation of the analysis, so there this takes its place, if
 * the request asks for that. What is then learnt about the scheme is an estimate. */
#ifndef COURANT_LOWER_STAND_IN_H
#define COURANT_LOWER_STAND_IN_H

#include "compiler/lower/lowering.h"

/* `name` names a function, whose arguments are in `frame`. No node unless it is such a flux. */
ir_t stand_in_for_flux(lowering_t *lowering, const ast_expr_t *name, const value_t *frame);

#endif
