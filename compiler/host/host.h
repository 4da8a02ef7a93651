/* What a kernel needs to serve a host, whatever its target. */
#ifndef COURANT_HOST_HOST_H
#define COURANT_HOST_HOST_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"

/* features.c: adds to a lowered program the stages that its host has asked for, and drops the
 * measures that no routine will run. False after an error. */
bool add_host_features(diagnostics_t *log, program_t *program);

/* routines.c: a pass that lists the host's arrays, and groups the final stages into routines. */
void find_routines(program_t *program);

/* The ON_ flags of all that a routine computes, which say what arguments it needs. */
unsigned routine_depends(const program_t *program, const routine_t *routine);

#endif
