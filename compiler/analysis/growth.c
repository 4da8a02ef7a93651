#include "compiler/analysis/growth.h"

#include <math.h>

enum { SCANNED_WAVES = 360, ROOT_ITERATIONS = 300 };

/* A factor of the characteristic polynomial: for each power of G, the weights of the powers of
 * E. */
typedef struct {
  int lowest;
  LIST(double) weights;
} stencil_t;
typedef struct {
  int zeros, exponent; /* roots at G = 0, and how often it repeats */
  LIST(stencil_t) by_power;
} numeric_factor_t;
typedef LIST(numeric_factor_t) numeric_t;

static numeric_t in_numbers(const recurrence_t *recurrence, const probe_t *probe) {
  arena_t *arena = probe->ring->arena;
  numeric_t numeric = {0};
  FOR_EACH (factor, recurrence->factors) {
    powers_t in_g = rf_powers(probe_at(probe, factor->base), SYMBOL_G);
    numeric_factor_t made = {in_g.lowest, .exponent = factor->exponent};
    FOR_EACH (coefficient, in_g.coefficients) {
      powers_t in_e = rf_powers(*coefficient, SYMBOL_E);
      stencil_t stencil = {.lowest = in_e.lowest};
      FOR_EACH (weight, in_e.coefficients)
        LIST_PUSH(arena, stencil.weights, probe_number(probe, *weight));
      LIST_PUSH(arena, made.by_power, stencil);
    }
    LIST_PUSH(arena, numeric, made);
  }
  return numeric;
}

/* Weierstrass's iteration, for all the roots at once. */
static void find_roots(const double complex *c, int degree, double complex *roots) {
  for (int k = 0; k < degree; k++) roots[k] = cpow(0.4 + 0.9 * I, k);
  for (int iteration = 0; iteration < (degree > 1 ? ROOT_ITERATIONS : 1); iteration++) {
    for (int k = 0; k < degree; k++) {
      double complex value = 0, divisor = c[degree];
      for (int power = degree; power >= 0; power--) value = value * roots[k] + c[power];
      for (int other = 0; other < degree; other++)
        divisor *= other == k ? 1 : roots[k] - roots[other];
      if (divisor != 0 || degree == 1) roots[k] -= value / divisor;
    }
  }
}

static roots_t roots_at(arena_t *arena, numeric_t numeric, double b) {
  roots_t roots = {0};
  FOR_EACH (factor, numeric) {
    int degree = factor->by_power.count - 1;
    double complex *c = ARENA_NEW(arena, double complex, degree + 1),
                   *found = ARENA_NEW(arena, double complex, degree + 1 + factor->zeros);
    for (int power = 0; power <= degree; power++) {
      const stencil_t *stencil = &factor->by_power.items[power];
      for (int k = 0; k < stencil->weights.count; k++)
        c[power] += stencil->weights.items[k] * cexp(I * b * (stencil->lowest + k));
    }
    find_roots(c, degree, found);
    for (int k = 0; k < (degree + factor->zeros) * factor->exponent; k++)
      LIST_PUSH(arena, roots, found[k / factor->exponent]);
  }
  return roots;
}

roots_t growth_factors(const recurrence_t *recurrence, const probe_t *probe, double b,
                       double complex expected) {
  roots_t roots = roots_at(probe->ring->arena, in_numbers(recurrence, probe), b);
  FOR_EACH (root, roots) {
    if (!(cabs(*root - expected) < cabs(roots.items[0] - expected))) continue;
    double complex nearer = *root;
    *root = roots.items[0];
    roots.items[0] = nearer;
  }
  return roots;
}

roots_t factors_of_constant(const recurrence_t *recurrence, probe_t probe, double complex z) {
  arena_t *arena = probe.ring->arena;
  probe.values[SYMBOL_Z] = NULL;
  probe.values[SYMBOL_E] = rf_integer(probe.ring, 1);
  roots_t roots = {0};
  FOR_EACH (factor, recurrence->factors) {
    rf_list_t in_g = rf_powers(probe_at(&probe, factor->base), SYMBOL_G).coefficients;
    if (in_g.count < 2) continue;
    double complex *c = ARENA_NEW(arena, double complex, in_g.count),
                   *found = ARENA_NEW(arena, double complex, in_g.count);
    for (int power = 0; power < in_g.count; power++) {
      powers_t in_z = rf_powers(in_g.items[power], SYMBOL_Z);
      for (int k = in_z.coefficients.count - 1; k >= 0; k--)
        c[power] = c[power] * z + probe_number(&probe, in_z.coefficients.items[k]);
      for (int k = 0; k < in_z.lowest; k++) c[power] *= z;
    }
    find_roots(c, in_g.count - 1, found);
    for (int k = 0; k + 1 < in_g.count; k++) LIST_PUSH(arena, roots, found[k]);
  }
  return roots;
}

worst_wave_t worst_wave(lineariser_t *lineariser, probe_t *probe) {
  recurrences_t branches = linearise_all(lineariser, probe);
  worst_wave_t worst = {0};
  FOR_EACH (branch, branches) {
    numeric_t numeric = in_numbers(*branch, probe);
    for (int wave = 0; wave <= SCANNED_WAVES; wave++) {
      double b = G_PI * wave / SCANNED_WAVES;
      roots_t roots = roots_at(probe->ring->arena, numeric, b);
      FOR_EACH (root, roots) {
        double growth = pow(cabs(*root), 1.0 / (*branch)->period);
        if (growth > worst.growth) worst = (worst_wave_t){b, growth};
      }
    }
  }
  return worst;
}
