/* Runs a kernel's stages on a host's patch. `emit --kernel-only` prints the parts of this file that
 * a kernel uses, after its stages and its sizes (compiler/cpu/patch/source.c).
 *
 * The patch is cut into tiles that fit the cache, and all stages run on one tile before the next.
 * A host's array is used in place where vectors can load from it. Otherwise each tile of it is
 * copied through the workspace. */
#ifndef COURANT_RUNTIME_PATCH_DRIVER_H
#define COURANT_RUNTIME_PATCH_DRIVER_H

#include "runtime/interface/patch.h"
#include "runtime/interface/strip.h"
#include "runtime/vectors/vector.h"

#include <fenv.h>
#include <stdint.h>

typedef struct {
  courant_real *data;
  const ptrdiff_t *stride;
} courant_view;

/* The points from `first` up to `end`. In a margin, `end` counts from the end of a tile. */
typedef struct {
  ptrdiff_t first[3], end[3];
} courant_region;

/* An array of a routine. A ROW is the same along y and z. A WIDE_OUTPUT is computed on more than
 * its margin. Each has a slot in the workspace, which a host's array needs only for a copy. */
enum { INPUT, OUTPUT, WIDE_OUTPUT, TEMPORARY, ROW };
typedef struct {
  int role, slot;
  courant_region margin;
} courant_storage;

/* Each field of a stage is an array, some rows away. Its inputs come before its outputs. */
typedef struct {
  int field, array, y, z;
} courant_link;
typedef struct {
  courant_strip_function *run;
  const courant_link *links;
  int inputs, link_count;
  courant_region margin;
} courant_task;

/* The tile that is being computed. Each view points at its first point. */
typedef struct {
  struct constants constants;
  ptrdiff_t at[3], size[3];
  courant_view views[ARRAYS];
  bool is_skipped[ARRAYS]; /* no stage gives this output in this step */
  courant_real *buffers;
} courant_work;

/* A host's call of a routine. The first `given_count` arrays are the host's. */
typedef struct courant_call {
  courant_status (*on_tile)(struct courant_call *call, courant_work *tile);
  const courant_storage *storage;
  int array_count, given_count;
  const courant_view *given;
  const courant_patch *patch;
  courant_scalars scalars;
  double *workspace, largest, *result; /* the last two are a measure's */
} courant_call;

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

/* Runs a stage on a tile and its margin, and gives NaN or the largest of its results. */
static double courant_run_stage(courant_work *tile, const courant_task *task) {
  const courant_region box = courant_around(tile, task->margin);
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

/* Takes a measure on a tile. The result so far is its largest value, or one over that. */
static courant_status courant_measure_tile(courant_call *call, courant_work *tile,
                                           const courant_task *task, bool inverts) {
  call->largest = scalar_max(call->largest, courant_run_stage(tile, task));
  *call->result = inverts ? 1 / fabs(call->largest) : call->largest;
  return isnan(call->largest) ? COURANT_NOT_FINITE : COURANT_OK;
}

/* Repeats a step of Newton's method until its last output is zero. Each output is the next iterate
 * of the array that `feeds` has for it. */
static courant_status courant_iterate_row(courant_work *tile, const courant_task *row,
                                          const int *feeds) {
  enum { MOST_ITERATIONS = 200 };
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double misfit = courant_run_stage(tile, row);
    if (isnan(misfit)) return COURANT_SINGULAR;
    for (int out = row->inputs; out < row->link_count; out++)
      courant_copy(tile->views[feeds[out - row->inputs]], tile->views[row->links[out].array],
                   courant_around(tile, row->margin));
    if (misfit == 0) return COURANT_OK;
  }
  return COURANT_NO_CONVERGENCE;
}

/* Rows are iterated one by one, so that a hard cell does not hold up the whole tile. */
static courant_status courant_iterate(courant_work *tile, const courant_task *task,
                                      const int *feeds) {
  const courant_region box = courant_around(tile, task->margin);
  courant_task row = *task;
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++) {
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j++) {
      row.margin.first[1] = j, row.margin.end[1] = j + 1 - tile->size[1];
      row.margin.first[2] = k, row.margin.end[2] = k + 1 - tile->size[2];
      courant_status status = courant_iterate_row(tile, &row, feeds);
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

static void courant_fill(const courant_call *call, courant_work *tile, int array,
                         courant_place_function *give) {
  const courant_region box = courant_around(tile, call->storage[array].margin);
  for (ptrdiff_t k = box.first[2]; k < box.end[2]; k++) {
    for (ptrdiff_t j = box.first[1]; j < box.end[1]; j++) {
      const ptrdiff_t at[] = {tile->at[0] + box.first[0], tile->at[1] + j, tile->at[2] + k};
      give(&tile->constants, call->patch, at, box.end[0] - box.first[0],
           courant_point(tile->views[array], box.first[0], j, k));
      if (call->storage[array].role == ROW) return;
    }
  }
}

/* Gives the doubles in the workspace, and the strides in a slot and between slots. Rows and slots
 * are an odd number of cache lines long, which keeps them from meeting in the cache's sets. */
static size_t courant_lay_out_slots(const courant_patch *patch, ptrdiff_t *stride) {
  for (int axis = 0; axis < DIMENSIONS; axis++) {
    if (!patch || patch->cells[axis] < 1) return 0;
    ptrdiff_t cells = patch->cells[axis], most = TILE[axis] * 3 / 2;
    ptrdiff_t length = (cells < most ? cells : most) + GHOSTS + GHOSTS;
    length = axis > 0 ? stride[axis] * length : (LEAD + length + LINE + LINE) / LINE * LINE;
    stride[axis + 1 < DIMENSIONS ? axis + 1 : 3] = length | LINE;
  }
  return (size_t)(SLOTS * stride[3] + (LINE + BUFFERS * STRIDE)) * sizeof(courant_real) / 8;
}

/* Zero times a number is NaN unless that is finite. GCC's isfinite can miss NaN under -Ofast. */
static bool courant_accepts(const courant_call *call) {
  const courant_patch *patch = call->patch;
  const courant_scalars *in = &call->scalars;
  volatile double infinite = INFINITY; /* a compiler may have been told that nothing is */
  double zero = 0 * in->t + 0 * in->dt + 0 * in->top_speed;
  bool valid = isnan(0 * infinite) && in->dt > 0 && in->top_speed >= 0 && in->n >= 0;
  for (int k = 0; k < PARAMS; k++) zero += 0 * in->params[k];
  for (int axis = 0; axis < DIMENSIONS; axis++)
    valid &= patch->spacing[axis] > 0, zero += 0 * (patch->lower[axis] + patch->spacing[axis]);
  for (int k = 0; k < call->given_count; k++) {
    const courant_view *array = &call->given[k];
    valid &= array->data != NULL;
    if (call->storage[k].role == INPUT) continue;
    for (int other = 0; other < k; other++) valid &= call->given[other].data != array->data;
    for (int axis = 0; axis < DIMENSIONS; axis++)
      valid &= array->stride[axis] || patch->cells[axis] + call->storage[k].margin.end[axis] < 2;
  }
#ifdef COURANT_STRETCHED
  for (ptrdiff_t i = -GHOSTS; valid && patch->positions && i + 1 < patch->cells[0] + GHOSTS; i++)
    valid = courant_distance(patch, i) > 0, zero += 0 * courant_distance(patch, i);
#else
  valid &= !patch->positions; /* the scheme assumes equal cells */
#endif
#ifdef COURANT_TABLES
  for (int axis = 0; valid && axis < DIMENSIONS; axis++)
    valid =
        tables_cover(axis, courant_coordinate(patch, axis, 0),
                     courant_coordinate(patch, axis, patch->cells[axis] - 1), patch->spacing[axis]);
#endif
  return valid && !isnan(zero) && call->workspace;
}

/* A host's array is copied unless x is contiguous in it and the tile is at least a vector wide. */
static courant_status courant_run_tile(courant_call *call, courant_work *tile,
                                       const ptrdiff_t *stride) {
  static const ptrdiff_t along_row[] = {1, 0, 0};
  courant_view host[ARRAYS];
  for (int k = 0; k < call->array_count; k++) {
    const courant_storage *array = &call->storage[k];
    courant_view own = {tile->buffers + (ptrdiff_t)BUFFERS * STRIDE + array->slot * stride[3],
                        array->role == ROW ? along_row : stride};
    own.data = courant_point(own, LEAD - array->margin.first[0], GHOSTS, GHOSTS);
    tile->views[k] = host[k] = own, tile->is_skipped[k] = false;
    if (k >= call->given_count) continue;
    host[k] = call->given[k];
    host[k].data = courant_point(host[k], tile->at[0], tile->at[1], tile->at[2]);
    if (host[k].stride[0] == 1 && tile->size[0] >= LANES && array->role != WIDE_OUTPUT)
      tile->views[k] = host[k];
    else if (array->role == INPUT)
      courant_copy(own, host[k], courant_around(tile, array->margin));
  }
  courant_status status = call->on_tile(call, tile);
  for (int k = 0; k < call->given_count; k++)
    if (call->storage[k].role != INPUT && !tile->is_skipped[k] &&
        tile->views[k].data != host[k].data)
      courant_copy(host[k], tile->views[k], courant_around(tile, call->storage[k].margin));
  return status;
}

/* The last tile along an axis takes a small remainder too, so none is narrower than a vector. */
static courant_status courant_run_patch(courant_call *call) {
  ptrdiff_t stride[] = {1, 0, 0, 0}, cells[] = {1, 1, 1};
  size_t doubles = courant_lay_out_slots(call->patch, stride);
  if (doubles == 0 || !courant_accepts(call)) return COURANT_BAD_ARGUMENT;
  double *spacing[] = {&call->scalars.dx, &call->scalars.dy, &call->scalars.dz};
  for (int axis = 0; axis < DIMENSIONS; axis++)
    cells[axis] = call->patch->cells[axis], *spacing[axis] = call->patch->spacing[axis];
  if (cells[0] < LANES) memset(call->workspace, 0, doubles * sizeof(double));
  courant_work tile;
  prepare_constants(&call->scalars, &tile.constants);
  tile.buffers = (courant_real *)(call->workspace + -(uintptr_t)call->workspace % 64 / 8);
  for (tile.at[2] = 0; tile.at[2] < cells[2]; tile.at[2] += tile.size[2])
    for (tile.at[1] = 0; tile.at[1] < cells[1]; tile.at[1] += tile.size[1])
      for (tile.at[0] = 0; tile.at[0] < cells[0]; tile.at[0] += tile.size[0]) {
        for (int axis = 0; axis < 3; axis++) {
          ptrdiff_t remaining = cells[axis] - tile.at[axis];
          tile.size[axis] = remaining <= TILE[axis] * 3 / 2 ? remaining : TILE[axis];
        }
        courant_status status = courant_run_tile(call, &tile, stride);
        if (status != COURANT_OK) return status;
      }
  return COURANT_OK;
}

/* A kernel computes both branches of a choice, so it runs without traps. It rounds to nearest and
 * takes subnormal numbers as zero. The volatile pointer keeps all arithmetic inside that setting.
 */
static courant_status courant_serve(courant_call *call) {
  courant_status (*volatile run)(courant_call *) = courant_run_patch;
#if defined(__GNUC__) && defined(__x86_64__) && defined(__SSE2_MATH__)
  const unsigned environment = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr(0x9FC0);
  courant_status status = run(call);
  __builtin_ia32_ldmxcsr(environment);
#else
  fenv_t environment;
  fegetenv(&environment);
  fesetenv(FE_DFL_ENV);
#if defined(__GNUC__) && defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)1 << 24));
#endif
  courant_status status = run(call);
  fesetenv(&environment);
#endif
  return status;
}

#endif
