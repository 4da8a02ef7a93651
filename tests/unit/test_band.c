/* The band solver against LAPACK's dense one, on seeded random systems from one unknown up. */
#include "runtime/bands/band.h"
#include "runtime/bands/recurrence.h"
#include "tests/unit/fixture.h"
#include "tests/unit/oracle.h"

enum { MOST_POINTS = 40, MOST_BLOCK = 3, MOST_REACH = 3 };

typedef struct {
  int points, block, below, above;
  bool ring;
  double dominance; /* added to the diagonal; NaN makes the diagonal zero */
} shape_t;

static int place_of(shape_t shape, int index) {
  int point = index / shape.block;
  return (int)(shape.ring ? courant_fold(point, shape.points) : point) * shape.block +
         index % shape.block;
}

static void fill(fixture_t *fixture, shape_t shape, courant_band *band, double *dense) {
  int size = shape.points * shape.block;
  for (int row = 0; row < size; row++) {
    for (int k = -shape.below * shape.block; k < (shape.above + 1) * shape.block; k++) {
      int column = row - row % shape.block + k;
      if (!shape.ring && (column < 0 || column >= size)) continue;
      double value = fixture_random(fixture, -1, 1);
      if (column == row) value = isnan(shape.dominance) ? 0 : value + shape.dominance;
      column = (column % size + size) % size;
      dense[column * size + row] += value;
      courant_band_row(band, place_of(shape, row))[place_of(shape, column)] += value;
    }
  }
}

static double largest_size(const double *values, int count) {
  double largest = 0;
  for (int k = 0; k < count; k++) largest = fmax(largest, fabs(values[k]));
  return largest;
}

/* Two stable solvers differ by a few roundings times the condition number, for which LAPACK's
 * inverse stands in. Returns whether the matrix was regular enough to compare. */
static bool agrees_with_lapack(fixture_t *fixture, shape_t shape) {
  arena_t *arena = arena_create();
  int size = shape.points * shape.block, sides = size + 1, info = 0,
      reach = MAX(shape.below, shape.above);
  int half = shape.block * ((shape.ring ? 2 : 1) * reach + 1) - 1;
  courant_band band =
      courant_band_in(ARENA_NEW(arena, double, courant_band_size(size, half)), size, half);
  double *dense = ARENA_NEW(arena, double, size *size),
         *theirs = ARENA_NEW(arena, double, size *sides);
  double *ours = ARENA_NEW(arena, double, size);
  fill(fixture, shape, &band, dense);
  for (int row = 0; row < size; row++) {
    theirs[row] = ours[place_of(shape, row)] = fixture_random(fixture, -1, 1);
    theirs[(row + 1) * size + row] = 1;
  }
  dgesv_(&size, &sides, dense, &size, ARENA_NEW(arena, int, size), theirs, &size, &info);
  double condition = size * largest_size(theirs, size * sides);
  bool regular = info == 0 && condition < 1e9;
  if (regular) {
    ptrdiff_t failed_row = 0;
    assert_int_equal(courant_band_factor(&band, &failed_row), COURANT_OK);
    courant_band_solve(&band, (courant_sides){ours, 1, 1, 1}, run_recurrence);
    for (int row = 0; row < size; row++)
      assert_close(ours[place_of(shape, row)], theirs[row],
                   1e-14 * (1 + condition) * largest_size(theirs, size));
  }
  arena_destroy(arena);
  return regular;
}

static void every_shape_agrees_with_lapack(void **state) {
  const double dominances[] = {20, 0, NAN};
  int compared = 0, tried = 0;
  for (int points = 1; points <= MOST_POINTS; points += 1 + points / 8)
    for (int block = 1; block <= MOST_BLOCK; block++)
      for (int below = 0; below <= MOST_REACH; below++)
        for (int above = 0; above <= MOST_REACH; above++)
          for (int variant = 0; variant < 6; variant++, tried++)
            compared += agrees_with_lapack(*state, (shape_t){points, block, below, above,
                                                             variant % 2, dominances[variant / 2]});
  assert_true(compared > tried * 3 / 4);
}

static courant_status factor_ring(fixture_t *fixture, int points, const double weights[3],
                                  courant_band *band) {
  *band =
      courant_band_in(ARENA_NEW(fixture->arena, double, courant_band_size(points, 2)), points, 2);
  for (int i = 0; i < points; i++)
    for (int k = 0; k < 3; k++)
      courant_band_row(
          band, courant_fold(i, points))[courant_fold((i + k - 1 + points) % points, points)] +=
          weights[k];
  ptrdiff_t row = 0;
  return courant_band_factor(band, &row);
}

static void a_singular_matrix_is_refused_even_when_rounding_hides_it(void **state) {
  courant_band band;
  for (int points = 3; points < 200000; points = 3 * points + 1) {
    assert_int_equal(factor_ring(*state, points, (double[]){-0.1, 0.1 + 0.7, -0.7}, &band),
                     COURANT_SINGULAR);
    assert_int_equal(factor_ring(*state, points, (double[]){-1, 2, -1}, &band), COURANT_SINGULAR);
    assert_int_equal(factor_ring(*state, points, (double[]){-1e10, 1 + 2e10, -1e10}, &band),
                     COURANT_OK);
  }
  assert_int_equal(factor_ring(*state, 5, (double[]){1, NAN, 1}, &band), COURANT_NOT_FINITE);
}

static void a_long_ring_leaves_no_subnormal_factors(void **state) {
  enum { POINTS = 100000 };
  courant_band band;
  assert_int_equal(factor_ring(*state, POINTS, (double[]){-10, 21, -10}, &band), COURANT_OK);
  for (int k = 0; k < POINTS * 7; k++)
    assert_int_not_equal(fpclassify(band.entries[k]), FP_SUBNORMAL);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(every_shape_agrees_with_lapack),
                                     TEST(a_singular_matrix_is_refused_even_when_rounding_hides_it),
                                     TEST(a_long_ring_leaves_no_subnormal_factors)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
