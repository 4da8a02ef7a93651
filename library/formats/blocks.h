/* Rows of doubles in or out; on the other side, a variable of a .nc file. The library is slow at
 * each call, so the rows go to it and come from it in blocks. A block is a box of the variable
 * whose values follow one another when the last axis runs fastest. */
#ifndef COURANT_LIBRARY_FORMATS_BLOCKS_H
#define COURANT_LIBRARY_FORMATS_BLOCKS_H

#include "compiler/support/arena.h"
#include "library/modules/netcdf.h"

typedef struct {
  arena_t *arena; /* owns `values` */
  const netcdf_module_t *nc;
  int file;
  netcdf_variable_t variable;
  size_t block[NETCDF_MOST_RANK]; /* the shape of a whole block */
  size_t start[NETCDF_MOST_RANK]; /* of the block at hand */
  size_t held;                    /* how many of its values are in `values` */
  double *values;
} blocks_t;

/* A length of 0 is that of an axis which grows as the variable is written. */
blocks_t blocks_of(arena_t *arena, const netcdf_module_t *nc, int file, netcdf_variable_t variable);

/* Adds the variable's next n values. After the last, blocks_flush writes those that are still held.
 * Both return 0 or the library's error. */
int blocks_append(blocks_t *blocks, const double *values, size_t n);
int blocks_flush(blocks_t *blocks);

/* Reads n values along the last axis. False if they are damaged or missing. */
bool blocks_read(blocks_t *blocks, const size_t *first, size_t n, double *values);

#endif
