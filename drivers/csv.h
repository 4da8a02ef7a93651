/* A solution in; out, a file with a header and then a row a point, in digits that read back
 * exactly. */
#ifndef COURANT_DRIVERS_CSV_H
#define COURANT_DRIVERS_CSV_H

#include "drivers/simulation.h"

/* A quantity of the equation, for a column after the unknowns. */
typedef struct {
  const char *name;
  profile_t profile;
} column_t;
typedef LIST(column_t) columns_t;

/* False after an error. */
bool csv_write(diagnostics_t *log, const char *path, const simulation_t *simulation,
               columns_t quantities);

#endif
