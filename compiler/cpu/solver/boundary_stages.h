/* A program's boundary stages in; out, `all_boundaries` (runtime/interface/boundary_stage.h): their
 * table, and a function that has a case for each formula. For a band solve a second function has
 * the derivatives of each formula by the unknowns that it reads:
 *
 *   ghost[i] = 2 * given[i] - inside[i]      weights->inside[in.place.unknown] += -1.0;
 *
 * A layer is short, so its points are computed one at a time, in doubles. All formulas share one
 * loop, because a loop for each would add a tenth to the time in which a small kernel compiles. */
#ifndef COURANT_CPU_SOLVER_BOUNDARY_STAGES_H
#define COURANT_CPU_SOLVER_BOUNDARY_STAGES_H

#include "compiler/emit/emitter.h"

void print_boundary_stages(emitter_t *emitter, GString *out); /* it adds constants */

#endif
