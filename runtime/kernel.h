/* How a generated kernel describes itself to the runtime. The kernel computes strips of cells; the
 * runtime owns the grid, the boundaries and time. */
#ifndef COURANT_RUNTIME_KERNEL_H
#define COURANT_RUNTIME_KERNEL_H

#include <stdbool.h>
#include <stddef.h>

enum { COURANT_MOST_FIELDS = 256 };

/* What is the same in every cell. */
typedef struct {
  const double *params;
  double dx;
  double t, dt, top_speed; /* of the step */
} courant_scalars;

typedef enum {
  COURANT_FIELD_STATE,    /* the unknown at the start of the step */
  COURANT_FIELD_NEXT,     /* the unknown at its end */
  COURANT_FIELD_POSITION, /* x, made for one strip at a time */
  COURANT_FIELD_MEASURE,  /* kept for one strip at a time */
} courant_field_role;

typedef struct {
  courant_field_role role;
} courant_field;

/* To give cell i, a stage reads a field from i + lowest to i + highest, or writes it at i. */
typedef struct {
  int field;
  int lowest, highest;
  bool writes;
} courant_access;

/* Computes n cells, from `lanes` to `strip` of them; fields[k] points at the first. The result is
 * not finite if a value that it wrote is not, and a measure's is otherwise the largest of them. */
typedef double courant_strip_function(const void *constants, double *const *fields, double *buffers,
                                      ptrdiff_t n);

typedef enum {
  COURANT_STAGE_UPDATE,
  COURANT_STAGE_SPEED,    /* of the fastest wave between i and the next cell that it reads */
  COURANT_STAGE_FORECAST, /* of the fastest wave that the source's change could start by t + dt */
  COURANT_STAGE_DIFFUSIVITY, /* its size */
} courant_stage_kind;

typedef struct {
  courant_stage_kind kind;
  courant_strip_function *run;
  const courant_access *accesses;
  int access_count;
} courant_stage;

typedef struct {
  int lanes, strip;
  int ghosts;       /* that the state needs on each side */
  int stride;       /* the doubles in a buffer: a strip and its ghosts */
  int buffer_count; /* that the strip functions need */
  int param_count;
  size_t constants_size;
  /* Fill in the constants: those that hold for a run, then those that hold for a step. */
  void (*prepare_run)(const courant_scalars *scalars, void *constants);
  void (*prepare_step)(const courant_scalars *scalars, void *constants);
  const courant_field *fields;
  int field_count;
  const courant_stage *stages;
  int stage_count;
  bool has_source;
  bool needs_top_speed; /* scalars.top_speed must be measured before each step */
  double courant_limit; /* up to which a step counts as stable */
} courant_kernel;

#endif
