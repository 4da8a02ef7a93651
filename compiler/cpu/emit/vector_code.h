/* Prints a program's stages as loops over CPU vectors, for a solver or for a host's patches. */
#ifndef COURANT_CPU_EMIT_VECTOR_CODE_H
#define COURANT_CPU_EMIT_VECTOR_CODE_H

#include "compiler/emit/emitter.h"

/* preamble.c */
void print_vector_functions(const emitter_t *emitter, GString *out); /* of libm, as far as used */
void print_sizes(const emitter_t *emitter, GString *out);

/* stage.c and profiles.c. Both add constants, so they come before print_constants. */
void print_stage(emitter_t *emitter, GString *out, const stage_t *stage);
void print_profiles(emitter_t *emitter, GString *out);

#endif
