/* The back end of `emit --kernel-only`: what its files share. docs/patches.md describes what it
 * prints. */
#ifndef COURANT_CPU_PATCH_PATCH_H
#define COURANT_CPU_PATCH_PATCH_H

#include "compiler/cpu/emit/vector_code.h"
#include "compiler/cpu/patch/plan.h"
#include "compiler/emit/host_types.h"

/* source.c: the two files. */
emitter_t patch_emitter(const program_t *program, const char *name, const patch_plan_t *plan);
emitted_t emit_patch(const program_t *program, const char *name);

/* header.c */
const char *patch_header(const emitter_t *emitter, const patch_plan_t *plan);
void print_routine_signature(const emitter_t *emitter, GString *out, const routine_plan_t *plan);

/* places.c: a function for each coordinate, spacing and profile that a routine reads. */
void print_places(emitter_t *emitter, GString *out, const patch_plan_t *plan); /* adds constants */
const char *place_function(const emitter_t *emitter, const ir_field_t *field);

/* routines.c: the public functions. */
void print_routines(emitter_t *emitter, GString *out, const patch_plan_t *plan); /* likewise */

/* fortran.c */
const char *emit_patch_module(const program_t *program, const char *name);

#endif
