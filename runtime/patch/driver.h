/* Runs a kernel's stages on a host's patch. `emit --kernel-only` prints the parts of this file that
 * a kernel uses, after its stages and its sizes (compiler/cpu/patch/source.c).
 *
 * The patch is cut into tiles that fit the cache, and all stages run on one tile before the next.
 * A host's array is used in place if x is contiguous in it and the patch is at least a vector wide.
 * Otherwise each tile of it is copied through the workspace. */
#ifndef COURANT_RUNTIME_PATCH_DRIVER_H
#define COURANT_RUNTIME_PATCH_DRIVER_H

#include "runtime/interface/environment.h"
#include "runtime/interface/patch.h"
#include "runtime/interface/strip.h"
#include "runtime/interface/subnormals.h"
#include "runtime/vectors/vector.h"

typedef struct {
  courant_real *data;
  ptrdiff_t stride[3];
} courant_view;
#define COURANT_VIEW(a)                                                                            \
  {                                                                                                \
    (courant_real *)(a).data, { (a).stride[0], (a).stride[1], (a).stride[2] }                      \
  }

/* The points from `first` up to `end`. In a margin, `end` counts from the end of a tile. */
typedef struct {
  ptrdiff_t first[3], end[3];
} courant_region;

/* A routine's array. A ROW is one that is the same along y and z. A WIDE_OUTPUT is computed on more
 * than its margin. Each has a slot in the workspace, which a host's array needs only for a copy. */
enum { INPUT, OUTPUT, WIDE_OUTPUT, TEMPORARY, ROW };
typedef struct {
  int role, slot;
  courant_region margin;
} courant_storage;

/* A field of a stage is an array, some rows away. The stage's inputs come before its outputs. */
typedef struct {
  int field, array, y, z;
} courant_link;
typedef struct {
  courant_strip_function *run;
  const courant_link *links;
  int inputs, link_count;
  courant_region margin;
} courant_task;

typedef struct {
  const courant_patch *patch;
  struct constants constants;
  ptrdiff_t at[3], size[3];
  courant_view views[ARRAYS]; /* each points at the tile's first point */
  courant_real *buffers;
  double largest; /* of a measure, on the tiles so far */
} courant_work;

typedef struct {
  courant_status (*run)(courant_work *tile);
  const courant_storage *storage; /* the host's arrays come first */
  int given, array_count;
  bool inverts; /* its result is one over the largest value of its measure */
} courant_routine;

COURANT_INLINE courant_real *courant_point(courant_view a, ptrdiff_t i, ptrdiff_t j, ptrdiff_t k) {
  return a.data + (i * a.stride[0] + j * a.stride[1] + k * a.stride[2]);
}

COURANT_INLINE courant_region courant_around(const courant_work *tile, courant_region margin) {
  for (int axis = 0; axis < 3; axis++) margin.end[axis] += tile->size[axis];
  return margin;
}

COURANT_INLINE void courant_copy(courant_view to, courant_view from, courant_region box) {
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++)
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j++)
      for (ptrdiff_t i = box.first[0]; i < box.end[0]; i++)
        *courant_point(to, i, j, k) = *courant_point(from, i, j, k);
}

/* Runs a stage on a box, and gives the largest of its results. */
static double courant_run_box(courant_work *tile, const courant_task *task, courant_region box) {
  courant_real *fields[FIELDS];
  ptrdiff_t pitches[FIELDS], n = box.end[0] - box.first[0], rows = box.end[1] - box.first[1];
  courant_strip strip = {fields, pitches, tile->buffers, n, rows, false};
  if (n < LANES) strip.n = LANES, strip.rows = 1;
  double largest = 0;
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++) {
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j += strip.rows) {
      for (const courant_link *link = task->links; link < task->links + task->link_count; link++) {
        courant_view view = tile->views[link->array];
        fields[link->field] = courant_point(view, box.first[0], j + link->y, k + link->z);
        pitches[link->field] = view.stride[1];
      }
      double result = task->run(&tile->constants, &strip);
      if (n >= LANES) largest = scalar_max(largest, result);
      /* A short row runs on into padding, so its result is found again from its own cells. */
      for (int out = task->inputs; n < LANES && out < task->link_count; out++)
        for (const courant_real *row = fields[task->links[out].field], *v = row; v < row + n; v++)
          largest = scalar_max(largest, *v * 0 + (out + 1 == task->link_count ? *v : 0));
    }
  }
  return largest;
}

COURANT_INLINE double courant_run_stage(courant_work *tile, const courant_task *task) {
  return courant_run_box(tile, task, courant_around(tile, task->margin));
}

/* Repeats a step of Newton's method on a row until its last output is zero. Each output is the next
 * iterate of the array that `feeds` has for it. */
static courant_status courant_iterate_row(courant_work *tile, const courant_task *task,
                                          const int *feeds, courant_region row) {
  enum { MOST_ITERATIONS = 200 };
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double misfit = courant_run_box(tile, task, row);
    if (!isfinite(misfit)) return COURANT_SINGULAR;
    for (int out = task->inputs; out < task->link_count; out++)
      courant_copy(tile->views[feeds[out - task->inputs]], tile->views[task->links[out].array],
                   row);
    if (misfit == 0) return COURANT_OK;
  }
  return COURANT_NO_CONVERGENCE;
}

static courant_status courant_iterate(courant_work *tile, const courant_task *task,
                                      const int *feeds) {
  courant_region box = courant_around(tile, task->margin);
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++) {
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j++) {
      courant_region row = {{box.first[0], j, k}, {box.end[0], j + 1, k + 1}};
      courant_status status = courant_iterate_row(tile, task, feeds, row);
      if (status != COURANT_OK) return status;
    }
  }
  return COURANT_OK;
}

COURANT_INLINE double courant_coordinate(const courant_patch *patch, int axis, ptrdiff_t point) {
#ifdef COURANT_STRETCHED
  if (patch->positions) return patch->positions[point];
#endif
  double cells_before = (double)(patch->first[axis] + point) + (patch->nodes ? 0 : 0.5);
  return patch->lower[axis] + cells_before * patch->spacing[axis];
}

/* From a point to the next. */
COURANT_INLINE double courant_distance(const courant_patch *patch, ptrdiff_t point) {
  const double *x = patch->positions;
  return x ? x[point + 1] - x[point] : patch->spacing[0];
}

/* Gives n values of a function of the place, from the point `at` of the patch on. */
typedef void courant_place_function(const struct constants *k, const courant_patch *patch,
                                    const ptrdiff_t *at, ptrdiff_t n, courant_real *values);

static void courant_fill(courant_work *tile, const courant_storage *storage, int array,
                         courant_place_function *give) {
  courant_region box = courant_around(tile, storage[array].margin);
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++) {
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j++) {
      const ptrdiff_t at[] = {tile->at[0] + box.first[0], tile->at[1] + j, tile->at[2] + k};
      give(&tile->constants, tile->patch, at, box.end[0] - box.first[0],
           courant_point(tile->views[array], box.first[0], j, k));
      if (storage[array].role == ROW) return;
    }
  }
}

/* The last tile along an axis takes a small remainder too, so none is narrower than a vector. */
COURANT_INLINE ptrdiff_t courant_tile_size(ptrdiff_t remaining, int axis) {
  return remaining <= TILE[axis] * 3 / 2 ? remaining : TILE[axis];
}

/* Gives the strides in a slot of the workspace, and then its length. Rows are an odd number of
 * cache lines, and so are slots, which keeps them from meeting in the sets of the cache. */
static void courant_shape_slot(const courant_patch *patch, ptrdiff_t *stride) {
  stride[0] = 1;
  for (int axis = 0; axis < 3; axis++) {
    ptrdiff_t most = TILE[axis] * 3 / 2, cells = axis < DIMENSIONS ? patch->cells[axis] : 1;
    ptrdiff_t length = (cells < most ? cells : most) + (axis < DIMENSIONS ? 2 * GHOSTS : 0);
    stride[axis + 1] = axis > 0 ? stride[axis] * length : (length + LEAD + 2 * LINE) / LINE * LINE;
    stride[axis + 1] |= LINE;
  }
}

static size_t courant_doubles_needed(const courant_patch *patch) {
  ptrdiff_t stride[4];
  for (int axis = 0; axis < DIMENSIONS; axis++)
    if (!patch || patch->cells[axis] < 1) return 0;
  courant_shape_slot(patch, stride);
  return (size_t)(LINE + BUFFERS * STRIDE + SLOTS * stride[3]) * sizeof(courant_real) / 8;
}

static bool courant_accepts(const courant_routine *routine, const courant_patch *patch,
                            const courant_scalars *in, const courant_view *given) {
  volatile double infinite = INFINITY; /* a compiler may have been told that nothing is */
  bool valid = isnan(infinite - infinite) && isfinite(in->t) && isfinite(in->dt) && in->dt > 0 &&
               isfinite(in->top_speed) && in->top_speed >= 0 && in->n >= 0;
  for (int k = 0; k < PARAMS; k++) valid &= isfinite(in->params[k]) != 0;
  for (int axis = 0; axis < DIMENSIONS; axis++)
    valid &= patch->cells[axis] > 0 && patch->spacing[axis] > 0 &&
             isfinite(patch->lower[axis] + patch->spacing[axis]);
  for (int k = 0; k < routine->given; k++) {
    valid &= given[k].data != NULL;
    if (routine->storage[k].role == INPUT) continue;
    for (int other = 0; other < k; other++) valid &= given[other].data != given[k].data;
    for (int axis = 0; axis < DIMENSIONS; axis++)
      valid &=
          given[k].stride[axis] || patch->cells[axis] + routine->storage[k].margin.end[axis] < 2;
  }
#ifdef COURANT_STRETCHED
  for (ptrdiff_t i = -GHOSTS; valid && patch->positions && i + 1 < patch->cells[0] + GHOSTS; i++)
    valid = courant_distance(patch, i) > 0 && isfinite(courant_distance(patch, i));
#else
  valid &= !patch->positions; /* the scheme assumes equal cells */
#endif
#ifdef COURANT_TABLES
  for (int axis = 0; valid && axis < DIMENSIONS; axis++)
    valid =
        tables_cover(axis, courant_coordinate(patch, axis, 0),
                     courant_coordinate(patch, axis, patch->cells[axis] - 1), patch->spacing[axis]);
#endif
  return valid;
}

static courant_status courant_run_tile(const courant_routine *routine, courant_work *tile,
                                       const courant_view *given, const ptrdiff_t *stride) {
  courant_view host[ARRAYS];
  courant_real *slots = tile->buffers + BUFFERS * STRIDE;
  for (int k = 0; k < routine->array_count; k++) {
    const courant_storage *array = &routine->storage[k];
    const ptrdiff_t across = array->role != ROW; /* a row has no strides along y and z */
    courant_view own = {slots + array->slot * stride[3],
                        {1, across * stride[1], across * stride[2]}};
    own.data = courant_point(own, LEAD - array->margin.first[0], DIMENSIONS > 1 ? GHOSTS : 0,
                             DIMENSIONS > 2 ? GHOSTS : 0);
    tile->views[k] = host[k] = own;
    if (k >= routine->given) continue;
    host[k] = given[k];
    host[k].data = courant_point(given[k], tile->at[0], tile->at[1], tile->at[2]);
    if (host[k].stride[0] == 1 && tile->size[0] >= LANES && array->role != WIDE_OUTPUT)
      tile->views[k] = host[k];
    else if (array->role == INPUT)
      courant_copy(own, host[k], courant_around(tile, array->margin));
  }
  courant_status status = routine->run(tile);
  for (int k = 0; k < routine->given; k++)
    if (routine->storage[k].role != INPUT && tile->views[k].data != host[k].data)
      courant_copy(host[k], tile->views[k], courant_around(tile, routine->storage[k].margin));
  return status;
}

static courant_status courant_run_patch(const courant_routine *routine, const courant_patch *patch,
                                        courant_scalars *in, const courant_view *given,
                                        double *workspace, double *result) {
  if (!patch || !workspace || !courant_accepts(routine, patch, in, given))
    return COURANT_BAD_ARGUMENT;
  courant_work tile;
  ptrdiff_t stride[4], cells[] = {1, 1, 1}, *at = tile.at;
  double *spacing[] = {&in->dx, &in->dy, &in->dz};
  for (int axis = 0; axis < DIMENSIONS; axis++)
    cells[axis] = patch->cells[axis], *spacing[axis] = patch->spacing[axis];
  prepare_run(in, &tile.constants);
  prepare_step(in, &tile.constants);
  courant_shape_slot(patch, stride);
  if (cells[0] < LANES) memset(workspace, 0, courant_doubles_needed(patch) * sizeof *workspace);
  tile.buffers = (courant_real *)workspace + -(uintptr_t)workspace % 64 / sizeof(courant_real);
  tile.patch = patch, tile.largest = 0;
  courant_status status = COURANT_OK;
  for (at[2] = 0; at[2] < cells[2] && status == COURANT_OK; at[2] += tile.size[2])
    for (at[1] = 0; at[1] < cells[1] && status == COURANT_OK; at[1] += tile.size[1])
      for (at[0] = 0; at[0] < cells[0] && status == COURANT_OK; at[0] += tile.size[0]) {
        for (int axis = 0; axis < 3; axis++)
          tile.size[axis] = courant_tile_size(cells[axis] - at[axis], axis);
        status = courant_run_tile(routine, &tile, given, stride);
      }
  if (result) *result = routine->inverts ? 1 / fabs(tile.largest) : tile.largest;
  return status;
}

/* Sets the kernel's own floating-point environment for the length of a call. The volatile pointer
 * keeps the compiler from moving any arithmetic out of it. */
static courant_status courant_call(const courant_routine *routine, const courant_patch *patch,
                                   courant_scalars *in, const courant_view *given,
                                   double *workspace, double *result) {
  courant_status (*volatile run)(const courant_routine *, const courant_patch *, courant_scalars *,
                                 const courant_view *, double *, double *) = courant_run_patch;
  courant_environment environment;
  courant_hold_environment(&environment);
  courant_flush_subnormals();
  courant_status status = run(routine, patch, in, given, workspace, result);
  courant_set_environment(&environment);
  return status;
}

#endif
