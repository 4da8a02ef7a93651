/* Runs a kernel's stages over a grid, a cache-sized strip at a time. It allocates nothing. */
#ifndef COURANT_RUNTIME_ENGINE_H
#define COURANT_RUNTIME_ENGINE_H

#include "runtime/grid.h"
#include "runtime/kernel.h"

typedef struct {
  const courant_kernel *kernel;
  courant_axis axis;
  ptrdiff_t points;
  courant_scalars scalars;
  double *constants, *buffers;
  double *strips; /* a buffer for each field, for those that live a strip at a time */
  double *padded; /* another, for a range shorter than a vector */
  double *whole[COURANT_MOST_FIELDS]; /* point 0 of each field that covers the grid */
} courant_engine;

/* In doubles; it does not depend on the grid. */
COURANT_INTERNAL size_t courant_workspace_size(const courant_kernel *kernel);

/* The engine borrows `params` and `workspace`. */
COURANT_INTERNAL courant_status courant_engine_init(courant_engine *engine,
                                                    const courant_kernel *kernel,
                                                    const double *params, const courant_axis *axis,
                                                    double *workspace);

COURANT_INTERNAL void courant_bind(courant_engine *engine, courant_field_role role, double *values);
COURANT_INTERNAL void courant_set_step(courant_engine *engine, double t, double dt);

/* The first stage of a kind, or NULL. */
COURANT_INTERNAL const courant_stage *courant_find_stage(const courant_kernel *kernel,
                                                         courant_stage_kind kind);

/* Whether a stage, which may be NULL, reads any field. */
COURANT_INTERNAL bool courant_stage_varies(const courant_stage *stage);

/* Runs a stage on first <= i < end, and returns what its strip function does. */
COURANT_INTERNAL double courant_sweep(courant_engine *engine, const courant_stage *stage,
                                      ptrdiff_t first, ptrdiff_t end);

/* The largest value of a measure, 0 if the kernel has none. A speed takes in the nearest ghosts. */
COURANT_INTERNAL double courant_measure(courant_engine *engine, courant_stage_kind kind);

/* One step on the caller's arrays, whose ghosts the caller has filled. */
COURANT_INTERNAL courant_status courant_bare_step(courant_engine *engine, double t, double dt,
                                                  const double *state, double *next);

#endif
