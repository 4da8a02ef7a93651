#include "library/formats/blocks.h"

#include <string.h>

/* In values. A block takes its full room in the file, so it holds several records only if they are
 * small. */
enum { LARGEST_BLOCK = 1 << 16, BLOCK_OF_RECORDS = 1 << 11 };

static size_t divided_up(size_t a, size_t b) { return (a + b - 1) / b; }

blocks_t blocks_of(arena_t *arena, const netcdf_module_t *nc, int file,
                   netcdf_variable_t variable) {
  blocks_t blocks = {arena, nc, file, .variable = variable};
  size_t size = 1;
  bool is_cut = false;
  for (int k = variable.rank - 1; k >= 0; k--) {
    size_t length = variable.shape[k];
    blocks.block[k] = is_cut        ? 1
                      : length == 0 ? MAX(1, BLOCK_OF_RECORDS / size)
                                    : divided_up(length, divided_up(length, LARGEST_BLOCK / size));
    is_cut |= blocks.block[k] < length;
    size *= blocks.block[k];
  }
  return blocks;
}

/* The shape of the block at hand, which is smaller at the end of an axis. Returns its size. */
static size_t shape_at_hand(const blocks_t *blocks, size_t *count) {
  size_t size = 1;
  for (int k = 0; k < blocks->variable.rank; k++) {
    size_t length = blocks->variable.shape[k];
    count[k] = length ? MIN(blocks->block[k], length - blocks->start[k]) : blocks->block[k];
    size *= count[k];
  }
  return size;
}

static void make_room(blocks_t *blocks) {
  size_t size = 1;
  for (int k = 0; k < blocks->variable.rank; k++) size *= blocks->block[k];
  if (!blocks->values) blocks->values = ARENA_NEW(blocks->arena, double, size);
}

int blocks_flush(blocks_t *blocks) {
  size_t count[NETCDF_MOST_RANK] = {1}, size = shape_at_hand(blocks, count);
  if (blocks->held == 0) return 0;
  count[0] = count[0] * blocks->held / size;
  int error =
      blocks->nc->write(blocks->file, blocks->variable.id, blocks->start, count, blocks->values);
  blocks->held = 0;
  for (int k = blocks->variable.rank - 1; k >= 0; k--) {
    blocks->start[k] += count[k];
    if (blocks->start[k] != blocks->variable.shape[k]) break;
    blocks->start[k] = 0;
  }
  return error;
}

int blocks_append(blocks_t *blocks, const double *values, size_t n) {
  int error = 0;
  make_room(blocks);
  while (n > 0 && !error) {
    size_t count[NETCDF_MOST_RANK], size = shape_at_hand(blocks, count);
    size_t taken = MIN(n, size - blocks->held);
    memcpy(blocks->values + blocks->held, values, taken * sizeof *values);
    blocks->held += taken;
    values += taken;
    n -= taken;
    if (blocks->held == size) error = blocks_flush(blocks);
  }
  return error;
}

/* Loads the block that holds a point, and finds where the point is in it. */
static bool turn_to(blocks_t *blocks, const size_t *at, size_t *offset) {
  for (int k = 0; k < blocks->variable.rank; k++) {
    size_t start = at[k] - at[k] % blocks->block[k];
    if (at[k] >= blocks->variable.shape[k]) return false;
    if (start != blocks->start[k]) blocks->held = 0;
    blocks->start[k] = start;
  }
  size_t count[NETCDF_MOST_RANK] = {0}, size = shape_at_hand(blocks, count);
  *offset = 0;
  for (int k = 0; k < blocks->variable.rank; k++)
    *offset = *offset * count[k] + at[k] - blocks->start[k];
  if (blocks->held > 0) return true;
  if (blocks->nc->read(blocks->file, blocks->variable.id, blocks->start, count, blocks->values))
    return false;
  for (size_t i = 0; i < size; i++)
    if (blocks->values[i] == NETCDF_UNWRITTEN) return false;
  blocks->held = size;
  return true;
}

bool blocks_read(blocks_t *blocks, const size_t *first, size_t n, double *values) {
  size_t at[NETCDF_MOST_RANK] = {0}, offset = 0;
  int last = blocks->variable.rank - 1;
  memcpy(at, first, (size_t)blocks->variable.rank * sizeof *at);
  make_room(blocks);
  while (n > 0) {
    if (!turn_to(blocks, at, &offset)) return false;
    size_t taken = MIN(n, blocks->held - offset);
    memcpy(values, blocks->values + offset, taken * sizeof *values);
    at[last] += taken;
    values += taken;
    n -= taken;
  }
  return true;
}
