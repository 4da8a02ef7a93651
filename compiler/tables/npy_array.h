/* NumPy's format in; out, its numbers as doubles, with the last axis running fastest. It may hold
 * real numbers or integers, or records of them, in either byte order and either order of axes. */
#ifndef COURANT_TABLES_NPY_ARRAY_H
#define COURANT_TABLES_NPY_ARRAY_H

#include "compiler/ops.h"
#include "compiler/support/inputs.h"

typedef struct {
  int rank;
  ptrdiff_t shape[AXIS_COUNT + 1], count;
  const double *values; /* NaN where one is not finite */
  name_list_t fields;   /* of records, which then run along one more axis, in front */
} npy_array_t;

/* NULL, or what is wrong with the file, to follow its name. */
const char *npy_decode(arena_t *arena, const input_t *input, npy_array_t *array);

#endif
