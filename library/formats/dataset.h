/* What the writer and the reader of a .nc file share. docs/files.md gives the format. */
#ifndef COURANT_LIBRARY_FORMATS_DATASET_H
#define COURANT_LIBRARY_FORMATS_DATASET_H

#include "library/formats/output.h"
#include "library/modules/netcdf.h"
#include "library/support/modules.h"

/* Every later release reads every earlier version. */
enum { DATASET_VERSION = 2 };

/* From version 2 on, the variables restart_* are in this group, where readers of the solution do
 * not look. No unknown can have its name. */
#define DATASET_RESTART_GROUP "courant-restart"

/* The places of the numbers in the variable restart_clock. */
enum {
  CLOCK_T,
  CLOCK_DT,
  CLOCK_STEPS,
  CLOCK_RETAKEN,
  CLOCK_START,
  CLOCK_LOST,
  CLOCK_PREVIOUS_DT,
  CLOCK_EQUAL_DT,
  CLOCK_EQUAL_UNTIL,
  CLOCK_COUNT
};

static inline const netcdf_module_t *load_netcdf(diagnostics_t *log) {
  return load_module(log, (optional_part_t){"netcdf", "a .nc file", "NetCDF", "libnetcdf-dev"});
}

/* The library would read a user's path as a URL, or rewrite its backslashes. */
static inline const char *path_of_descriptor(arena_t *arena, int descriptor) {
  return arena_printf(arena, "/dev/fd/%d", descriptor);
}

/* An array that a scheme keeps beside the unknowns: a carried field, or a previous level. */
typedef struct {
  const char *name; /* of its variable */
  const courant_array *array;
} kept_t;
typedef LIST(kept_t) kept_list_t;
kept_list_t kept_arrays(arena_t *arena, const simulation_t *simulation);

/* "time", unless an unknown or a quantity has that name. */
const char *time_name(const simulation_t *simulation);

/* A file that is being written. Every rank makes each call, and a failure is logged once. */
typedef struct dataset dataset_t;

/* `every` is 0 for the last state alone. The context's arena owns it, and drops it if
 * unfinished. */
dataset_t *dataset_begin(context_t *context, const char *path, const simulation_t *simulation,
                         columns_t quantities, double every);

/* False once an error has been logged, such as one in defining the file. */
bool dataset_is_sound(dataset_t *dataset);

/* Adds the present state, unless it is there. These two return false after an error. */
bool dataset_add_state(dataset_t *dataset);

/* `path` takes the place of the one that it was begun with, unless it is NULL. */
bool dataset_finish(dataset_t *dataset, const char *path);

/* Adds a record from elsewhere: its time, and each column's values in order, with x fastest. */
void dataset_add_time(dataset_t *dataset, double t);
void dataset_append(dataset_t *dataset, int column, const double *values, ptrdiff_t n);

#endif
