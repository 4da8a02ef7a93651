#include "library/advice/disturbance.h"

#include "library/advice/frozen.h"
#include "library/trials/stability/wave_search.h"

#include <math.h>

/* With z = stiffness dt, a scheme of first order errs by about z^2 in a step. */
double natural_growth(double rate, double stiffness, double dt) {
  double z = stiffness * dt;
  return exp(rate * dt * (1 + fmin(rate * dt, 1))) + fmin(z * z, 0.01);
}

static void try_wave(const amplification_t *amplification, wave_t wave, disturbance_t *worst) {
  double growth = amplification_growth(amplification, wave);
  if (!(growth > worst->growth)) return;
  worst->growth = growth;
  worst->wave = nearest_known_wave(amplification, wave);
}

/* A coarse lattice of waves, and the same shrunk towards the long ones, where an instability often
 * begins. A wave and its opposite grow alike. */
static void glance_at_waves(const amplification_t *amplification, disturbance_t *worst) {
  static const int lattices[AXIS_COUNT] = {24, 4, 2};
  int dimensions = amplification->dimensions, most = lattices[dimensions - 1];
  int rows = dimensions > 1 ? 2 * most : 1, layers = dimensions > 2 ? 2 * most : 1;
  for (int shrinking = 1; shrinking <= 4; shrinking *= 4) {
    double unit = G_PI / most / shrinking;
    for (int k = 0; k < (most + 1) * rows * layers; k++) {
      int row = k / (most + 1) % rows, layer = k / (most + 1) / rows;
      try_wave(amplification,
               (wave_t){{unit * (k % (most + 1)), unit * (row > most ? row - rows : row),
                         unit * (layer > most ? layer - layers : layer)}},
               worst);
    }
  }
}

typedef struct {
  torus_t *torus;
  int members;
  double constant[MOST_MEMBERS];
  const double *scales;
  double coupling; /* how much of one unknown the source adds to another in a step */
  double *values;
} noise_t;

/* Moves the mean of each member back to the constant, from which a source would lead it away.
 * Returns the size of what is left. */
static double recentre(const noise_t *noise) {
  int points = noise->torus->points;
  double largest = 0;
  for (int member = 0; member < noise->members; member++) {
    double *values = noise->values + (ptrdiff_t)member * points, shift = 0, size = 0;
    for (int k = 0; k < points; k++) shift += values[k] - noise->constant[member];
    for (int k = 0; k < points; k++) {
      values[k] -= shift / points;
      size = MAX(size, fabs(values[k] - noise->constant[member]));
    }
    if (member < noise->torus->rig->unknown_count)
      largest = fmax(largest, size / noise->scales[member]);
  }
  return largest;
}

/* 1 unless the noise grows 1000 times. One unknown passes it to the others in their own units, so
 * growth counts from the first steps on. */
static double growth_of_noise(const noise_t *noise, int steps) {
  enum { FIRST_STEPS = 4, MOST_GROWTH = 1000 };
  const double height = 0x1p-26;
  torus_t *torus = noise->torus;
  GRand *random = trial_random(torus->rig);
  for (int k = 0; k < noise->members * torus->points; k++) {
    int member = k / torus->points;
    double wave = sin(2 * G_PI * torus_index(torus, k % torus->points, 0) / torus->plan.cells[0]);
    noise->values[k] = noise->constant[member] +
                       height * noise->scales[member] * (wave + g_rand_double_range(random, -1, 1));
  }
  double first = height;
  for (int n = 1; n <= steps; n++) {
    if (!write_levels(torus, noise->values, n) || !torus_step(torus, 1)) return NAN;
    read_levels(torus, noise->values);
    double size = recentre(noise);
    if (n <= FIRST_STEPS && size <= MOST_GROWTH * height) first = fmax(first, size);
    double driven = pow(1 + n * noise->coupling, torus->rig->unknown_count - 1);
    if (size > MOST_GROWTH * first * driven)
      return pow(size / first, 1.0 / MAX(1, n - FIRST_STEPS));
  }
  return 1;
}

static double run_on_noise(rig_t *rig, const double *state, torus_plan_t plan, effort_t effort,
                           noise_t noise) {
  enum { LEAST_STEPS = 48, COST_OF_COPIES = 60 };
  static const int cells[AXIS_COUNT] = {48, 12, 6};
  static const double most_steps[] = {[QUICK_LOOK] = 1000, [CLOSE_LOOK] = 4000},
                      most_additions[] = {[QUICK_LOOK] = 4e6, [CLOSE_LOOK] = 1e8};
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    plan.cells[axis] = cells[rig->kernel->dimensions - 1];
  torus_t *torus = torus_open(rig, plan);
  noise.torus = torus;
  noise.members = count_members(torus);
  noise.values = g_new(double, (size_t)(noise.members * torus->points));
  double affordable =
      most_additions[effort] / torus->points / (rig->kernel->cost + COST_OF_COPIES * noise.members);
  double growth =
      constant_members(torus, state, noise.constant)
          ? growth_of_noise(&noise, (int)CLAMP(affordable, LEAST_STEPS, most_steps[effort]))
          : NAN;
  g_free(noise.values);
  torus_close(torus);
  return growth;
}

disturbance_t disturb_state(rig_t *rig, const double *state, torus_plan_t plan, effort_t effort) {
  amplification_t *amplification = amplification_measure(rig, state, plan);
  disturbance_t found = {0};
  double doubt = 0;
  if (amplification && amplification->status == COURANT_OK) {
    found.is_linear = amplification->is_linear;
    frozen_t frozen = freeze_equation(rig, state,
                                      (courant_place){.x = plan.lower + plan.offsets[0],
                                                      .y = plan.lower + plan.offsets[1],
                                                      .z = plan.lower + plan.offsets[2]});
    if (!found.is_linear) {
      noise_t noise = {.scales = amplification->scales,
                       .coupling = plan.dt * frozen_coupling(&frozen, amplification->scales)};
      found.growth = run_on_noise(rig, state, plan, effort, noise);
    } else if (effort == QUICK_LOOK) {
      glance_at_waves(amplification, &found);
      doubt = amplification_doubt(amplification, found.wave) + 1e-13;
    } else {
      fastest_wave_t fastest = find_fastest_wave(amplification);
      found.wave = fastest.wave;
      found.growth = fastest.grows ? fastest.growth : 1;
    }
    found.excess = found.growth - doubt -
                   natural_growth(frozen_growth_rate(&frozen, plan.widths),
                                  frozen_stiffness(&frozen), plan.dt);
    found.is_known = isfinite(found.excess);
  }
  amplification_free(amplification);
  return found;
}

const char *disturbance_text(const rig_t *rig, disturbance_t disturbance) {
  arena_t *arena = rig->log->arena;
  const char *wave = wave_text(arena, rig->instance.dimensions, disturbance.wave);
  return arena_printf(arena, "%s%s grows %s times a step",
                      disturbance.is_linear ? "the wave " : "small noise",
                      disturbance.is_linear ? wave : "", growth_text(arena, disturbance.growth));
}
