/* A function of one number in; out, where it jumps. A steep slope or a kink is no jump: an interval
 * is halved while the function is not straight in it, and only a jump stays when nothing is left.
 */
#ifndef COURANT_LOWER_JUMP_SEARCH_H
#define COURANT_LOWER_JUMP_SEARCH_H

#include "compiler/ir/ir.h"

typedef struct {
  double (*at)(const void *context, double x);
  const void *context;
  double lower, upper; /* a jump at either of these does not count */
  int samples;
  bool may_jump; /* if not, only its range and its ends are wanted */
} jump_search_t;

typedef struct {
  double before, after;       /* on the two sides of the largest jump, and very near it */
  double size;                /* 0 if there is none */
  double first, last, spread; /* its values at the ends, and its greatest less its least */
} jump_t;

jump_t find_jump(jump_search_t search);

/* False if every operation in it is continuous. */
bool may_jump(ir_t e);

#endif
