/* A scheme and a problem in; out, the derivatives by the place or the time that its steps rely on.
 * A derivative does not see a jump: that of `if x < 0 then 0 else 1` is 0 everywhere, and leaves no
 * trace in the program. So the scheme is lowered again, with a mark added to each derivative, and
 * those whose marks reach a stage are the ones that it uses. */
#ifndef COURANT_LOWER_SLOPES_H
#define COURANT_LOWER_SLOPES_H

#include "compiler/lower/lowering.h"

/* The derivative of `body` by `variable`, where that is `at`. */
typedef struct {
  const ast_expr_t *name; /* of the field or the function */
  int primes;             /* that have gone into the body already */
  ir_t body, variable, at;
  bool is_dropped; /* it is taken between a place and itself, and so counts as 0 */
  ir_t mark;
} slope_t;
typedef LIST(slope_t) slopes_t;

/* False if the scheme does not suit the equation. A scheme may leave out a source that seems to be
 * zero, so the derivatives in that count as used. */
bool find_used_slopes(arena_t *arena, const instance_t *instance, const ast_expr_t *scheme,
                      slopes_t *used);

/* For the rest of lowering, which takes each prime of a field or a function through these. */
ir_t take_slope(lowering_t *lowering, const ast_expr_t *name, int primes, ir_t body, ir_t variable,
                ir_t at);
ir_t drop_slope(lowering_t *lowering, const ast_expr_t *name, ir_t body, ir_t variable, ir_t at);

/* A scheme that reads a field itself, as in x[i].bed, is trusted with the slope that it drops. */
void note_field_read(lowering_t *lowering, int param);

#endif
