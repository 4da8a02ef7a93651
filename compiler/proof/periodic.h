/* A lowered program in; out, its stages as they are on a grid that is periodic along every axis. */
#ifndef COURANT_PROOF_PERIODIC_H
#define COURANT_PROOF_PERIODIC_H

#include "compiler/ir/program.h"

/* They have no term that serves only the ghosts of another rule, and each limiter and secant is in
 * the form that is computed. The program does not change. */
stages_t periodic_stages(const program_t *program);

bool accepts_stretched_grid(const program_t *program);

/* From a point to the next along an axis, on any grid that the program accepts. */
ir_t gap_of_program(const program_t *program, int axis);

#endif
