/* A divisor in; out, the same without the small epsilons that keep it from zero.
 *
 * Codes write a / (abs(a) + abs(b) + 1e-30), or 1 / (1e-6 + beta)^2 in WENO's weights. The analysis
 * lets the data's jumps tend to zero, and so would find the epsilon to outweigh them. Its author
 * means the opposite. */
#ifndef COURANT_ANALYSIS_GUARDS_H
#define COURANT_ANALYSIS_GUARDS_H

#include "compiler/ir/program.h"

/* Whether it is a constant of at most 1e-5 in size, but not zero; or a multiple of one. */
bool is_epsilon(ir_t e);

/* Leaves out each epsilon that is added to something of the data or of the equation. One that is
 * added to dx or dt stays, since refinement brings it out. `known` is a table of ir_t. */
ir_t without_guards(ir_table_t *known, ir_t e);

#endif
