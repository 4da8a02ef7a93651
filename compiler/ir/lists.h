/* Lists of expressions, as lowering meets them; none is left in a program. A vector has a part for
 * each unknown or each axis, and OP_WAVES one for each family of waves. Every operation acts on
 * their parts: a number meets each part of a list, and a vector meets each wave. */
#ifndef COURANT_IR_LISTS_H
#define COURANT_IR_LISTS_H

#include "compiler/ir/ir.h"

static inline bool ir_is_list(ir_t e) { return ir_is(e, OP_VECTOR) || ir_is(e, OP_WAVES); }

/* `kind` is OP_VECTOR or OP_WAVES. A list of one part is that part. */
ir_t ir_list(op_t kind, ir_list_t parts);

/* What is not a list of this kind counts as one part, which stands at every place. */
int ir_part_count(ir_t e, op_t kind);
ir_t ir_part(ir_t e, op_t kind, int k);
ir_list_t ir_parts(ir_t e, op_t kind);

/* Whether the lists that meet in an operation have one length. If not, `lengths` has two of
 * them. */
bool ir_lists_fit(const ir_t *operands, int count, int lengths[2]);

/* Calls `apply` on each set of numbers that meet, and gives its results the shape of the
 * operands. */
typedef ir_t ir_action_t(void *context, const ir_t *numbers, int count);
ir_t ir_map(const ir_t *operands, int count, ir_action_t *apply, void *context);

/* Joins the parts of the outermost list by a binary operation. */
ir_t ir_reduce(op_t op, ir_t e);

/* The scalar product of vectors, for each wave. */
ir_t ir_dot(ir_t a, ir_t b);

#endif
