/* How a grid is cut up: into a slab for each rank, and each slab into tiles that stay in the cache
 * for several steps. No choice made here changes a bit of the result. */
#ifndef COURANT_RUNTIME_GRID_LAYOUT_H
#define COURANT_RUNTIME_GRID_LAYOUT_H

#include "runtime/grid/box.h"
#include "runtime/grid/grid.h"
#include "runtime/ranks/team.h"

enum { COURANT_MOST_DEPTH = 64, COURANT_LINE_BYTES = 64 };
enum { COURANT_LINE = COURANT_LINE_BYTES / sizeof(courant_real) };

/* Zeros leave the choice to the runtime. */
typedef struct {
  int threads;    /* at most */
  int depth;      /* the most steps that a tile takes at a time */
  ptrdiff_t tile; /* points along each axis. With it, `threads` and `depth` are taken as given */
  const courant_team *team;
  bool may_be_patch; /* the caller fills the state's ghosts, so a side may be COURANT_HOST */
} courant_layout_options;

typedef struct {
  courant_box grid, part;         /* all points, and this rank's */
  courant_box walled;             /* the grid, but endless beyond periodic and host sides */
  ptrdiff_t margin[COURANT_AXES]; /* the ghosts that are stored on each side of the part */
  ptrdiff_t tile[COURANT_AXES], tile_counts[COURANT_AXES];
  int depth, threads;
  const courant_team *team; /* NULL for a single process */
} courant_layout;

/* Here `axis` points at one for each of the kernel's dimensions. */
COURANT_INTERNAL bool courant_grid_is_valid(const courant_kernel *kernel, const courant_axis *axis);

/* The grid is cut across its last axis, into slabs that are thicker than the stencil reaches. A
 * band solve cannot be cut. */
COURANT_INTERNAL ptrdiff_t courant_most_ranks(const courant_kernel *kernel,
                                              const courant_axis *axis);
COURANT_INTERNAL courant_box courant_slab(const courant_box *grid, int dimensions, int rank,
                                          int ranks);

/* False for a bad grid, or too many ranks. */
COURANT_INTERNAL bool courant_lay_out(const courant_kernel *kernel, const courant_axis *axis,
                                      courant_layout_options options, courant_layout *layout);

COURANT_INTERNAL ptrdiff_t courant_tile_count(const courant_layout *layout);
COURANT_INTERNAL courant_box courant_tile(const courant_layout *layout, ptrdiff_t number);

/* The part with its margins. */
COURANT_INTERNAL courant_box courant_stored_box(const courant_layout *layout);

/* Hands out whole cache lines of one block. Without a block it only adds up their size. */
typedef struct {
  char *start;
  size_t used;
} courant_memory;

COURANT_INTERNAL courant_memory courant_memory_in(void *block);
COURANT_INTERNAL void *courant_take(courant_memory *memory, size_t bytes);

/* An array over a box, with room for this many more points before each row. The rows start on cache
 * lines. */
COURANT_INTERNAL courant_array courant_take_array(courant_memory *memory, const courant_box *box,
                                                  ptrdiff_t lead);

/* One over the part and its margins. */
COURANT_INTERNAL courant_array courant_take_grid(courant_memory *memory,
                                                 const courant_layout *layout);

#endif
