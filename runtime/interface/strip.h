/* The contract of a stage: it takes a box of cells and views of arrays whose ghosts are filled. Our
 * runtime and the driver of a kernel for patches call it in the same way. */
#ifndef COURANT_RUNTIME_INTERFACE_STRIP_H
#define COURANT_RUNTIME_INTERFACE_STRIP_H

#include "runtime/vectors/scalar.h"

#include <stdbool.h>
#include <stddef.h>

#if defined(__cplusplus) && !defined(restrict)
#define restrict __restrict
#endif

typedef struct {
  const double *params;
  double dx, dy, dz;
  double t, dt, top_speed, n; /* of the step; n counts those before it */
} courant_scalars;

/* A box of rows of n cells, where n is at least a vector and fits a buffer. */
typedef struct {
  courant_real *const *fields; /* each points at the first cell of the first row */
  const ptrdiff_t *pitches;    /* of each field, from a row to the next */
  courant_real *buffers;
  ptrdiff_t n, rows;
  bool has_steps_ahead; /* the same stage will take these cells further before they are seen */
} courant_strip;

/* A stage. The result is not finite if a value that it gives is not, unless that is sure to show in
 * the steps ahead. A measure's or a Newton stage's is otherwise the largest of its last value; a
 * measure stores only one vector of that. */
typedef double courant_strip_function(const void *constants, const courant_strip *strip);

#endif
