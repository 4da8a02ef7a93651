/* A user's file in; out, its columns as functions of the place. docs/tables.md gives the rules.
 *
 * Reading has two steps. Opening a file finds its coordinates and lists its columns of values,
 * which in other formats are arrays or variables. Then each column that is wanted is read, checked
 * and sorted into a grid, so a flaw in another column does no harm. */
#ifndef COURANT_TABLES_TABLE_H
#define COURANT_TABLES_TABLE_H

#include "compiler/ops.h"
#include "compiler/support/diagnostics.h"
#include "compiler/support/inputs.h"
#include "compiler/tables/netcdf_reader.h"
#include "runtime/interface/courant.h"
#include "runtime/vectors/table.h"

/* A column by its name, or by its number from 1. All zeros is no choice. */
typedef struct {
  const char *name;
  int number;
} column_choice_t;

static inline bool is_chosen(column_choice_t choice) { return choice.name || choice.number > 0; }

typedef struct {
  const input_t *file;
  span_t wanted_at;
  column_choice_t column, coordinates[AXIS_COUNT];
  int unknowns;        /* if the file is a whole state, how many it has; else 0 */
  name_list_t members; /* of such a state: the unknowns, and then the quantities */
  bool has_quantities; /* it is known to be a .npy of the unknowns, and then of quantities */
  int dimensions;
  const courant_axis *axes;    /* of the problem, or NULL if there is none */
  netcdf_loader_t load_netcdf; /* or NULL */
} table_request_t;

typedef struct {
  const char *name; /* NULL if the file gives it none */
  int number;       /* by which the user chooses it */
  int position;     /* by which its reader finds it */
  bool is_unlikely; /* it holds text or row numbers, say, and is taken only when asked for */
} table_column_t;

struct samples;
typedef struct table_file {
  diagnostics_t *log;
  table_request_t request;
  LIST(table_column_t) columns;
  const char *noun; /* what this format calls a column */
  bool (*read)(const struct table_file *file, int position, struct samples *samples);
  const void *contents; /* for `read` */
} table_file_t;

/* The log's arena owns what these give. They give NULL after an error. */
table_file_t *table_open(diagnostics_t *log, const table_request_t *request);
const courant_table *table_column(const table_file_t *file, const table_column_t *column);

/* Opens the file, and reads the column that the request chooses. */
const courant_table *table_read(diagnostics_t *log, const table_request_t *request);

/* The column whose heading is this name, or NULL. `*is_other_case` says whether they differ in
 * case. Two equally good ones are an error. */
const table_column_t *table_find(const table_file_t *file, const char *name, bool *is_other_case);

/* The only column that is likely to be meant, or NULL. */
const table_column_t *table_only_column(const table_file_t *file);

void warn_of_other_case(const table_file_t *file, const table_column_t *column, const char *name);

/* The names of the columns, or else their numbers, as "a, b and c". */
const char *table_column_list(const table_file_t *file);

/* If the file is a .npy of several arrays on the run's grid, their values one array after another,
 * and their count. Else NULL, with no error. */
const double *npy_arrays_on_grid(arena_t *arena, const table_request_t *request, int *count);

/* These log "'FILE' ..." at the place that wanted it. The first returns false. */
bool refuse_table(const table_file_t *file, const char *format, ...) G_GNUC_PRINTF(2, 3);
void warn_of_table(const table_file_t *file, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
