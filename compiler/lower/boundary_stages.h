/* The signs that a program's walls give its unknowns in; out, a stage for each boundary rule:
 *
 *   wall = h, -q        boundary wall for h { ghost[i] = inside[i] }
 *                       boundary wall for q { ghost[i] = -inside[i] }
 *                       boundary wall for q { end_node[i] = 0 }
 *
 * A periodic side has no stage, since it only copies, and a host's side has none either. Kernels
 * for hosts leave all the stages out. Their programs still list them, so that they are fused as a
 * solver's is, and round in the same way. */
#ifndef COURANT_LOWER_BOUNDARY_STAGES_H
#define COURANT_LOWER_BOUNDARY_STAGES_H

#include "compiler/ir/program.h"

/* The program has all its fields. */
void add_boundary_stages(program_t *program);

#endif
