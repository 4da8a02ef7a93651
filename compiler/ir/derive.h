/* Symbolic derivatives. At a kink of min, max or `if`, the derivative is that of one side; at the
 * kink of abs it is 0. Steps (sign, floor, conditions) have derivative 0. */
#ifndef COURANT_IR_DERIVE_H
#define COURANT_IR_DERIVE_H

#include "compiler/ir/ir.h"

/* `by` is a leaf. If it is a field's read, the field's other cells are held fixed. */
ir_t ir_derive(ir_t e, ir_t by);

#endif
