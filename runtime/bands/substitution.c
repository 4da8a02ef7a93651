/* Forward and back substitution with a band's factors. */
#include "runtime/bands/band.h"

/* The rows before the settled ones, those, and the rest. The band has zeros beyond its corners. */
void courant_sweep_tridiagonal(const courant_band *band, courant_sides sides, ptrdiff_t first,
                               ptrdiff_t end, int direction, courant_recur *recur) {
  ptrdiff_t cuts[] = {0, band->first_settled, band->end_settled, band->size};
  for (int part = 1 - direction; part >= 0 && part < 3; part += direction) {
    ptrdiff_t from = cuts[part] > first ? cuts[part] : first,
              to = cuts[part + 1] < end ? cuts[part + 1] : end;
    if (from >= to) continue;
    ptrdiff_t row = direction > 0 ? from : to - 1;
    ptrdiff_t step = part == 1 ? 0 : direction, next_row = step * (3 * (ptrdiff_t)band->half + 1);
    ptrdiff_t stored = part == 0 ? row : part == 1 ? band->first_settled : row - band->left_out;
    const double *diagonal = courant_band_row(band, stored) + stored;
    bool forwards = direction > 0;
    recur(&(courant_recurrence){.values = courant_side_at(sides, row, 0),
                                .rows = to - from,
                                .row_pitch = direction * sides.row_pitch,
                                .lines = sides.count,
                                .line_pitch = sides.side_pitch,
                                .continues = forwards ? from > 0 : to < band->size,
                                .scales = forwards ? band->scales + stored : diagonal,
                                .multipliers = diagonal - direction,
                                .scale_step = forwards ? step : next_row,
                                .multiplier_step = next_row});
  }
}

/* values = scale * values - multiplier * known, on every side. */
static inline void combine(courant_sides sides, ptrdiff_t row, double scale, double multiplier,
                           ptrdiff_t known_row) {
  courant_real *restrict values = courant_side_at(sides, row, 0);
  const courant_real *restrict known = courant_side_at(sides, known_row, 0);
  courant_real s = (courant_real)scale, m = (courant_real)multiplier;
  for (ptrdiff_t k = 0; k < sides.count; k++)
    values[k * sides.side_pitch] =
        s * values[k * sides.side_pitch] - m * known[k * sides.side_pitch];
}

static void scale_sides(courant_sides sides, ptrdiff_t row, double scale) {
  for (ptrdiff_t side = 0; side < sides.count; side++)
    *courant_side_at(sides, row, side) *= (courant_real)scale;
}

static void exchange_rows(courant_sides sides, ptrdiff_t row, ptrdiff_t other) {
  for (ptrdiff_t side = 0; other != row && side < sides.count; side++) {
    courant_real kept = *courant_side_at(sides, row, side);
    *courant_side_at(sides, row, side) = *courant_side_at(sides, other, side);
    *courant_side_at(sides, other, side) = kept;
  }
}

/* Scales a row, and takes from it the multiples of those up to `reach` rows away, the nearest
 * last. */
static inline void settle_row(const courant_band *band, courant_sides sides, ptrdiff_t row,
                              double scale, ptrdiff_t reach) {
  if (reach == 0) scale_sides(sides, row, scale);
  for (ptrdiff_t k = reach; k != 0; k += k > 0 ? -1 : 1)
    combine(sides, row, k == reach ? scale : 1, courant_band_row(band, row)[row + k], row + k);
}

static void sweep_with_exchanges(const courant_band *band, courant_sides sides) {
  for (ptrdiff_t row = 0; row < band->size; row++) scale_sides(sides, row, band->scales[row]);
  for (ptrdiff_t k = 0; k < band->size; k++) {
    exchange_rows(sides, k, k + (ptrdiff_t)band->exchanges[k]);
    for (ptrdiff_t row = k + 1; row <= k + band->below && row < band->size; row++)
      combine(sides, row, 1, courant_band_row(band, row)[k], k);
  }
}

static inline void sweep_all(const courant_band *band, courant_sides sides) {
  if (band->exchanged) sweep_with_exchanges(band, sides);
  for (ptrdiff_t row = 0; !band->exchanged && row < band->size; row++)
    settle_row(band, sides, row, band->scales[row], row < band->below ? -row : -band->below);
  for (ptrdiff_t row = band->size - 1, after = 0; row >= 0; row--, after++)
    settle_row(band, sides, row, courant_band_row(band, row)[row],
               after < band->above ? after : band->above);
}

void courant_band_solve(const courant_band *band, courant_sides sides, courant_recur *recur) {
  if (courant_is_tridiagonal(band)) {
    courant_sweep_tridiagonal(band, sides, 0, band->size, 1, recur);
    courant_sweep_tridiagonal(band, sides, 0, band->size, -1, recur);
  } else if (sides.count > 1) {
    sweep_all(band, sides);
  } else {
    sweep_all(band,
              (courant_sides){sides.values, sides.row_pitch, 1, 1}); /* compiled for just one */
  }
}
