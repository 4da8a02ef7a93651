#ifndef COURANT_ALGEBRA_LIMITED_H
#define COURANT_ALGEBRA_LIMITED_H

#include "compiler/ir/ir.h"

/* phi(up/local) * local, and its limit where local = 0, for `phi` an expression in `ratio`.
 * Returns no node if phi grows faster than the ratio, so that there is no limit. */
ir_t limited_jump(ir_t phi, ir_t ratio, ir_t up, ir_t local);

#endif
