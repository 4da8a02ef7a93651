/* A solution in; out, a file in the format that its name's extension says. Every rank takes part,
 * and the first writes. */
#ifndef COURANT_LIBRARY_FORMATS_OUTPUT_H
#define COURANT_LIBRARY_FORMATS_OUTPUT_H

#include "library/simulate/chunks.h"

/* A quantity of the equation, to follow the unknowns. */
typedef struct {
  const char *name;
  profile_t profile;
} column_t;
typedef LIST(column_t) columns_t;

/* The stream is NULL on the other ranks, and if the file could not be begun. */
void csv_print(FILE *out, const simulation_t *simulation, columns_t quantities);
void npy_print(FILE *out, const simulation_t *simulation, columns_t quantities);

/* The name of an unknown or, counting on, of a quantity. */
const char *column_name(const simulation_t *simulation, columns_t quantities, int column);

/* The values of a chunk for an unknown or, counting on, for a quantity; those go to `room`. */
const double *column_values(const chunk_t *chunk, columns_t quantities, int column, double *room);

/* False after an error. */
bool output_has_known_format(context_t *context, const char *path);
bool output_write(context_t *context, const char *path, const simulation_t *simulation,
                  columns_t quantities);

#endif
