#include "library/trials/stability/wave_search.h"

#include <math.h>

enum { REFINED_WAVES = 3, MOST_MOVES = 200 };

/* Rounded coefficients alone may let a wave grow by a hundredth of this. */
static const double LEAST_GROWTH = 1e-10;

/* Scores are no guide below this wave number, where every consistent scheme has a factor near 1. */
static const double LONGEST_WAVE = 1e-3;

typedef double score_t(const amplification_t *amplification, wave_t wave);

typedef struct {
  wave_t wave;
  double score;
} scored_t;

typedef struct {
  const amplification_t *amplification;
  score_t *score;
  scored_t best[REFINED_WAVES]; /* the highest first */
} search_t;

static double length_squared(wave_t wave) {
  return wave.b[0] * wave.b[0] + wave.b[1] * wave.b[1] + wave.b[2] * wave.b[2];
}

static scored_t scored(const search_t *search, wave_t wave) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) wave.b[axis] = remainder(wave.b[axis], 2 * G_PI);
  wave = nearest_known_wave(search->amplification, wave);
  return (scored_t){wave, search->score(search->amplification, wave)};
}

static void consider(search_t *search, wave_t wave) {
  scored_t new = scored(search, wave);
  for (int k = 0; k < REFINED_WAVES && new.score != search->best[k].score; k++) {
    if (!(new.score > search->best[k].score)) continue;
    scored_t displaced = search->best[k];
    search->best[k] = new;
    new = displaced;
  }
}

/* The steps of a lattice from 0 to pi. A system's waves cost far more than a scalar's. */
static int lattice_steps(const amplification_t *amplification) {
  static const int steps[2][AXIS_COUNT] = {{48, 8, 4}, {16, 4, 2}};
  return steps[amplification->size > 2][amplification->dimensions - 1];
}

/* A wave and its opposite fare alike, so the last axis needs only half its range. */
static void scan_lattice(search_t *search, int steps, double spacing) {
  int dimensions = search->amplification->dimensions, first[AXIS_COUNT], last[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    first[axis] = axis + 1 < dimensions ? 1 - steps : 0;
    last[axis] = axis < dimensions ? steps : 0;
  }
  for (int k = first[2]; k <= last[2]; k++)
    for (int j = first[1]; j <= last[1]; j++)
      for (int i = first[0]; i <= last[0]; i++)
        consider(search, (wave_t){{i * spacing, j * spacing, k * spacing}});
}

/* Waves along an axis may be neutral, while those in a narrow wedge beside it grow. */
static void scan_beside_axes(search_t *search) {
  static const double lengths[] = {G_PI / 2, G_PI / 8, G_PI / 64};
  static const double slants[] = {0x1p-3, -0x1p-3, 0x1p-6, -0x1p-6, 0x1p-9, -0x1p-9};
  int dimensions = search->amplification->dimensions;
  for (int pair = 0; pair < dimensions * dimensions; pair++) {
    int along = pair / dimensions, across = pair % dimensions;
    for (size_t k = 0; along != across && k < G_N_ELEMENTS(lengths) * G_N_ELEMENTS(slants); k++) {
      wave_t wave = {{0}};
      wave.b[along] = lengths[k / G_N_ELEMENTS(slants)];
      wave.b[across] = wave.b[along] * slants[k % G_N_ELEMENTS(slants)];
      consider(search, wave);
    }
  }
}

/* A compass search, whose stride halves whenever no move gains. */
static scored_t refine(const search_t *search, scored_t best, double stride, double finest) {
  for (int moves = 0; stride > finest && moves < MOST_MOVES; moves++) {
    double before = best.score;
    for (int k = 0; k < 2 * search->amplification->dimensions; k++) {
      wave_t wave = best.wave;
      wave.b[k / 2] += k % 2 ? -stride : stride;
      scored_t moved = scored(search, wave);
      if (moved.score > best.score) best = moved;
    }
    if (best.score == before) stride /= 2;
  }
  return best;
}

/* A second lattice, of long waves, shows the directions in which those grow. */
static search_t scan_waves(const amplification_t *amplification, score_t *score) {
  search_t search = {amplification, .score = score};
  for (int k = 0; k < REFINED_WAVES; k++) search.best[k].score = -INFINITY;
  int steps = lattice_steps(amplification), long_steps = MIN(steps / 2 + 1, 4);
  scan_lattice(&search, steps, G_PI / steps);
  scan_lattice(&search, long_steps, G_PI / (2 * steps * long_steps));
  scan_beside_axes(&search);
  return search;
}

static double margin_of(const amplification_t *amplification, wave_t wave) {
  return (amplification_growth(amplification, wave) - 1 - LEAST_GROWTH - amplification->error) /
         fmax(length_squared(wave), LONGEST_WAVE * LONGEST_WAVE);
}

fastest_wave_t find_fastest_wave(const amplification_t *amplification) {
  search_t search = scan_waves(amplification, margin_of);
  double stride = G_PI / (2 * lattice_steps(amplification));
  fastest_wave_t fastest = {.margin = -INFINITY};
  for (int k = 0; k < (amplification->size > 2 ? 1 : REFINED_WAVES); k++) {
    scored_t best = refine(&search, search.best[k], stride, stride / 16);
    fastest.margin = fmax(fastest.margin, best.score);
  }
  if (!(fastest.margin > 0)) return fastest;
  /* Some wave seems to grow, so now the fastest is wanted. Where factors meet it may be a mirage,
   * which is why there are several candidates. */
  search_t by_growth = scan_waves(amplification, amplification_growth);
  for (int k = 0; k < 2 * REFINED_WAVES; k++) {
    scored_t start = k < REFINED_WAVES
                         ? by_growth.best[k]
                         : refine(&search, search.best[k - REFINED_WAVES], stride, stride / 16);
    scored_t best = refine(&by_growth, scored(&by_growth, start.wave), stride, stride / 64);
    if (best.score > fastest.growth + amplification->error &&
        best.score > 1 + LEAST_GROWTH + 4 * amplification_doubt(amplification, best.wave))
      fastest = (fastest_wave_t){best.wave, best.score, true, fastest.margin};
  }
  return fastest;
}

/* 0 where two factors meet on the unit circle, and otherwise less. */
static double nearness_of_factors(const amplification_t *amplification, wave_t wave) {
  double complex factors[MOST_MEMBERS];
  double least = INFINITY;
  if (!amplification_factors(amplification, wave, factors)) return -least;
  for (int i = 0; i < amplification->size; i++)
    for (int j = 0; j < i; j++)
      least = fmin(least, cabs(factors[i] - factors[j]) + fabs(1 - cabs(factors[i])));
  return -least;
}

/* The largest entry of the matrix of 2^doublings cycles. */
static double size_of_power(const amplification_t *amplification, wave_t wave, int doublings) {
  small_matrix_t power, copy;
  amplification_matrix(amplification, wave, &power);
  for (int k = 0; k < doublings; k++) {
    copy = power;
    multiply_from_left(&copy, &power);
  }
  double largest = 0;
  for (int i = 0; i < power.size; i++)
    for (int j = 0; j < power.size; j++) largest = fmax(largest, cabs(power.at[i][j]));
  return largest;
}

/* The errors part a double factor by their square root, which bounds the steps that can be
 * believed. Factors that meet do no harm if their waves stay apart, so the powers decide. */
static bool grows_linearly(const amplification_t *amplification, wave_t wave) {
  int doublings = MIN(18, -ilogb(amplification->error) / 2 - 3);
  double late = size_of_power(amplification, wave, doublings),
         ratio = late / size_of_power(amplification, wave, doublings - 3);
  return doublings >= 10 && late > 64 && fabs(ratio - 8) < 0.25;
}

bool find_linear_growth(const amplification_t *amplification, wave_t *wave) {
  if (amplification->size == 1) return false;
  search_t search = scan_waves(amplification, nearness_of_factors);
  for (int k = 0; k < REFINED_WAVES; k++) {
    scored_t best = refine(&search, search.best[k], G_PI / lattice_steps(amplification), 1e-2);
    if (best.score < -0.1) continue;
    *wave = refine(&search, best, 1e-2, 1e-8).wave;
    if (grows_linearly(amplification, *wave)) return true;
  }
  return false;
}

const char *wave_text(arena_t *arena, int dimensions, wave_t wave) {
  GString *text = arena_string(arena);
  double sign = wave.b[0] < 0 ? -1 : 1;
  for (int axis = 0; axis < dimensions; axis++)
    g_string_append_printf(text, "%s%.3g", axis ? ", " : "",
                           fabs(wave.b[axis]) < 1e-6 ? 0 : sign * wave.b[axis] / G_PI);
  return arena_printf(arena, dimensions > 1 ? "b = (%s) pi" : "b = %s pi", text->str);
}

const char *growth_text(arena_t *arena, double growth) {
  return growth < 1 + 1e-5 ? arena_printf(arena, "1 + %.2g", growth - 1)
                           : arena_printf(arena, "%.7g", growth);
}
