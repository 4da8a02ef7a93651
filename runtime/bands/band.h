/* Band matrices: Gaussian elimination with partial pivoting, in time and memory linear in the size.
 *
 * It pays only for what the matrix holds. A triangular one is solved by one sweep, and one that
 * needs no exchange of rows keeps its band. Blocks are a wider band, and so is a ring once it is
 * folded. */
#ifndef COURANT_RUNTIME_BANDS_BAND_H
#define COURANT_RUNTIME_BANDS_BAND_H

#include "runtime/interface/courant.h"
#include "runtime/interface/kernel.h"

typedef struct {
  ptrdiff_t size;
  int half;          /* no entry is further than this from the diagonal */
  int below, above;  /* the diagonals that the factors use */
  bool exchanged;    /* whether any rows were */
  double *entries;   /* by rows, with room for what exchanges fill in */
  double *scales;    /* of the rows */
  double *exchanges; /* how far below each row its pivot was */
  /* A matrix of equal rows soon has equal factors, and a sweep need then read only one such row. */
  ptrdiff_t first_settled, end_settled;
  ptrdiff_t left_out; /* settled rows that are not stored */
} courant_band;

/* Right-hand sides, next to one another. */
typedef struct {
  courant_real *values;
  ptrdiff_t row_pitch, side_pitch, count;
} courant_sides;

COURANT_INLINE courant_real *courant_side_at(courant_sides sides, ptrdiff_t row, ptrdiff_t side) {
  return sides.values + row * sides.row_pitch + side * sides.side_pitch;
}

/* The doubles that a band needs, and a band in such memory. */
COURANT_INLINE size_t courant_band_size(ptrdiff_t size, int half) {
  return (size_t)size * (3 * (size_t)half + 3);
}
COURANT_INLINE courant_band courant_band_in(double *memory, ptrdiff_t size, int half) {
  return (courant_band){size, half, .entries = memory + 2 * size, .scales = memory,
                        .exchanges = memory + size};
}

/* A row, to be indexed by column. */
COURANT_INLINE double *courant_band_row(const courant_band *band, ptrdiff_t row) {
  return band->entries + row * 3 * band->half + band->half;
}

/* Numbers a ring 0, 2, 4, ..., 5, 3, 1, so that neighbours stay near one another across its
 * seam. */
COURANT_INLINE ptrdiff_t courant_fold(ptrdiff_t point, ptrdiff_t points) {
  return 2 * point < points ? 2 * point : 2 * (points - point) - 1;
}
COURANT_INLINE ptrdiff_t courant_unfold(ptrdiff_t place, ptrdiff_t points) {
  return place % 2 == 0 ? place / 2 : points - (place + 1) / 2;
}

#ifndef COURANT_WITHOUT_BANDS

COURANT_INTERNAL void courant_band_clear(courant_band *band, ptrdiff_t first_row, ptrdiff_t rows);

/* Replaces the matrix by its factors. If it is singular or not finite, `*row` is where. */
COURANT_INTERNAL courant_status courant_band_factor(courant_band *band, ptrdiff_t *row);

/* substitution.c: replaces right-hand sides by the solutions. */
COURANT_INTERNAL void courant_band_solve(const courant_band *band, courant_sides sides,
                                         courant_recur *recur);

COURANT_INLINE bool courant_is_tridiagonal(const courant_band *band) {
  return band->half > 0 && band->below <= 1 && band->above <= 1 && !band->exchanged;
}

/* For such a band, a part of that: the rows first <= row < end, forwards (1) or backwards (-1). */
COURANT_INTERNAL void courant_sweep_tridiagonal(const courant_band *band, courant_sides sides,
                                                ptrdiff_t first, ptrdiff_t end, int direction,
                                                courant_recur *recur);

#endif
#endif
