/* What a kernel needs to serve a host, whatever its target. */
#ifndef COURANT_HOST_HOST_H
#define COURANT_HOST_HOST_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"

/* features.c: adds to a lowered program the stages that its host has asked for, and drops the
 * measures that no routine will run. False after an error. */
bool add_host_features(diagnostics_t *log, program_t *program);

/* cuts.c: a pass for --stages, after fusion. */
void cut_at_inner_states(program_t *program);

/* skipped.c: a pass that follows the one which finds weights. */
void mask_skipped_fields(program_t *program);

/* routines.c: a pass that lists the host's arrays, and groups the final stages into routines. */
void find_routines(program_t *program);

/* The ON_ flags of all that a routine computes, which say what arguments it needs. */
unsigned routine_depends(const program_t *program, const routine_t *routine);

/* The rest is for the files of this folder. */

/* routines.c: an array for each unknown, under one name. */
field_list_t add_host_array(program_t *program, const char *name, const char *meaning,
                            field_role_t role);

/* cuts.c: the steps in which a stage with this guard runs, as in "if n is even". */
const char *guard_phrase(ir_t guard);

/* fluxes.c and rhs.c: false after an error. */
bool add_fluxes(diagnostics_t *log, program_t *program);
bool add_rhs(diagnostics_t *log, program_t *program);

/* gauge.c: what must be added to `flux`, a value of a phase, so that it is `physical` on every
 * constant state. No node if no constant will do. */
ir_t missing_constant(const program_t *program, phase_t phase, ir_t flux, ir_t physical);

/* jacobian.c: `rhs` reads u, and the unknowns of `solves`. */
void add_jacobian_product(program_t *program, stages_t solves, ir_list_t rhs);

#endif
