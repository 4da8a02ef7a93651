#include "runtime/bands/band.h"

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

static bool same_factors(const courant_band *band, ptrdiff_t row, ptrdiff_t other) {
  for (ptrdiff_t k = -band->half; k <= band->half; k++)
    if (courant_band_row(band, row)[row + k] != courant_band_row(band, other)[other + k])
      return false;
  return band->scales[row] == band->scales[other];
}

static void find_settled_rows(courant_band *band) {
  ptrdiff_t middle = band->size / 2, first = middle, end = middle + 1;
  while (first > 0 && same_factors(band, first - 1, middle)) first--;
  while (end < band->size && same_factors(band, end, middle)) end++;
  band->first_settled = first;
  band->end_settled = end;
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
  double noise =
      4 * COURANT_EPSILON * (pivots ? fmin((double)band->size, LONGEST_ACCUMULATION) : 1);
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
  find_settled_rows(band);
  return COURANT_OK;
}
