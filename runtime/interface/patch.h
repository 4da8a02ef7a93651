/* The types that the headers of all kernels for patches share. */
#ifndef COURANT_RUNTIME_INTERFACE_PATCH_H
#define COURANT_RUNTIME_INTERFACE_PATCH_H

#include <stdbool.h>
#include <stddef.h>

#ifndef COURANT_PATCH_DEFINED
#define COURANT_PATCH_DEFINED
/* Point i is at lower + (first + i + 1/2) * spacing; with `nodes`, leave out the 1/2. */
typedef struct courant_patch {
  ptrdiff_t cells[3]; /* the points to update; axes that the kernel lacks are ignored */
  ptrdiff_t first[3]; /* the index of the first of them in your whole grid */
  double lower[3];    /* where cell 0 of that grid starts */
  double spacing[3];
  bool nodes;
  const double *positions; /* of the points and ghosts of a stretched grid, from the first point */
} courant_patch;

/* `data` points at the patch's first point. Strides count values, and may be negative. */
typedef struct courant_input {
  const double *data;
  ptrdiff_t stride[3];
} courant_input;
typedef struct courant_output {
  double *data;
  ptrdiff_t stride[3];
} courant_output;
#endif

#ifdef COURANT_FLOAT
#ifndef COURANT_FLOAT_ARRAYS_DEFINED
#define COURANT_FLOAT_ARRAYS_DEFINED
typedef struct courant_float_input {
  const float *data;
  ptrdiff_t stride[3];
} courant_float_input;
typedef struct courant_float_output {
  float *data;
  ptrdiff_t stride[3];
} courant_float_output;
#endif
#endif

#endif
