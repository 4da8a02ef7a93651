/* The little of NetCDF that a dataset needs. A function that returns an int returns 0 or an
 * error. */
#ifndef COURANT_LIBRARY_MODULES_NETCDF_H
#define COURANT_LIBRARY_MODULES_NETCDF_H

#include <stdbool.h>
#include <stddef.h>

enum { NETCDF_WHOLE_FILE = -1, NETCDF_MOST_RANK = 4 };

/* What the library reads where no value was written. */
static const double NETCDF_UNWRITTEN = 9.9692099683868690e+36;

typedef struct {
  int id, rank;
  size_t shape[NETCDF_MOST_RANK];
} netcdf_variable_t;

/* Variables hold doubles, or else bytes. */
typedef struct {
  const char *(*explain)(int error);
  int (*close)(int file);

  /* A group is used as a file is. After an error in writing, a file must not even be closed. */
  int (*create)(const char *path, int *file);
  int (*add_group)(int file, const char *name, int *group);
  int (*add_dimension)(int file, const char *name, size_t length, int *id); /* 0: it can grow */
  /* It is stored in blocks of the given shape, each with a checksum. */
  int (*add_variable)(int file, const char *name, bool of_bytes, int rank, const int *dimensions,
                      const size_t *block, int *id);
  int (*add_text)(int file, int variable, const char *name, const char *text);
  int (*end_definitions)(int file);
  int (*write)(int file, int variable, const size_t *start, const size_t *count,
               const void *values);
  int (*flush)(int file);

  int (*open)(const char *path, int *file);
  int (*survey)(int file); /* reads the definition of each variable, in its groups too */
  int (*find_group)(int file, const char *name, int *group);
  char *(*text)(int file, const char *name); /* of the whole file; NULL, or for g_free */
  int (*find)(int file, const char *name, bool of_bytes, netcdf_variable_t *variable);
  int (*read)(int file, int variable, const size_t *start, const size_t *count, void *values);
} netcdf_module_t;

#endif
