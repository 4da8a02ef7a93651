/* The bytes of a NetCDF file in; out, its numeric variables, their attributes, and their values
 * with packing undone. */
#ifndef COURANT_TABLES_NETCDF_FILE_H
#define COURANT_TABLES_NETCDF_FILE_H

#include "compiler/tables/table.h"

typedef reader_variable_t variable_t;

typedef struct {
  const netcdf_reader_t *nc;
  int id;
  bool is_ours;
  LIST(variable_t) variables;
} dataset_t;

/* Makes a dataset_t the file's contents, for the functions below. False after an error. */
bool open_dataset(table_file_t *file);

const char *attribute_text(const table_file_t *file, int variable,
                           const char *attribute); /* or "" */

/* Reads all of a variable, or one index along the dimension `fixed`. A missing value is NaN. NULL
 * after an error. */
double *read_values(const table_file_t *file, const variable_t *variable, int fixed, size_t index);

#endif
