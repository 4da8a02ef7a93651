/* Prints a solver: the kernel, the runtime that drives it, and the public functions. */
#ifndef COURANT_CPU_SOLVER_SOLVER_CODE_H
#define COURANT_CPU_SOLVER_SOLVER_CODE_H

#include "compiler/emit/emitter.h"

/* files.c */
emitted_t emit_solver(const program_t *program, const char *name);

/* fortran.c */
const char *emit_solver_module(const program_t *program, const char *name);

/* descriptor.c. It adds constants, so it comes before print_constants. */
void print_descriptor(emitter_t *emitter, GString *out);

/* interface.c */
bool has_bare_step(const program_t *program); /* it needs nothing but u at level n */
void print_declarations(const emitter_t *emitter, GString *out);
void print_definitions(const emitter_t *emitter, GString *out);
extern const char *const public_suffixes[];

#endif
