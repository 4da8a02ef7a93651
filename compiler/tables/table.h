/* A user's CSV or .npy file in; out, one of its columns as a function of the place. */
#ifndef COURANT_TABLES_TABLE_H
#define COURANT_TABLES_TABLE_H

#include "compiler/ops.h"
#include "compiler/support/diagnostics.h"
#include "compiler/support/inputs.h"
#include "runtime/courant.h"
#include "runtime/table.h"

typedef struct {
  const input_t *file;
  span_t wanted_at;
  const char *name; /* of the column, or NULL */
  int number;       /* from 1, which serves where the columns have no names; or 0 */
  int unknowns;     /* if the file is a whole state, how many it has; else 0 */
  int dimensions;
  const courant_axis *axes; /* of the problem, or NULL if there is none */
} table_request_t;

/* The log's arena owns it. NULL after an error. */
const courant_table *table_read(diagnostics_t *log, const table_request_t *request);

/* What the readers give. Without places, the values stand for the points of a grid of this
 * shape. */
typedef struct {
  ptrdiff_t count, shape[AXIS_COUNT];
  double *values, *places[AXIS_COUNT];
} samples_t;

bool csv_read(diagnostics_t *log, const table_request_t *request, samples_t *samples);
bool npy_read(diagnostics_t *log, const table_request_t *request, samples_t *samples);

/* Logs "'FILE' ..." at the place that wanted it, and returns false. */
bool refuse_table(diagnostics_t *log, const table_request_t *request, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

#endif
