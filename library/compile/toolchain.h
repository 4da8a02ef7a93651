/* The C compiler that turns an emitted kernel into a shared object for this machine. */
#ifndef COURANT_LIBRARY_COMPILE_TOOLCHAIN_H
#define COURANT_LIBRARY_COMPILE_TOOLCHAIN_H

#include "compiler/support/diagnostics.h"

typedef struct {
  name_list_t command;  /* the compiler and its flags */
  const char *identity; /* all that, besides the source, can change the object */
} toolchain_t;

/* Takes $COURANT_CC, else Clang, else $CC, else cc; $COURANT_CFLAGS follow our own flags, but
 * cannot relax the arithmetic. It starts no program, so that a cached run stays quick. False after
 * an error. */
bool toolchain_find(diagnostics_t *log, toolchain_t *toolchain);

bool toolchain_compile(diagnostics_t *log, const toolchain_t *toolchain, const char *source_path,
                       const char *object_path);

#endif
