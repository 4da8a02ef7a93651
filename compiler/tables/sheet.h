/* A rectangle of numbers in, from text or from an array; out, which of its columns are the
 * coordinates, and which hold values. */
#ifndef COURANT_TABLES_SHEET_H
#define COURANT_TABLES_SHEET_H

#include "compiler/tables/readers.h"

typedef struct sheet {
  int width;
  ptrdiff_t rows;
  const double *cells; /* NaN where there is no finite number */
  ptrdiff_t row_stride, column_stride;
  name_list_t names;           /* one for each column, or none */
  bool numbers_every_column;   /* a column's number counts the coordinates too */
  int coordinates[AXIS_COUNT]; /* sheet_open finds these; -1 if there are none */

  /* False after an error, unless these columns are all clear numbers. NULL if they are known to be.
   */
  bool (*check)(const table_file_t *file, const struct sheet *sheet, const int *columns, int count);
  const void *origin; /* for `check` */
} sheet_t;

series_t sheet_column(const sheet_t *sheet, int column);
sheet_t sheet_transposed(sheet_t sheet); /* without names, and with nothing left to check */

/* False for the names that pandas, R, MATLAB and Excel give to columns that have none. */
bool has_true_names(const sheet_t *sheet);

/* Whether it is 0, 1, 2 ... or 1, 2, 3 ..., as row numbers are. */
bool counts_rows(series_t series);

/* Whether the first columns give each point of a grid once. */
bool starts_with_grid(const table_file_t *file, const sheet_t *sheet);

/* These are false after an error. */
bool sheet_open(table_file_t *file, sheet_t sheet);

/* matrix.c: for text, which may also be a matrix, or have its coordinates in a row. */
bool sheet_open_in_any_layout(table_file_t *file, sheet_t sheet);

#endif
