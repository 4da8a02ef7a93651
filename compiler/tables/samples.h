/* The numbers of one column in, as a reader found them; out, a table whose places rise and that
 * covers the domain. */
#ifndef COURANT_TABLES_SAMPLES_H
#define COURANT_TABLES_SAMPLES_H

#include "compiler/tables/table.h"

/* Scattered samples have a place for each value. Others are a grid of this shape with x running
 * fastest, which has a place for each line along an axis; or none, to stand for the run's grid. */
typedef struct samples {
  bool is_scattered;
  ptrdiff_t count, shape[AXIS_COUNT];
  const double *values; /* NaN where a grid has no data */
  const double *places[AXIS_COUNT];
  double rounding[AXIS_COUNT]; /* the relative error that the format gives a grid's places */
} samples_t;

/* NULL after an error. */
const courant_table *table_of_samples(const table_file_t *file, samples_t samples);

/* Where point k of a grid, counted with x running fastest, lies in an array with these strides. */
static inline ptrdiff_t strided_offset(ptrdiff_t k, int dimensions, const ptrdiff_t *shape,
                                       const ptrdiff_t *strides) {
  ptrdiff_t offset = 0;
  for (int axis = 0; axis < dimensions; k /= shape[axis++])
    offset += k % shape[axis] * strides[axis];
  return offset;
}

/* Numbers that lie `stride` apart in memory, such as a column of a matrix. */
typedef struct {
  const double *first;
  ptrdiff_t count, stride;
} series_t;

static inline double series_at(series_t series, ptrdiff_t k) {
  return series.first[k * series.stride];
}

double *series_copy(arena_t *arena, series_t series);

bool has_repeat(series_t series); /* of a number right after itself */

/* Whether it rises or falls throughout, but for jumps: a number may come twice, but not thrice. */
bool is_in_order(series_t series);

/* Whether a series that is in order reaches to within one of its gaps of both ends of the axis. If
 * it `spans` the axis, it is also not much longer. */
bool covers_axis(series_t series, const courant_axis *axis);
bool spans_axis(series_t series, const courant_axis *axis);

/* Whether it is in order and covers the domain, if the request has one. */
bool could_be_x(const table_request_t *request, series_t series);

/* Whether these are the grid's own points, to within a relative error. */
bool is_grid_axis(series_t series, const courant_axis *axis, double rounding);

/* Its different numbers, rising. None may be NaN. */
series_t distinct_numbers(arena_t *arena, series_t series);

#endif
