#ifndef COURANT_DRIVERS_CSV_H
#define COURANT_DRIVERS_CSV_H

#include "compiler/support/diagnostics.h"
#include "runtime/courant.h"

/* A header of x and the unknown's name, then a row a point, in digits that round-trip. */
bool csv_write(diagnostics_t *log, const char *path, const courant_axis *axis, const char *unknown,
               const double *values);

#endif
