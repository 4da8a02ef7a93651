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
  courant_axis axes[COURANT_AXES];
  ptrdiff_t points; /* in a row, which runs along x */
  ptrdiff_t extent[COURANT_AXES],
      pitch[COURANT_AXES];     /* points along each axis, and the doubles between them */
  ptrdiff_t row[COURANT_AXES]; /* where along y and z the row is that is being computed */
  courant_scalars scalars;
  double *constants, *buffers;
  double *strips; /* a buffer for each field, for those that do not cover the grid */
  double *padded; /* another, for a range shorter than a vector */
  double *whole[COURANT_MOST_FIELDS]; /* point 0 of each field that covers the grid */
  ptrdiff_t tile;                     /* the first point of the one that is being computed */
  courant_factors factors[COURANT_MOST_BANDS]; /* of each residual stage, in order */
  double *mismatch, *correction;               /* of the band solve that is under way */
  const courant_stage *failed_stage;           /* NULL if a failure was outside any */
  ptrdiff_t failed_at[COURANT_AXES];           /* may be a ghost */
} courant_engine;

/* Here `axis` points at one for each of the kernel's dimensions. */
COURANT_INTERNAL bool courant_grid_is_valid(const courant_kernel *kernel, const courant_axis *axis);

/* In doubles; 0 for a bad grid. It depends on the grid only if some stage covers it. */
COURANT_INTERNAL size_t courant_workspace_size(const courant_kernel *kernel,
                                               const courant_axis *axis);

/* The doubles of a field that covers the grid, and how many come before point 0: whole cache lines.
 */
COURANT_INTERNAL size_t courant_field_size(const courant_kernel *kernel, const courant_axis *axis);
COURANT_INTERNAL ptrdiff_t courant_field_origin(const courant_kernel *kernel,
                                                const courant_axis *axis);

/* The engine borrows `params` and `workspace`. */
COURANT_INTERNAL courant_status courant_engine_init(courant_engine *engine,
                                                    const courant_kernel *kernel,
                                                    const double *params, const courant_axis *axis,
                                                    double *workspace);

COURANT_INTERNAL void courant_bind(courant_engine *engine, courant_field_role role, int slot,
                                   double *values);
COURANT_INTERNAL void courant_set_step(courant_engine *engine, double t, double dt);

/* Runs its body in each row of the grid and of a margin of ghosts. Unless that is left early, the
 * row is the first again afterwards. */
#define COURANT_FOR_ROWS(engine, margin)                                                           \
  for (bool more_rows = courant_first_row(engine, margin); more_rows;                              \
       more_rows = courant_next_row(engine, margin))
COURANT_INTERNAL bool courant_first_row(courant_engine *engine, ptrdiff_t margin);
COURANT_INTERNAL bool courant_next_row(courant_engine *engine, ptrdiff_t margin);

/* How far the present row is from the first, in a field that covers the grid. */
COURANT_INLINE ptrdiff_t courant_row_offset(const courant_engine *engine) {
  return engine->row[1] * engine->pitch[1] + engine->row[2] * engine->pitch[2];
}

/* Where a point of the row is in a field that covers the grid or the tile; a scratch field's strip
 * starts at 0. */
COURANT_INTERNAL double *courant_at(const courant_engine *engine, int field, ptrdiff_t point);

/* Sets x, y and z; those of axes that the grid lacks are 0. */
COURANT_INTERNAL void courant_place_of(const courant_engine *engine, const ptrdiff_t *at,
                                       courant_place *place);

/* sides.c: an axis with the rules that a field obeys. Those rules applied to it among first <= i <
 * end, at its own time; or to any values of the whole grid, at time t. Both return whether all that
 * they set is finite. */
COURANT_INTERNAL courant_axis courant_axis_of(const courant_engine *engine, int field, int along);
COURANT_INTERNAL bool courant_apply_rules(const courant_engine *engine, int field, ptrdiff_t first,
                                          ptrdiff_t end);
COURANT_INTERNAL bool courant_apply_sides(const courant_engine *engine, int field, double *origin,
                                          ptrdiff_t margin, double t);

/* The first field with this role and slot, or -1. */
COURANT_INTERNAL int courant_find_field(const courant_kernel *kernel, courant_field_role role,
                                        int slot);

/* The first stage of a kind, or NULL. */
COURANT_INTERNAL const courant_stage *courant_find_stage(const courant_kernel *kernel,
                                                         courant_stage_kind kind);
COURANT_INTERNAL bool courant_has_phase(const courant_kernel *kernel, courant_phase phase);

/* Its accesses that write, which run to the end of all of them. */
COURANT_INTERNAL const courant_access *courant_outputs(const courant_stage *stage);

/* Whether a stage, which may be NULL, reads any field. */
COURANT_INTERNAL bool courant_stage_varies(const courant_stage *stage);

/* The most cells to the right of i that it reads. */
COURANT_INTERNAL int courant_stage_reach(const courant_stage *stage);

/* Runs a stage on first <= i < end of the row, and returns what its strip function does. */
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
