#include "runtime/band.h"

#include "runtime/scalar.h"

#include <float.h>
#include <string.h>

/* Rows are scaled to 1. In a folded ring the coupling between its halves dies away below this, and
 * would otherwise end as subnormal numbers, which are a hundred times slower. */
static const double NEGLIGIBLE_ENTRY = 1e-140;

/* Rounding errors add up along the band; beyond this length they are taken not to. */
static const double LONGEST_ACCUMULATION = 1e5;

static ptrdiff_t clipped(const courant_band *band, ptrdiff_t index) {
  return index < 0 ? 0 : index < band->size ? index : band->size - 1;
}

void courant_band_clear(courant_band *band, ptrdiff_t first_row, ptrdiff_t rows) {
  ptrdiff_t width = 3 * band->half + 1;
  memset(band->entries + first_row * width, 0, (size_t)(rows * width) * sizeof(double));
}

/* Also finds the diagonals in use, and leaves each column's largest entry in `exchanges`. */
static courant_status scale_row(courant_band *band, ptrdiff_t row) {
  double *entries = courant_band_row(band, row), largest = 0;
  ptrdiff_t first = clipped(band, row - band->half), last = clipped(band, row + band->half);
  for (ptrdiff_t column = first; column <= last; column++)
    largest = scalar_max(largest, fabs(entries[column]));
  if (!isfinite(largest)) return COURANT_NOT_FINITE;
  if (largest < DBL_MIN) return COURANT_SINGULAR;
  band->scales[row] = 1 / largest;
  for (ptrdiff_t column = first; column <= last; column++) {
    if (entries[column] == 0) continue;
    entries[column] *= band->scales[row];
    band->exchanges[column] = scalar_max(band->exchanges[column], fabs(entries[column]));
    if (row - column > band->below) band->below = (int)(row - column);
    if (column - row > band->above) band->above = (int)(column - row);
  }
  return COURANT_OK;
}

static void bring_up_pivot(courant_band *band, ptrdiff_t k, ptrdiff_t last_row,
                           ptrdiff_t last_column) {
  ptrdiff_t best = k;
  for (ptrdiff_t row = k + 1; row <= last_row; row++)
    if (fabs(courant_band_row(band, row)[k]) > fabs(courant_band_row(band, best)[k])) best = row;
  band->exchanges[k] = (double)(best - k);
  if (best == k) return;
  band->exchanged = true;
  double *upper = courant_band_row(band, k), *lower = courant_band_row(band, best);
  for (ptrdiff_t column = k; column <= last_column; column++) {
    double kept = upper[column];
    upper[column] = lower[column];
    lower[column] = kept;
  }
}

/* Leaves the multipliers below the diagonal, the pivot's inverse on it, and the row over its pivot
 * above. */
static void eliminate(courant_band *band, ptrdiff_t k, ptrdiff_t last_row, ptrdiff_t last_column) {
  double *pivot_row = courant_band_row(band, k), inverse = 1 / pivot_row[k];
  pivot_row[k] = inverse;
  for (ptrdiff_t column = k + 1; column <= last_column; column++)
    pivot_row[column] =
        fabs(pivot_row[column]) < NEGLIGIBLE_ENTRY ? 0 : pivot_row[column] * inverse;
  for (ptrdiff_t row = k + 1; row <= last_row; row++) {
    double *entries = courant_band_row(band, row);
    double leading = fabs(entries[k]) < NEGLIGIBLE_ENTRY ? 0 : entries[k];
    for (ptrdiff_t column = k + 1; column <= last_column; column++)
      entries[column] -= leading * pivot_row[column];
    entries[k] = leading * inverse;
  }
}

courant_status courant_band_factor(courant_band *band, ptrdiff_t *row) {
  band->below = band->above = 0;
  band->exchanged = false;
  memset(band->exchanges, 0, (size_t)band->size * sizeof(double));
  for (*row = 0; *row < band->size; ++*row) {
    courant_status status = scale_row(band, *row);
    if (status != COURANT_OK) return status;
  }
  bool pivots = band->below > 0 && band->above > 0;
  double noise = 4 * DBL_EPSILON * (pivots ? fmin((double)band->size, LONGEST_ACCUMULATION) : 1);
  for (ptrdiff_t k = 0; k < band->size; k++) {
    ptrdiff_t last_row = clipped(band, k + band->below),
              widest = clipped(band, k + band->above + band->below);
    double column_size = band->exchanges[k];
    if (pivots) bring_up_pivot(band, k, last_row, widest);
    *row = k;
    if (!(fabs(courant_band_row(band, k)[k]) > noise * column_size)) return COURANT_SINGULAR;
    eliminate(band, k, last_row, band->exchanged ? widest : clipped(band, k + band->above));
  }
  if (band->exchanged) band->above += band->below;
  return COURANT_OK;
}

static void sweep_forward(const courant_band *band, double *values) {
  if (band->below == 1 && !band->exchanged) {
    double known = values[0] *= band->scales[0];
    for (ptrdiff_t row = 1; row < band->size; row++)
      values[row] = known =
          values[row] * band->scales[row] - courant_band_row(band, row)[row - 1] * known;
    return;
  }
  for (ptrdiff_t row = 0; row < band->size; row++) values[row] *= band->scales[row];
  for (ptrdiff_t k = 0; band->below > 0 && k < band->size; k++) {
    ptrdiff_t pivot = band->exchanged ? k + (ptrdiff_t)band->exchanges[k] : k,
              last = clipped(band, k + band->below);
    double known = values[pivot];
    values[pivot] = values[k];
    values[k] = known;
    for (ptrdiff_t row = k + 1; row <= last; row++)
      values[row] -= courant_band_row(band, row)[k] * known;
  }
}

/* The value that was found last is kept at hand, since every row waits for it. */
static void sweep_back(const courant_band *band, double *values) {
  double nearest = 0;
  for (ptrdiff_t row = band->size - 1; row >= 0; row--) {
    const double *entries = courant_band_row(band, row);
    ptrdiff_t last = clipped(band, row + band->above);
    double rest = values[row] * entries[row];
    for (ptrdiff_t column = last; column > row + 1; column--)
      rest -= entries[column] * values[column];
    values[row] = nearest = last > row ? rest - entries[row + 1] * nearest : rest;
  }
}

void courant_band_solve(const courant_band *band, double *values) {
  sweep_forward(band, values);
  sweep_back(band, values);
}

static void subtract_multiple(double *restrict values, double factor, const double *restrict known,
                              ptrdiff_t count) {
  for (ptrdiff_t k = 0; k < count; k++) values[k] -= factor * known[k];
}

static void scale_all(double *values, double factor, ptrdiff_t count) {
  for (ptrdiff_t k = 0; k < count; k++) values[k] *= factor;
}

void courant_band_solve_lines(const courant_band *band, double *values, ptrdiff_t stride,
                              ptrdiff_t count) {
  for (ptrdiff_t row = 0; row < band->size; row++)
    scale_all(values + row * stride, band->scales[row], count);
  for (ptrdiff_t k = 0; band->below > 0 && k < band->size; k++) {
    double *known = values + k * stride,
           *pivot = known + (band->exchanged ? (ptrdiff_t)band->exchanges[k] : 0) * stride;
    for (ptrdiff_t line = 0; pivot != known && line < count; line++) {
      double lower = pivot[line];
      pivot[line] = known[line];
      known[line] = lower;
    }
    for (ptrdiff_t row = k + 1; row <= clipped(band, k + band->below); row++)
      subtract_multiple(values + row * stride, courant_band_row(band, row)[k], known, count);
  }
  for (ptrdiff_t row = band->size - 1; row >= 0; row--) {
    const double *entries = courant_band_row(band, row);
    scale_all(values + row * stride, entries[row], count);
    for (ptrdiff_t column = clipped(band, row + band->above); column > row; column--)
      subtract_multiple(values + row * stride, entries[column], values + column * stride, count);
  }
}
