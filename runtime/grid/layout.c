#include "runtime/grid/layout.h"

#include "runtime/boundaries/layers.h"
#include "runtime/grid/threads.h"

#ifdef COURANT_SANITIZER_FLAGS
#include <sanitizer/asan_interface.h>
#endif

/* What a core can count on of its second-level cache. */
enum { CACHE_BYTES = 720 << 10, PAGE_BYTES = 4096 };

/* Moving a value through memory, or through that cache, takes as long as this many additions. */
enum { MEMORY_COST = 100, CACHE_COST = 16 };

/* A thread is worth waking for this many additions, which take some tenths of a millisecond. */
static const double THREAD_WORK = 8e6;

bool courant_grid_is_valid(const courant_kernel *kernel, const courant_axis *axis) {
  double cells = 1;
  for (int along = 0; along < kernel->dimensions; along++) {
    if (!axis || !courant_axis_is_valid(&axis[along]) ||
        (axis[along].positions && (kernel->dimensions > 1 || kernel->needs_equal_cells)))
      return false;
    if (!courant_knows_rule(kernel, along, axis[along].left.rule) ||
        !courant_knows_rule(kernel, along, axis[along].right.rule))
      return false;
    cells *= (double)(axis[along].cells + (along > 0 ? 2 * kernel->ghosts : 0));
  }
  return cells <= (double)COURANT_MOST_CELLS;
}

/* Whether a patch that is cut from a grid across this axis takes the step that the grid would. It
 * does not know the points of a stretched grid beyond its sides, or the top speed there. A step
 * with a band solve computes no inner stage beyond a side, so it must read none there. */
static bool can_be_cut(const courant_kernel *kernel, const courant_axis *axis, int along) {
  const courant_stage *speed = courant_find_stage(kernel, COURANT_STAGE_SPEED);
  if (axis->positions || (kernel->needs_top_speed && speed && speed->read_count > 0)) return false;
  COURANT_FOR_STAGES (stage, kernel) {
    if (stage->system && stage->system->along == along) return false;
    const courant_field *result = &kernel->fields[stage->accesses[stage->read_count].field];
    if (stage->covers_grid && result->rules != COURANT_NO_RULES &&
        stage->before[along] + stage->after[along] > 0)
      return false;
  }
  return true;
}

ptrdiff_t courant_most_ranks(const courant_kernel *kernel, const courant_axis *axis) {
  if (courant_find_stage(kernel, COURANT_STAGE_RESIDUAL)) return 1;
  return courant_most(1, courant_points(&axis[kernel->dimensions - 1]) / (kernel->ghosts + 1));
}

courant_box courant_slab(const courant_box *grid, int dimensions, int rank, int ranks) {
  ptrdiff_t points = grid->end[dimensions - 1], each = points / ranks, rest = points % ranks;
  return courant_slice(*grid, dimensions - 1, rank * each + courant_least(rank, rest),
                       (rank + 1) * each + courant_least(rank + 1, rest));
}

static ptrdiff_t pieces(ptrdiff_t whole, ptrdiff_t piece) { return (whole + piece - 1) / piece; }
static ptrdiff_t in_lines(ptrdiff_t values) { return pieces(values, COURANT_LINE) * COURANT_LINE; }

static bool is_cached(const courant_kernel *kernel, const courant_box *part) {
  ptrdiff_t levels = 2 * (ptrdiff_t)courant_count_fields(kernel, COURANT_FIELD_STATE);
  return levels * courant_volume(part) <= CACHE_BYTES / (ptrdiff_t)sizeof(courant_real);
}

/* A line is cut to stay in the first-level cache, unless its arithmetic hides the second. In more
 * dimensions, rows stay long enough for the prefetcher, and numerous beside the halo's. */
static void shape_tile(const courant_kernel *kernel, const courant_box *part, ptrdiff_t *tile) {
  enum { SHORTEST_ROW = 128, LONGEST_ROW = 256, LONGEST_LINE = 4096 };
  if (kernel->dimensions == 1) {
    tile[0] = courant_most(kernel->strip, courant_least(8 * (ptrdiff_t)kernel->cost, LONGEST_LINE));
    return;
  }
  int arrays = 0;
  while (courant_find_field(kernel, COURANT_FIELD_TILE, arrays) >= 0) arrays++;
  arrays += 2 * courant_count_fields(kernel, COURANT_FIELD_STATE);
  ptrdiff_t points = CACHE_BYTES * 2 / 3 / (ptrdiff_t)sizeof(courant_real) / arrays;
  ptrdiff_t least = (kernel->dimensions == 2 ? 24 : 12) * (ptrdiff_t)kernel->ghosts;
  tile[0] = kernel->dimensions == 2 ? LONGEST_ROW : SHORTEST_ROW;
  while (tile[0] > SHORTEST_ROW && points / tile[0] < 2 * least) tile[0] /= 2;
  if (courant_width(part, 0) < 3 * tile[0] / 2) tile[0] = courant_width(part, 0);
  if (is_cached(kernel, part)) points *= 2; /* no tile then holds levels of its own */
  double rows = (double)points / (double)tile[0];
  for (int along = 1; along < kernel->dimensions; along++)
    tile[along] = courant_most(least, (ptrdiff_t)(kernel->dimensions == 2 ? rows : sqrt(rows)));
}

/* Each further step on a tile saves traffic, and widens the halo that is computed twice. This is
 * the depth at which their sum is least. */
static int best_depth(const courant_kernel *kernel, const courant_box *part,
                      const courant_layout *layout) {
  double states = courant_count_fields(kernel, COURANT_FIELD_STATE), halo_share = 0;
  double traffic = states * (!is_cached(kernel, part)  ? MEMORY_COST
                             : kernel->dimensions == 1 ? CACHE_COST
                                                       : 0);
  for (int along = 0; along < kernel->dimensions; along++)
    halo_share += (double)kernel->ghosts /
                  (double)courant_least(layout->tile[along], courant_width(part, along));
  if (kernel->dimensions == 1 && layout->tile[0] >= layout->grid.end[0]) return 1;
  double depth = fmin(sqrt(traffic / (kernel->cost * halo_share)), 0.2 / halo_share);
  return (int)fmin(fmax(depth, 1), COURANT_MOST_DEPTH);
}

/* All ranks must take the same steps at a time, so this goes by the thinnest slab. */
static void choose_tiles(const courant_kernel *kernel, courant_layout_options options, int ranks,
                         courant_layout *layout) {
  int last = kernel->dimensions - 1;
  courant_box thinnest = courant_slab(&layout->grid, kernel->dimensions, ranks - 1, ranks);
  for (int along = 0; along < COURANT_AXES; along++)
    layout->tile[along] = courant_most(1, options.tile);
  if (options.tile == 0) shape_tile(kernel, &thinnest, layout->tile);
  ptrdiff_t depth =
      options.tile ? courant_most(1, options.depth) : best_depth(kernel, &thinnest, layout);
  depth = courant_least(depth, options.depth ? options.depth : depth);
  if (ranks > 1)
    depth = courant_least(depth, (courant_width(&thinnest, last) - 1) / kernel->ghosts);
  /* A tile would have to hand on two levels, or to see the whole grid. */
  if (courant_has_phase(kernel, COURANT_PHASE_FIRST_STEP) ||
      courant_find_stage(kernel, COURANT_STAGE_RESIDUAL))
    depth = 1;
  layout->depth = (int)courant_least(depth, COURANT_MOST_DEPTH);
  if (options.tile == 0 && last == 0 && layout->tile[0] < layout->grid.end[0])
    layout->tile[0] = (layout->tile[0] - 2 * depth * kernel->ghosts) / COURANT_LINE * COURANT_LINE;

  for (int along = 0; along < COURANT_AXES; along++) {
    ptrdiff_t points = courant_width(&layout->part, along);
    ptrdiff_t even = pieces(points, pieces(points, courant_least(layout->tile[along], points)));
    layout->tile[along] = along == 0 && options.tile == 0 ? in_lines(even) : even;
    layout->tile_counts[along] = pieces(points, layout->tile[along]);
  }
}

bool courant_lay_out(const courant_kernel *kernel, const courant_axis *axis,
                     courant_layout_options options, courant_layout *layout) {
  int ranks = options.team ? options.team->size : 1;
  if (!courant_grid_is_valid(kernel, axis) || ranks > courant_most_ranks(kernel, axis))
    return false;
  for (int along = 0; along < kernel->dimensions; along++)
    if (courant_has_host_side(&axis[along]) &&
        !(options.may_be_patch && can_be_cut(kernel, &axis[along], along)))
      return false;
  *layout = (courant_layout){.grid.end = {1, 1, 1}, .team = ranks > 1 ? options.team : NULL};
  for (int along = 0; along < kernel->dimensions; along++)
    layout->grid.end[along] = courant_points(&axis[along]);
  layout->part =
      courant_slab(&layout->grid, kernel->dimensions, options.team ? options.team->rank : 0, ranks);
  choose_tiles(kernel, options, ranks, layout);
  layout->walled = layout->grid;
  for (int along = 0; along < kernel->dimensions; along++) {
    bool ring = courant_is_periodic(&axis[along]),
         cut = ranks > 1 && along == kernel->dimensions - 1;
    layout->margin[along] = (ptrdiff_t)kernel->ghosts * (ring || cut ? layout->depth : 1);
    if (ring || axis[along].left.rule == COURANT_HOST)
      layout->walled.first[along] = -PTRDIFF_MAX / 2;
    if (ring || axis[along].right.rule == COURANT_HOST) layout->walled.end[along] = PTRDIFF_MAX / 2;
  }
  double work = (double)courant_volume(&layout->part) * kernel->cost * layout->depth;
  double threads = options.tile == 0 ? work / THREAD_WORK : INFINITY;
  /* Even to ask starts the threading library, which a small run can do without. */
  if (threads >= 2)
    threads = fmin(threads, options.threads ? options.threads : courant_threads_at_hand());
  layout->threads =
      COURANT_HAS_THREADS ? (int)fmax(1, fmin(threads, (double)courant_tile_count(layout))) : 1;
  return true;
}

ptrdiff_t courant_tile_count(const courant_layout *layout) {
  return layout->tile_counts[0] * layout->tile_counts[1] * layout->tile_counts[2];
}

courant_box courant_tile(const courant_layout *layout, ptrdiff_t number) {
  courant_box tile = layout->part;
  for (int along = 0; along < COURANT_AXES; along++) {
    ptrdiff_t count = layout->tile_counts[along], rest = number < count ? 0 : number / count;
    tile.first[along] += (number - rest * count) * layout->tile[along];
    tile.end[along] = courant_least(tile.end[along], tile.first[along] + layout->tile[along]);
    number = rest;
  }
  return tile;
}

courant_box courant_stored_box(const courant_layout *layout) {
  courant_box box = layout->part;
  for (int along = 0; along < COURANT_AXES; along++) {
    box.first[along] -= layout->margin[along];
    box.end[along] += layout->margin[along];
  }
  return box;
}

courant_memory courant_memory_in(void *block) {
  return (courant_memory){block, COURANT_LINE_BYTES - (uintptr_t)block % COURANT_LINE_BYTES};
}

void *courant_take(courant_memory *memory, size_t bytes) {
  char *taken = memory->start ? memory->start + memory->used : NULL;
  memory->used += (bytes + COURANT_LINE_BYTES - 1) / COURANT_LINE_BYTES * COURANT_LINE_BYTES;
#ifdef COURANT_SANITIZER_FLAGS
  /* All arrays are parts of one allocation, so without a guard an overrun would pass unseen. */
  memory->used += COURANT_LINE_BYTES;
  if (taken)
    ASAN_POISON_MEMORY_REGION(taken + bytes,
                              (size_t)(memory->start + memory->used - taken) - bytes);
#endif
  return taken;
}

/* Rows or arrays a whole number of pages apart would meet in the cache's sets, and their loads
 * would wait for each other's stores. So rows are an odd number of lines, and arrays end
 * mid-page. */
courant_array courant_take_array(courant_memory *memory, const courant_box *box, ptrdiff_t lead) {
  ptrdiff_t row = (in_lines(lead) + in_lines(courant_width(box, 0))) | COURANT_LINE;
  courant_array array = {.pitch = {1, row, row * courant_width(box, 1)}};
  size_t bytes = (size_t)(array.pitch[2] * courant_width(box, 2)) * sizeof(courant_real);
  array.length = array.pitch[2] * courant_width(box, 2) - in_lines(lead);
  if (bytes > PAGE_BYTES) bytes += (PAGE_BYTES / 2 + 2 * COURANT_LINE_BYTES - bytes) % PAGE_BYTES;
  array.values = courant_take(memory, bytes);
  if (array.values) array.values += in_lines(lead);
  courant_anchor(&array, box->first);
  return array;
}

courant_array courant_take_grid(courant_memory *memory, const courant_layout *layout) {
  courant_box box = courant_stored_box(layout);
  box.first[0] = layout->part.first[0];
  return courant_take_array(memory, &box, layout->margin[0]);
}
