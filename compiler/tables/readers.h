/* The reader of each format. It lists a file's columns and says how to read one, or returns false
 * after an error. */
#ifndef COURANT_TABLES_READERS_H
#define COURANT_TABLES_READERS_H

#include "compiler/tables/samples.h"

bool is_npy(const input_t *input);
bool npy_open(table_file_t *file);

bool is_netcdf(const input_t *input);
bool netcdf_open(table_file_t *file);

bool is_esri_grid(const source_t *text);
bool esri_open(table_file_t *file, const source_t *text);

bool csv_open(table_file_t *file, const source_t *text);

/* False, after an error that names the format, if it is one that we do not read. */
bool is_readable_format(const table_file_t *file, const source_t *text);

/* Makes these samples the file's one column. `what` is such as "a plain matrix", for the error if
 * the request chooses coordinates, which it has no columns for. */
bool open_single_grid(table_file_t *file, const samples_t *samples, const char *what);

bool chooses_coordinates(const table_request_t *request);

/* The help for a file whose coordinates were not found among these names. */
void help_with_coordinates(const table_file_t *file, name_list_t headings);

#endif
