/* An equation and an axis in; out, the lines of its mirror image in the plane x = 1/2.
 *
 * If u(x) solves u_t + f(u, x)_x = s(u, x), then S u(1 - x) solves the equation with the flux
 * -S f(S u, 1 - x) and the source S s(S u, 1 - x), for any matrix of signs S. Here S is that of the
 * `wall` line, or else 1. So every equation has a mirror image, and that of a gas is itself. */
#ifndef COURANT_LOWER_MIRROR_H
#define COURANT_LOWER_MIRROR_H

#include "compiler/lower/lower.h"

/* A scheme may read a field or a quantity by name. The equation does not say whether a field, or
 * without a wall a quantity, changes its sign in a mirror as a velocity does. */
typedef struct mirror_image {
  int axis;
  unsigned negated;      /* a bit for each of `undecided` */
  name_list_t undecided; /* lowering adds those that the scheme reads */
} mirror_image_t;

/* The unknown's entry of S. */
int mirror_sign(const program_t *program, int axis, int unknown);

#endif
