/* A .nc file of an earlier run in; out, that run's settings, and its state in a solver. Each rank
 * reads its own part. */
#ifndef COURANT_LIBRARY_FORMATS_RESTART_H
#define COURANT_LIBRARY_FORMATS_RESTART_H

#include "library/formats/dataset.h"
#include "library/support/json.h"

typedef struct {
  context_t *context;
  const char *path;
  const netcdf_module_t *nc;
  int file, group; /* the group has the variables restart_*; in version 1 it is the file */
  const char *problem, *scheme;
  bool scheme_is_problems;
  json_t *params, *cells, *inputs;
  json_t *notes; /* or NULL */
  courant_timing timing;
  double until, every, clock[CLOCK_COUNT];
  LIST(const input_t *) files;
  name_list_t descriptions; /* the paths of those files that are descriptions */
  size_t records;           /* 0 if it is no series */
} restart_t;

/* The context's arena owns it. If the earlier run had --initial, so has this one from now on, since
 * an exact solution may refer to it. Each of these gives NULL or false after an error. */
restart_t *restart_open(context_t *context, const char *path);

/* Loads the descriptions that it holds, and lets its tables stand in for those on the disk. */
bool restart_unpack(const restart_t *restart);

/* Fills in what the options have left open. */
bool restart_settle(const restart_t *restart, const declaration_t *problem, overrides_t *overrides);

/* Sets the levels and the clock of a simulation that has been built. */
bool restart_load(const restart_t *restart, simulation_t *simulation);

/* The quantities that it holds beside the unknowns. */
columns_t restart_quantities(const restart_t *restart, const simulation_t *simulation);

/* Copies its records from before the time of its state. */
bool restart_copy_records(const restart_t *restart, const simulation_t *simulation,
                          columns_t quantities, dataset_t *dataset);

#endif
