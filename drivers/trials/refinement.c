/* Measures an order on two grids. The run is only a few steps long, so that an unstable scheme has
 * an order too, and what a limiter does at the crests stays there. */
#include "drivers/trials/trials.h"

#include <math.h>

enum { FINEST_COARSE_GRID = 640, COARSEST_GRID = 10, FINE_STEPS = 16 };

/* An error counts if it is this many times what rounding could have made of it. */
static const double CLEAR_OF_ROUNDING = 30;

bool has_curved_trial(const subject_t *subject) {
  return subject->has_source || (subject->has_flux && !subject->has_diffusion);
}

/* Without a source, the curved flux carries each value along its characteristic. */
static double solution_at(const ring_run_t *ring, model_t model, double x, double t) {
  if (model != MODEL_CURVED) return model_solution(ring->params, x, t);
  double u = 1, last = 0;
  for (int k = 0; k < 500 && u != last; k++) {
    last = u;
    u = model_solution(ring->params, x - ring->params[MODEL_C] * curved_speed(u) * t, 0);
  }
  return u;
}

/* What the scheme should have in cell i: a value, or by Gauss's rule a mean. */
static double expected_in(const bench_t *bench, const ring_run_t *ring, model_t model, int i,
                          double t) {
  double x = (i + 0.5) / ring->cells, centre = solution_at(ring, model, x, t),
         aside = sqrt(0.15) / ring->cells;
  if (!bench->subject->plain->program->on_averages) return centre;
  return centre + (solution_at(ring, model, x - aside, t) - 2 * centre +
                   solution_at(ring, model, x + aside, t)) *
                      5 / 18;
}

typedef struct {
  double error, rounding; /* NaN if the scheme broke down */
} outcome_t;

/* A second run, from data that differ in their last digits, shows what becomes of rounding. */
static outcome_t run_on(bench_t *bench, const ring_run_t *ring, model_t model, int steps) {
  double values[2 * FINEST_COARSE_GRID], first[2 * FINEST_COARSE_GRID];
  GRand *random = seeded_random(bench);
  for (int pass = 0; pass < 2; pass++) {
    for (int i = 0; i < ring->cells; i++)
      values[i] =
          expected_in(bench, ring, model, i, 0) + pass * g_rand_double_range(random, -2e-15, 2e-15);
    if (!ring_start(ring, values) || !ring_step(ring, steps)) return (outcome_t){NAN, NAN};
    for (int i = 0; i < ring->cells && pass == 0; i++) first[i] = ring_values(ring)[i];
  }
  outcome_t outcome = {0, 5e-16};
  for (int i = 0; i < ring->cells; i++) {
    double x = (i + 0.5) / ring->cells;
    if (fabs(fmod(x, 0.5) - 0.25) < 0.1) continue; /* near a crest */
    outcome.error +=
        fabs(first[i] - expected_in(bench, ring, model, i, steps * ring->dt)) / ring->cells;
    outcome.rounding += fabs(first[i] - ring_values(ring)[i]) / ring->cells;
  }
  return outcome;
}

/* On the finest pair of grids whose errors are more than rounding. */
static measured_order_t order_at(bench_t *bench, model_t model, numbers_t numbers) {
  const subject_t *subject = bench->subject;
  arena_t *arena = subject->library->arena;
  bool diffusive = subject->number == SYMBOL_R;
  int ratio = diffusive ? 4 : 2;
  for (int cells = FINEST_COARSE_GRID; cells >= COARSEST_GRID; cells /= 2) {
    double dt = diffusive ? 2.0 / cells / cells : 0.3 / cells;
    /* With a flux too, dt follows dx, and so r doubles. */
    numbers_t coarse_numbers = {numbers.nu, diffusive ? numbers.r : numbers.r / 2};
    ring_run_t coarse = ring_open(bench, model, cells, dt, coarse_numbers),
               fine = ring_open(bench, model, 2 * cells, dt / ratio, numbers);
    if (bench->failed) break;
    outcome_t before = run_on(bench, &coarse, model, FINE_STEPS / ratio),
              after = run_on(bench, &fine, model, FINE_STEPS);
    if (isnan(before.error + after.error))
      return (measured_order_t){
          0, arena_printf(arena, "on smooth data at %s it breaks down within %d steps",
                          numbers_text(subject, numbers), FINE_STEPS)};
    if (after.error < CLEAR_OF_ROUNDING * after.rounding && after.rounding > 1e-6)
      return (measured_order_t){
          0, arena_printf(arena, "at %s it is so unstable that rounding hides its order",
                          numbers_text(subject, numbers))};
    if (after.error < CLEAR_OF_ROUNDING * after.rounding) continue;
    double order = log2(before.error / after.error);
    return (measured_order_t){
        order,
        arena_printf(
            arena, "at %s the error is %.2e on %d cells and %.2e on %d, which is order %.2f",
            numbers_text(subject, numbers), before.error, cells, after.error, 2 * cells, order)};
  }
  return (measured_order_t){INFINITY, "its errors are those of rounding"};
}

measured_order_t trial_order(bench_t *bench, bool curved) {
  /* With both terms, the last has the small cell Peclet number of a fine grid. */
  static const numbers_t tried[] = {{0.37, 0.19}, {-0.43, 0.11}, {0.03, 0.23}};
  bool has_both = bench->subject->has_flux && bench->subject->has_diffusion;
  model_t model = bench->subject->has_source
                      ? (curved ? MODEL_CURVED_SOURCED : MODEL_LINEAR_SOURCED)
                      : (curved ? MODEL_CURVED : MODEL_LINEAR);
  measured_order_t lowest = {INFINITY, "its errors are those of rounding"};
  for (size_t k = 0; k < (has_both ? G_N_ELEMENTS(tried) : 2); k++) {
    if (!subject_takes_wind(bench->subject, tried[k].nu)) continue;
    measured_order_t here = order_at(bench, model, tried[k]);
    if (here.order < lowest.order) lowest = here;
  }
  return lowest;
}
