/* The little of NetCDF that a table needs. The compiler does not link that library: its caller
 * supplies these functions when a file first needs them. */
#ifndef COURANT_TABLES_NETCDF_READER_H
#define COURANT_TABLES_NETCDF_READER_H

#include "compiler/support/diagnostics.h"

enum { READER_LONGEST_NAME = 256, READER_MOST_RANK = 8, READER_WHOLE_FILE = -1 };

typedef struct {
  char name[READER_LONGEST_NAME + 1];
  size_t length;
} reader_dimension_t;

typedef struct {
  char name[READER_LONGEST_NAME + 1];
  int id, rank;
  reader_dimension_t dimensions[READER_MOST_RANK];
  bool is_numeric;  /* and of a rank that fits here */
  bool is_single;   /* stored as float32 */
  int integer_bits; /* of a signed integer type, or 0 */
  double unwritten; /* what the library gives for a value that was never written, or NaN */
} reader_variable_t;

/* A function that returns an int returns 0 or an error. Variables are those of the root group. */
typedef struct {

  int (*open)(const char *bytes, size_t size, int *file, int *variable_count);
  int (*close)(int file);
  int (*describe)(int file, int id, reader_variable_t *variable);
  int (*read)(int file, int id, const size_t *start, const size_t *count, double *values);
  /* An attribute's text, for g_free; or NULL. */
  char *(*text)(int file, int id, const char *attribute);
  /* An attribute's numbers, for g_free; or NULL and a count of 0. */
  double *(*numbers)(int file, int id, const char *attribute, size_t *count);
} netcdf_reader_t;

/* NULL after an error that says what to install. */
typedef const netcdf_reader_t *(*netcdf_loader_t)(diagnostics_t *log);

#endif
