/* Looks among seeded random data for a wave that grows, or a variation that rises. */
#include "drivers/trials/trials.h"

#include <complex.h>
#include <math.h>

enum { MOST_CELLS = 64 };
static const double ROUNDING = 1e-10;

static double variation_of(const double *values, int cells) {
  double variation = 0;
  for (int i = 0; i < cells; i++) variation += fabs(values[(i + 1) % cells] - values[i]);
  return variation;
}

static const char *values_text(const bench_t *bench, const double *values, int cells) {
  GString *text = arena_string(bench->subject->library->arena);
  for (int i = 0; i < cells; i++) g_string_append_printf(text, "%s%.6g", i ? ", " : "", values[i]);
  return text->str;
}

/* Leaves the difference of two runs in `values`, and returns its size. */
static double difference(const ring_run_t *rings, double *values) {
  double largest = 0;
  for (int i = 0; i < rings->cells; i++) {
    values[i] = ring_values(&rings[1])[i] - ring_values(&rings[0])[i];
    largest = fmax(largest, fabs(values[i]));
  }
  return largest;
}

/* Over pi. */
static double strongest_wave(const double *values, int cells) {
  double strongest = 0, height = 0;
  for (int k = 0; k <= cells / 2; k++) {
    double complex sum = 0;
    for (int i = 0; i < cells; i++) sum += values[i] * cexp(2 * G_PI * I * k * i / cells);
    if (cabs(sum) > height) strongest = 2.0 * k / cells;
    height = fmax(height, cabs(sum));
  }
  return strongest;
}

/* Against a run from the constant itself, which a scheme may move. If it does not, that run soon
 * stops. */
const char *trial_growth(bench_t *bench, numbers_t numbers) {
  enum { STEPS = 20000, FIRST_STEPS = 8, MOST_GROWTH = 100 };
  const double disturbance = 1e-8;
  const subject_t *subject = bench->subject;
  GRand *random = seeded_random(bench);
  ring_run_t rings[2];
  double values[MOST_CELLS];
  bool runs = true;
  for (int k = 0; k < 2; k++) {
    rings[k] = ring_open(bench, MODEL_LINEAR, MOST_CELLS, 1.0 / 128, numbers);
    if (!rings[k].solver) return NULL;
    for (int i = 0; i < MOST_CELLS; i++)
      values[i] = 1 + k * disturbance * g_rand_double_range(random, -1, 1);
    runs &= ring_start(&rings[k], values);
  }
  bool drifts = program_depends(subject->plain->program, ON_POSITION | ON_TIME | ON_STEP_COUNT);
  for (int steps = 0; steps < STEPS;) {
    int more = 1 + steps / 8;
    steps += more;
    runs = runs && ring_step(&rings[1], more) &&
           ((steps > FIRST_STEPS && !drifts) || ring_step(&rings[0], more));
    drifts |= ring_values(&rings[0])[0] != 1;
    if (!runs)
      return arena_printf(subject->library->arena, "at %s it breaks down by step %d",
                          numbers_text(subject, numbers), steps);
    double growth = difference(rings, values) / disturbance;
    if (growth > MOST_GROWTH)
      return arena_printf(
          subject->library->arena,
          "at %s a small disturbance grows %.3g times by step %d, most in the wave b = %.3g pi",
          numbers_text(subject, numbers), growth, steps, strongest_wave(values, MOST_CELLS));
  }
  return NULL;
}

/* Small whole numbers make the best evidence. Jumps of very different sizes reach every part of a
 * limiter. */
static void fill_roughly(GRand *random, double *values, int cells, bool whole, int levels) {
  double level = 0;
  for (int i = 0; i < cells; i++) {
    double jump = exp2(g_rand_double_range(random, -levels, 0));
    bool rises =
        i < cells / 2 ? g_rand_int_range(random, 0, 8) > 0 : g_rand_int_range(random, 0, 8) == 0;
    level += g_rand_int_range(random, 0, 5) == 0 ? 0 : rises ? jump : -jump;
    values[i] = whole ? g_rand_int_range(random, 0, levels) : round(1e4 * level) / 1e3;
  }
}

static const char *rising_variation(bench_t *bench, const ring_run_t *ring, numbers_t numbers,
                                    const double *values) {
  enum { STEPS = 3 };
  arena_t *arena = bench->subject->library->arena;
  double before = variation_of(values, ring->cells);
  bool runs = ring_start(ring, values);
  for (int step = 1; step <= STEPS; step++) {
    if (!runs || !ring_step(ring, 1))
      return arena_printf(
          arena, "at %s, step %d from the periodic values %s is not finite, or has no solution",
          numbers_text(bench->subject, numbers), step, values_text(bench, values, ring->cells));
    double after = variation_of(ring_values(ring), ring->cells);
    if (after > before + ROUNDING * (1 + before))
      return arena_printf(
          arena,
          "at %s, step %d from the periodic values %s raises the variation from %.12g to %.12g",
          numbers_text(bench->subject, numbers), step, values_text(bench, values, ring->cells),
          before, after);
    before = after;
  }
  return NULL;
}

const char *trial_variation(bench_t *bench, numbers_t numbers) {
  enum { TRIES = 1000 };
  static const struct {
    int cells, levels;
    bool whole;
  } kinds[] = {{8, 2, true},  {8, 4, true},   {8, 9, false},
               {19, 2, true}, {19, 3, false}, {19, 9, false}};
  GRand *random = seeded_random(bench);
  const char *evidence = NULL;
  for (size_t kind = 0; kind < G_N_ELEMENTS(kinds) && !evidence; kind++) {
    ring_run_t ring = ring_open(bench, MODEL_LINEAR, kinds[kind].cells, 1.0 / 128, numbers);
    for (int k = 0; ring.solver && k < TRIES && !evidence; k++) {
      double values[MOST_CELLS];
      fill_roughly(random, values, ring.cells, kinds[kind].whole, kinds[kind].levels);
      evidence = rising_variation(bench, &ring, numbers, values);
    }
  }
  return evidence;
}
