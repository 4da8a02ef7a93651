/* A function of the place that is given by its values on a grid: linear between the points along
 * each axis, and constant beyond them. A device has no recursion, so the axes are loops. */
#ifndef COURANT_RUNTIME_DEVICE_LOOKUP_H
#define COURANT_RUNTIME_DEVICE_LOOKUP_H

#include "runtime/device/doubles.h"

/* OpenCL C keeps a table outside any function, and CUDA inside one that both sides can call. */
/* clang-format off */
#ifdef COURANT_OPENCL
typedef __constant double *courant_numbers;
#define COURANT_NUMBERS(name) __constant double name##_data[] =
#define COURANT_END_NUMBERS(name) \
  ; COURANT_ANYWHERE courant_numbers name(void) { return name##_data; }
#else
typedef const double *courant_numbers;
#define COURANT_NUMBERS(name) \
  COURANT_ANYWHERE courant_numbers name(void) { static const double data[] =
#define COURANT_END_NUMBERS(name) ; return data; }
#endif
/* clang-format on */

/* Where x is among the rising places of one axis, and the points from `from` to `to` that matter
 * there. A place that comes twice is a jump. */
typedef struct courant_lookup {
  courant_numbers places;
  double x;
  int last, low, from, to;
} courant_lookup;

COURANT_ANYWHERE courant_lookup courant_look_up(courant_numbers places, int count, double x) {
  int low = 0;
  for (int high = count - 1; low < high;) {
    int middle = (low + high + 1) / 2;
    if (places[middle] <= x)
      low = middle;
    else
      high = middle - 1;
  }
  int from = x != places[low] ? low : low > 2 ? low - 2 : 0, to = low + (low + 1 < count);
  courant_lookup at = {places, x, count - 1, low, from, to};
  return at;
}

/* The value or the slope, from the values at those points. At a point, the slope is the mean of
 * those on its two sides; at a jump, so is the value. */
COURANT_ANYWHERE double courant_interpolate(courant_lookup at, bool slope, const double *values) {
  int low = at.low;
  double here = values[low - at.from], after = 0;
  if (low < at.last && at.x >= at.places[low])
    after = (values[low + 1 - at.from] - here) / (at.places[low + 1] - at.places[low]);
  if (low > at.from && at.x == at.places[low - 1]) {
    low--;
    if (!slope) return (values[low - at.from] + here) / 2;
    here = values[low - at.from];
  }
  if (!slope) return here + after * (at.x - at.places[low]);
  if (low == at.from) return after;
  double before = (here - values[low - 1 - at.from]) / (at.x - at.places[low - 1]);
  return low < at.last ? (before + after) / 2 : before;
}

/* `numbers` has the places along x, y and z, and then the values, with x running fastest. `slope`
 * is 1 + the axis of a derivative, or 0 for the value. */
COURANT_ANYWHERE double courant_table_at(courant_numbers numbers, int nx, int ny, int nz, int slope,
                                         double x, double y, double z) {
  const courant_lookup along_x = courant_look_up(numbers, nx, x),
                       along_y = courant_look_up(numbers + nx, ny, y),
                       along_z = courant_look_up(numbers + nx + ny, nz, z);
  double points[4] = {0}, rows[4] = {0}, planes[4] = {0};
  for (int k = along_z.from; k <= along_z.to; k++) {
    for (int j = along_y.from; j <= along_y.to; j++) {
      for (int i = along_x.from; i <= along_x.to; i++)
        points[i - along_x.from] = numbers[nx + ny + nz + i + nx * (j + ny * k)];
      rows[j - along_y.from] = courant_interpolate(along_x, slope == 1, points);
    }
    planes[k - along_z.from] = courant_interpolate(along_y, slope == 2, rows);
  }
  return courant_interpolate(along_z, slope == 3, planes);
}

#endif
