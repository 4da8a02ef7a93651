/* What the Fortran modules of a solver and of a kernel for patches share. */
#ifndef COURANT_CPU_EMIT_FORTRAN_MODULE_H
#define COURANT_CPU_EMIT_FORTRAN_MODULE_H

#include "compiler/emit/emitter.h"

/* Up to the kernel's counts and the status codes. */
void print_module_opening(const emitter_t *emitter, GString *out);
void print_module_params(const emitter_t *emitter, GString *out);

/* The members of a C struct as Fortran can tell them apart. A NULL stays NULL. */
name_list_t fortran_members(arena_t *arena, name_list_t members);

#endif
