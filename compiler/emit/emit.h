/* An optimised program in, standalone C out. The emitter only prints: the same program and name
 * always give the same bytes. */
#ifndef COURANT_EMIT_EMIT_H
#define COURANT_EMIT_EMIT_H

#include "compiler/ir/program.h"

/* Compiled with this macro defined, the source leaves out its copy of the runtime and its public
 * functions, and exports its courant_kernel under the name below. */
#define EMIT_KERNEL_ONLY_MACRO "COURANT_KERNEL_ONLY"
#define EMIT_KERNEL_SYMBOL "courant_exported_kernel"

/* The program's arena owns both. */
typedef struct {
  const char *header, *source; /* NAME.h and NAME.c; a kernel for a device has no source */
} emitted_t;

/* Why `name` cannot be the prefix of a kernel's public names, or NULL if it can. */
const char *emit_name_fault(arena_t *arena, const char *name);

/* This and emit_fortran are the only ways in: they pick the back end of program->target. */
emitted_t emit(const program_t *program, const char *name);

/* NAME.f90. Its names can be only so long. */
enum { LONGEST_FORTRAN_NAME = 40 };
const char *emit_fortran(const program_t *program, const char *name);

#endif
