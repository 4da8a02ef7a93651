/* An expression in; out, whether it can be infinite or NaN. A rewrite asks before it relies on a
 * law that NaN breaks, such as a == a, or that a < b fails only where a >= b holds. */
#ifndef COURANT_IR_SAFETY_H
#define COURANT_IR_SAFETY_H

#include "compiler/ir/walk.h"

/* What is known of a value, best first. */
typedef enum { ALWAYS_FINITE, NEVER_NAN, MAY_BE_NAN } safety_t;

/* Params, times and the fields that are not `unchecked` count as finite, since the runtime refuses
 * others. `known` is a table of safety_t, which keeps the answers. */
safety_t ir_safety(ir_table_t *known, ir_t e);

/* For one question. A field may yet be replaced by anything, so what varies may be NaN. */
bool ir_may_be_nan(ir_t e);

#endif
