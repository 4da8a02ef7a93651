/* The host's tests of a patch. */
#ifndef COURANT_RUNTIME_DEVICE_PATCHES_H
#define COURANT_RUNTIME_DEVICE_PATCHES_H

#include "runtime/device/dialect.h"
#include "runtime/interface/patch.h"

/* A count of cells must fit an int, and the workspace's size must be far from overflow. */
COURANT_ON_HOST bool courant_patch_fits_device(const courant_patch *patch, int dimensions) {
  double cells = 1;
  for (int axis = 0; patch && axis < dimensions; axis++) {
    if (patch->cells[axis] < 1 || patch->cells[axis] > 1 << 30 || !isfinite(patch->lower[axis]) ||
        !isfinite(patch->spacing[axis]) || (!patch->positions && patch->spacing[axis] <= 0))
      return false;
    cells *= (double)patch->cells[axis];
  }
  return patch && cells <= 1e12;
}

/* Whether its first and last points lie between two places on an axis. */
COURANT_ON_HOST bool courant_patch_lies_within(const courant_patch *patch, int axis, double from,
                                               double to) {
  const ptrdiff_t last = patch->cells[axis] - 1;
  if (patch->positions) return from <= patch->positions[0] && patch->positions[last] <= to;
  const double first = (double)patch->first[axis] + (patch->nodes ? 0 : 0.5);
  return from <= patch->lower[axis] + first * patch->spacing[axis] &&
         patch->lower[axis] + (first + (double)last) * patch->spacing[axis] <= to;
}

#endif
