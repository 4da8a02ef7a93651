/* Where a kernel's fields are, and how one stage is run over them, a cache-sized strip at a time.
 * Nothing here or in the files that build on it allocates. */
#ifndef COURANT_RUNTIME_ENGINE_H
#define COURANT_RUNTIME_ENGINE_H

#include "runtime/band.h"
#include "runtime/grid.h"
#include "runtime/kernel.h"

typedef struct {
  courant_band band;
  double dt; /* of the step for which it holds factors; 0 if it holds none */
} courant_factors;

typedef struct {
  const courant_kernel *kernel;
  courant_axis axis;
  ptrdiff_t points;
  courant_scalars scalars;
  double *constants, *buffers;
  double *strips; /* a buffer for each field, for those that do not cover the grid */
  double *padded; /* another, for a range shorter than a vector */
  double *whole[COURANT_MOST_FIELDS]; /* point 0 of each field that covers the grid */
  ptrdiff_t tile;                     /* the first point of the one that is being computed */
  courant_factors factors[COURANT_MOST_BANDS]; /* of each residual stage, in order */
  double *mismatch, *correction;               /* of the band solve that is under way */
  const courant_stage *failed_stage;           /* NULL if a failure was outside any */
  ptrdiff_t failed_point;                      /* may be a ghost */
} courant_engine;

/* In doubles; 0 for a bad axis. It depends on the grid only if some stage covers it. */
COURANT_INTERNAL size_t courant_workspace_size(const courant_kernel *kernel,
                                               const courant_axis *axis);

/* The doubles of a field that covers the grid, and how many come before point 0: whole cache lines.
 */
COURANT_INTERNAL size_t courant_field_size(const courant_kernel *kernel, const courant_axis *axis);
COURANT_INTERNAL ptrdiff_t courant_field_lead(const courant_kernel *kernel);

/* The engine borrows `params` and `workspace`. */
COURANT_INTERNAL courant_status courant_engine_init(courant_engine *engine,
                                                    const courant_kernel *kernel,
                                                    const double *params, const courant_axis *axis,
                                                    double *workspace);

COURANT_INTERNAL void courant_bind(courant_engine *engine, courant_field_role role, int slot,
                                   double *values);
COURANT_INTERNAL void courant_set_step(courant_engine *engine, double t, double dt);

/* Where a point is in a field that covers the grid or the tile; a scratch field's strip starts at
 * 0. */
COURANT_INTERNAL double *courant_at(const courant_engine *engine, int field, ptrdiff_t point);

/* The axis whose boundaries a field obeys; and those applied to it, among first <= i < end. */
COURANT_INTERNAL courant_axis courant_axis_of(const courant_engine *engine, int field);
COURANT_INTERNAL bool courant_apply_rules(const courant_engine *engine, int field, ptrdiff_t first,
                                          ptrdiff_t end);

/* The first stage of a kind, or NULL. */
COURANT_INTERNAL const courant_stage *courant_find_stage(const courant_kernel *kernel,
                                                         courant_stage_kind kind);
COURANT_INTERNAL bool courant_has_phase(const courant_kernel *kernel, courant_phase phase);

/* Its accesses that write, which run to the end of all of them. */
COURANT_INTERNAL const courant_access *courant_outputs(const courant_stage *stage);

/* Whether a stage, which may be NULL, reads any field. */
COURANT_INTERNAL bool courant_stage_varies(const courant_stage *stage);

/* Runs a stage on first <= i < end, and returns what its strip function does. */
COURANT_INTERNAL double courant_sweep(courant_engine *engine, const courant_stage *stage,
                                      ptrdiff_t first, ptrdiff_t end);

/* The largest value of a measure, 0 if the kernel has none. A speed takes in the nearest ghosts. */
COURANT_INTERNAL double courant_measure(courant_engine *engine, courant_stage_kind kind);

/* Notes where a failure was, and returns `status`. */
COURANT_INTERNAL courant_status courant_fail(courant_engine *engine, courant_status status,
                                             const courant_stage *stage, ptrdiff_t point);

/* Fails at a value among first <= i < end that is not finite: one inside the grid, if there is any,
 * since a ghost may only have copied it. `values` points at point `first`. */
COURANT_INTERNAL courant_status courant_verify_finite(courant_engine *engine,
                                                      const courant_stage *stage,
                                                      const double *values, ptrdiff_t first,
                                                      ptrdiff_t end);

#endif
