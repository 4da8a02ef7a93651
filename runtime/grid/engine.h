/* Where a kernel's fields are, and how one stage is run over a box, a cache-sized strip at a time.
 * Each thread has an engine. Nothing here or in the files that build on it allocates. */
#ifndef COURANT_RUNTIME_GRID_ENGINE_H
#define COURANT_RUNTIME_GRID_ENGINE_H

#include "runtime/bands/band.h"
#include "runtime/grid/layout.h"
#include "runtime/grid/threads.h"
#include "runtime/interface/boundary_stage.h"

typedef struct {
  courant_band band;
  double dt;            /* of the step for which it holds factors; 0 if it holds none */
  bool has_mixed_signs; /* on the diagonal of some line's matrix; only an iteration looks */
} courant_factors;

/* The largest values in a state. */
typedef struct {
  double speed, diffusivity;
} courant_measures;

/* What gives a field its ghosts on one side, and what holds its end node. Either may be NULL. */
typedef struct {
  const courant_boundary_stage *ghost, *node;
} courant_side_stages;

typedef struct courant_engine {
  const courant_kernel *kernel;
  courant_axis axes[COURANT_AXES];
  courant_layout layout;
  struct courant_engine *helpers; /* the other threads' */
  courant_lock *boundary_lock;    /* with helpers: held while a boundary's function runs */
  courant_scalars scalars;
  char *all_constants;     /* a set for each step that a tile takes at a time */
  const double *constants; /* the present step's */
  int state_count;         /* unknowns and carried fields */
  int state_fields[COURANT_MOST_STATES], next_fields[COURANT_MOST_STATES];
  const courant_stage *admissible, *plain_stage; /* or NULL */
  bool diffuses;                                 /* the equation has a diffusivity */
  /* For each unknown and then for its gradient, on the left and the right of each axis. */
  courant_side_stages side_stages[2][COURANT_MOST_UNKNOWNS][COURANT_AXES][2];
  bool borrows_levels; /* they are the caller's, so a next level may have no room for ghosts */
  courant_array arrays[COURANT_MOST_FIELDS];

  /* What follows is the thread's own, as are the arrays of tiles, lines and strips. */
  courant_array tile_levels[2][COURANT_MOST_STATES]; /* between the steps of a tile */
  bool has_steps_ahead;                              /* on this tile, after the present one */
  courant_real *buffers;
  courant_real *padded; /* a buffer for each field, for a row shorter than a vector */
  courant_factors factors[COURANT_MOST_BANDS]; /* of each residual stage, in order */
  courant_real *mismatch, *correction;         /* of the band solve that is under way */
  double largest;                              /* of a measure, in the tiles that it has finished */
  const courant_stage *failed_stage;           /* NULL if a failure was outside any */
  ptrdiff_t failed_at[COURANT_AXES];           /* may be a ghost */
} courant_engine;

/* Takes what the engine and its helpers need from `memory`. If that only counts, the engine cannot
 * be used. It borrows `params`. */
COURANT_INTERNAL void courant_engine_init(courant_engine *engine, const courant_kernel *kernel,
                                          const double *params, const courant_axis *axis,
                                          const courant_layout *layout, courant_memory *memory);
COURANT_INTERNAL bool courant_params_are_valid(const courant_kernel *kernel, const double *params);

/* courant_engine_init does this, unless the kernel has given fields, which must be bound first. */
COURANT_INTERNAL void courant_compute_fixed_fields(courant_engine *engine);

/* Works out the constants of one of the steps that are to be taken at a time, from the scalars; or
 * turns to those. */
COURANT_INTERNAL void courant_prepare_step(courant_engine *engine, int step, double t, double dt);
COURANT_INTERNAL void courant_turn_to_step(courant_engine *engine, int step);

/* The constant at this byte. */
COURANT_INLINE double courant_constant(const courant_engine *engine, size_t offset) {
  return engine->constants[offset / sizeof(double)];
}

/* Makes these arrays the state that the stages read. */
COURANT_INTERNAL void courant_bind_state(courant_engine *engine, const courant_array *levels);

/* Sets x, y and z; those of axes that the grid lacks are 0. */
COURANT_INTERNAL void courant_place_of(const courant_engine *engine, const ptrdiff_t *at,
                                       courant_place *place);

/* Runs a stage on a box, and returns the largest result of its strip function. */
COURANT_INTERNAL double courant_sweep(courant_engine *engine, const courant_stage *stage,
                                      const courant_box *box);

/* Does `count` jobs on the engine's threads. If any fails, the first such is done again on the
 * engine itself, which is so left as it was at the failure. */
typedef courant_status courant_job(courant_engine *engine, const void *context, ptrdiff_t number);
COURANT_INTERNAL courant_status courant_share(courant_engine *engine, courant_job *job,
                                              const void *context, ptrdiff_t count);

/* Notes where a failure was, and returns `status`. */
COURANT_INTERNAL courant_status courant_fail(courant_engine *engine, courant_status status,
                                             const courant_stage *stage, const ptrdiff_t *at);

/* Fails at a value that is not finite: the nearest to the grid, since a ghost may only have copied
 * it. */
COURANT_INTERNAL courant_status courant_verify_finite(courant_engine *engine,
                                                      const courant_stage *stage,
                                                      const courant_array *array,
                                                      const courant_box *box);

#endif
