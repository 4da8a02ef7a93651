/* An optimised program in; out, its compiled kernel, loaded into this process.
 *
 * Objects are kept in $XDG_CACHE_HOME/courant under a hash of their source and toolchain. The cache
 * only saves time: if it is damaged, read-only or open to other users, the kernel is compiled
 * anew, and if no code may run from it, a copy is loaded from another folder. */
#ifndef COURANT_LIBRARY_COMPILE_CACHE_H
#define COURANT_LIBRARY_COMPILE_CACHE_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"
#include "runtime/interface/kernel.h"

/* The kernel stays loaded as long as the log's arena lives. NULL after an error. */
const courant_kernel *load_kernel(diagnostics_t *log, const program_t *program);

/* The same, but it leaves the object in `entry`. If that holds one already, from another process
 * with the same toolchain and processor, nothing is compiled. */
const courant_kernel *load_shared_kernel(diagnostics_t *log, const program_t *program,
                                         GString *entry);

/* Likewise for any other source: the address of what it exports under this name. */
const void *load_symbol(diagnostics_t *log, const char *source, const char *symbol);

#endif
