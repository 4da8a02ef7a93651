/* A lowered program of several dimensions in; out, the same on data that vary only with p i + q j +
 * r k, and on cells of equal sides. That is a program of one dimension, for which that sum is i. */
#ifndef COURANT_ANALYSIS_PROJECTION_H
#define COURANT_ANALYSIS_PROJECTION_H

#include "compiler/ir/program.h"

/* `direction` holds p, q and r. Of the coordinates, only that of `axis` is kept. */
void project(program_t *program, shift_t direction, int axis);

/* Those that are analysed; the axes come first. */
typedef LIST(shift_t) directions_t;
directions_t directions_in(arena_t *arena, int dimensions);

#endif
