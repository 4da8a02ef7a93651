/* The parts that need a large optional library are shared objects, which are loaded only when they
 * are used. So the command starts quickly, and runs where the library is missing. */
#ifndef COURANT_LIBRARY_SUPPORT_MODULES_H
#define COURANT_LIBRARY_SUPPORT_MODULES_H

#include "compiler/support/diagnostics.h"
#include "compiler/tables/netcdf_reader.h"

typedef struct {
  const char *name; /* of its file in library/modules/, and of what that exports after courant_ */
  const char *purpose; /* to go before "needs" */
  const char *library, *package;
} optional_part_t;

/* What the module exports, or NULL after an error that names the package. */
const void *load_module(diagnostics_t *log, optional_part_t part);

const netcdf_reader_t *load_netcdf_reader(diagnostics_t *log);

#endif
