#include "library/trials/bounds/sonic.h"

#include "compiler/support/dense.h"
#include "library/support/eigenvalues.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SONIC_POINTS = 4, STATES_OF_FAMILY = 2, SEEDS_OF_FAMILY = 12, HALVINGS = 64 };

typedef struct {
  const rig_t *rig;
  int axis, count;
  sonic_fans_t fans;
} search_t;

static state_t flux_of(const search_t *search, state_t state) {
  state_t flux = {{0}};
  courant_place place = {.x = 0.5, .y = 0.5, .z = 0.5};
  for (; place.unknown < search->count; place.unknown++)
    flux.values[place.unknown] =
        profile_at(&search->rig->terms->flux[search->axis], &place, state.values);
  return flux;
}

/* a + factor b. */
static state_t moved(state_t a, double factor, state_t b) {
  for (int k = 0; k < LIMIT_UNKNOWNS; k++) a.values[k] += factor * b.values[k];
  return a;
}

static double top_speed(const search_t *search, state_t state) {
  return rig_speed(search->rig, state.values, NULL, search->axis);
}

/* It is left out unless every state between its ends is admissible. */
static void add_fan(search_t *search, sonic_fan_t fan) {
  for (int k = 0; k <= HALVINGS; k++) {
    state_t state = moved(fan.left, (double)k / HALVINGS, moved(fan.right, -1, fan.left));
    double speed = top_speed(search, state);
    if (!isfinite(speed) || !rig_admits(search->rig, state.values, NULL)) return;
    fan.top_speed = fmax(fan.top_speed, speed);
  }
  if (fan.top_speed > 0) LIST_PUSH(search->rig->log->arena, search->fans, fan);
}

/* One unknown. Its sonic points are the extremes of its flux. */

typedef struct {
  double at;
  int sign;        /* 1 at a minimum of the flux, and -1 at a maximum */
  double reach[2]; /* how far the flux is monotone and admissible, below it and above it */
} extreme_t;
typedef LIST(double) samples_t;

/* NaN at a state that is not admissible. */
static double scalar_flux(const search_t *search, double u) {
  return rig_admits(search->rig, &u, NULL) ? flux_of(search, (state_t){{u}}).values[0] : NAN;
}

static int compare_numbers(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* States of every size, and closer ones among the rig's own, in rising order. */
static samples_t sample_states(const rig_t *rig) {
  samples_t samples = {0};
  double lowest = INFINITY, highest = -INFINITY;
  FOR_EACH (state, rig->states) {
    lowest = fmin(lowest, state->values[0]);
    highest = fmax(highest, state->values[0]);
  }
  for (int k = -320; k <= 320; k++) {
    LIST_PUSH(rig->log->arena, samples, exp2(k / 16.0));
    LIST_PUSH(rig->log->arena, samples, -exp2(k / 16.0));
    LIST_PUSH(rig->log->arena, samples, lowest + (highest - lowest) * (k + 320) / 640);
  }
  qsort(samples.items, (size_t)samples.count, sizeof(double), compare_numbers);
  return samples;
}

static double extreme_between(const search_t *search, double low, double high, int sign) {
  for (int k = 0; k < 2 * HALVINGS; k++) {
    double a = low + (high - low) / 3, b = high - (high - low) / 3;
    if (sign * scalar_flux(search, a) < sign * scalar_flux(search, b))
      high = b;
    else
      low = a;
  }
  return (low + high) / 2;
}

static int compare_sizes(const void *a, const void *b) {
  return compare_numbers(&(double){fabs(((const extreme_t *)a)->at)},
                         &(double){fabs(((const extreme_t *)b)->at)});
}

typedef LIST(extreme_t) extremes_t;

/* Those nearest to 0 come first. A change of the flux that may be rounding is passed over. */
static extremes_t find_extremes(const search_t *search) {
  samples_t samples = sample_states(search->rig);
  extremes_t extremes = {0};
  double before = NAN, last = NAN, last_flux = NAN, start = NAN;
  int direction = 0, open = -1; /* the extreme whose upper reach is still growing */
  FOR_EACH (u, samples) {
    double flux = scalar_flux(search, *u);
    if (fabs(flux - last_flux) <= 1e-10 * fabs(last_flux)) continue;
    int sign = !isfinite(flux - last_flux) ? 0 : flux > last_flux ? 1 : -1;
    if (sign == 0) {
      start = *u;
      open = -1;
    } else if (sign == -direction) {
      double at = extreme_between(search, before, *u, sign);
      if (open >= 0) extremes.items[open].reach[1] = at - start;
      open = extremes.count;
      LIST_PUSH(search->rig->log->arena, extremes, (extreme_t){at, sign, .reach = {at - start}});
      start = at;
    }
    if (open >= 0) extremes.items[open].reach[1] = *u - start;
    before = last;
    last = *u;
    last_flux = flux;
    direction = sign;
  }
  if (extremes.count > 0)
    qsort(extremes.items, (size_t)extremes.count, sizeof(extreme_t), compare_sizes);
  extremes.count = MIN(extremes.count, MOST_SONIC_POINTS);
  return extremes;
}

/* The state between an extreme and `far` at which the flux is `level`; `far` if there is none. */
static double state_at_level(const search_t *search, extreme_t extreme, double far, double level) {
  double near = extreme.at;
  for (int k = 0; k < HALVINGS; k++) {
    double middle = (near + far) / 2;
    if (extreme.sign * (scalar_flux(search, middle) - level) < 0)
      near = middle;
    else
      far = middle;
  }
  return far;
}

/* By Osher's formula, the state at the jump is the one with the least flux if the data rise, and
 * the greatest if they fall. */
static void add_scalar_fan(search_t *search, extreme_t extreme, double low, double high) {
  double flux = scalar_flux(search, extreme.at);
  for (int k = 0; k <= HALVINGS; k++) {
    double u = low + (high - low) * k / HALVINGS;
    if (fabs(u - extreme.at) > (high - low) / HALVINGS &&
        !(extreme.sign * (scalar_flux(search, u) - flux) > 0))
      return;
  }
  add_fan(search, (sonic_fan_t){{{extreme.sign > 0 ? low : high}},
                                {{extreme.sign > 0 ? high : low}},
                                {{extreme.at}},
                                .gradient = {{extreme.sign}}});
}

static void add_fans_at_extreme(search_t *search, extreme_t extreme) {
  double at = extreme.at, size = fabs(at) > 1e-3 ? fabs(at) : 1;
  double below = fmin(size, 0.9 * extreme.reach[0]), above = fmin(size, 0.9 * extreme.reach[1]);
  for (int thirds = 3; thirds > 0; thirds -= 2) {
    double low = at - below * thirds / 3, high = at + above * thirds / 3;
    add_scalar_fan(search, extreme, state_at_level(search, extreme, low, scalar_flux(search, high)),
                   state_at_level(search, extreme, high, scalar_flux(search, low)));
  }
  add_scalar_fan(search, extreme, at - below / 2, at + above);
  add_scalar_fan(search, extreme, at - below, at + above / 2);
  /* Beyond the next extreme the speed has turned again, so the two ends do not show the fan. */
  for (int side = 0; side < 2; side++) {
    if (extreme.reach[side] > 16 * size) continue;
    double outward = side ? 1 : -1, beyond = at + outward * 1.25 * extreme.reach[side],
           opposite = at - outward * fmin(0.9 * extreme.reach[!side], extreme.reach[side]);
    opposite = state_at_level(search, extreme, opposite, scalar_flux(search, beyond));
    add_scalar_fan(search, extreme, fmin(beyond, opposite), fmax(beyond, opposite));
  }
}

/* A system. A rarefaction of one family follows that family's eigenvector. */

static double largest_part(state_t state) {
  double largest = 0;
  for (int k = 0; k < LIMIT_UNKNOWNS; k++) largest = fmax(largest, fabs(state.values[k]));
  return largest;
}

/* What a central difference adds to one unknown. */
static state_t nudge_of(state_t state, int unknown, double share) {
  state_t nudge = {{0}};
  nudge.values[unknown] = share * fmax(fabs(state.values[unknown]), 1e-3 * largest_part(state));
  return nudge;
}

static dense_matrix_t jacobian_at(const search_t *search, state_t state) {
  dense_matrix_t jacobian = {.size = search->count};
  for (int k = 0; k < search->count; k++) {
    state_t nudge = nudge_of(state, k, 1e-5);
    state_t change = moved(flux_of(search, moved(state, 1, nudge)), -1,
                           flux_of(search, moved(state, -1, nudge)));
    for (int row = 0; row < search->count; row++)
      jacobian.at[row][k] = change.values[row] / (2 * nudge.values[k]);
  }
  return jacobian;
}

/* The families are counted from the slowest. NaN if the eigenvalues cannot be found. */
static double speed_of(const search_t *search, int family, state_t state) {
  dense_matrix_t jacobian = jacobian_at(search, state);
  small_matrix_t matrix;
  matrix.size = search->count;
  for (int row = 0; row < search->count; row++)
    for (int k = 0; k < search->count; k++) matrix.at[row][k] = jacobian.at[row][k];
  double complex eigenvalues[LIMIT_UNKNOWNS];
  double speeds[LIMIT_UNKNOWNS];
  if (!reduce_to_eigenvalues(&matrix, eigenvalues)) return NAN;
  for (int k = 0; k < search->count; k++) speeds[k] = creal(eigenvalues[k]);
  qsort(speeds, (size_t)search->count, sizeof(double), compare_numbers);
  return speeds[family];
}

/* The eigenvector, by inverse iteration, of the length that raises the speed by 1. False if the
 * family is linearly degenerate here. */
static bool find_tangent(const search_t *search, int family, state_t state, state_t *tangent) {
  dense_matrix_t shifted = jacobian_at(search, state);
  double fastest = top_speed(search, state), size = largest_part(state),
         speed = speed_of(search, family, state);
  state_t vector = {{0}};
  for (int k = 0; k < search->count; k++) {
    shifted.at[k][k] -= speed + 1e-6 * fastest;
    vector.values[k] = sin(1.0 + 2 * k);
  }
  for (int iteration = 0; iteration < 3; iteration++) {
    if (dense_solve(shifted, vector.values) == 0) return false;
    vector = moved((state_t){{0}}, 1e-4 * size / largest_part(vector), vector);
  }
  double rise = (speed_of(search, family, moved(state, 1, vector)) -
                 speed_of(search, family, moved(state, -1, vector))) /
                2;
  *tangent = moved((state_t){{0}}, 1 / rise, vector);
  return fabs(rise) > 1e-7 * fastest;
}

/* Moves a state along its family's curve until its speed is `wanted`. */
static bool follow_curve(const search_t *search, int family, state_t *state, double wanted) {
  for (int step = 0; step < HALVINGS; step++) {
    double fastest = top_speed(search, *state), left = wanted - speed_of(search, family, *state);
    if (fabs(left) < 1e-6 * fastest) return true;
    state_t tangent;
    if (!find_tangent(search, family, *state, &tangent)) return false;
    double most = fmin(fastest / 8, largest_part(*state) / (4 * largest_part(tangent))),
           stride = CLAMP(left, -most, most);
    if (!find_tangent(search, family, moved(*state, stride / 2, tangent), &tangent)) return false;
    *state = moved(*state, stride, tangent);
    if (!rig_admits(search->rig, state->values, NULL)) return false;
  }
  return false;
}

/* Newton's method moves the right state until its flux is that of the left. */
static bool balance_fluxes(const search_t *search, int family, sonic_fan_t *fan) {
  state_t wanted = flux_of(search, fan->left), step = {{0}};
  for (int iteration = 0; iteration < 12; iteration++) {
    step = moved(wanted, -1, flux_of(search, fan->right));
    if (dense_solve(jacobian_at(search, fan->right), step.values) == 0) return false;
    fan->right = moved(fan->right, 1, step);
  }
  return largest_part(step) < 1e-12 * largest_part(fan->right) &&
         speed_of(search, family, fan->right) > -speed_of(search, family, fan->left) / 4;
}

/* False if the family has no fan around this state. */
static bool add_fans_around(search_t *search, int family, state_t sonic, bool is_first) {
  /* The speeds at the ends of a fan, as shares of the fastest at its sonic state. */
  static const struct {
    double left, right;
    bool stands_still;
  } ends[2][2] = {{{-0.25, 0.25, true}, {-0.15, 0.3, false}},
                  {{-0.12, 0.12, true}, {-0.3, 0.15, false}}};
  sonic_fan_t fan = {.sonic = sonic};
  for (int k = 0; k < search->count; k++) {
    state_t nudge = nudge_of(sonic, k, 1e-3);
    fan.gradient.values[k] = (speed_of(search, family, moved(sonic, 1, nudge)) -
                              speed_of(search, family, moved(sonic, -1, nudge))) /
                             (2 * nudge.values[k]);
  }
  int before = search->fans.count;
  double fastest = top_speed(search, sonic);
  for (int k = 0; k < 2; k++) {
    /* The curve may end before it reaches those speeds. */
    for (int share = 1; share <= 16; share *= 2) {
      fan.left = fan.right = sonic;
      if (!follow_curve(search, family, &fan.left, ends[!is_first][k].left * fastest / share) ||
          !follow_curve(search, family, &fan.right, ends[!is_first][k].right * fastest / share))
        continue;
      sonic_fan_t standing = fan;
      bool stands = ends[!is_first][k].stands_still && balance_fluxes(search, family, &standing);
      add_fan(search, stands ? standing : fan);
      break;
    }
  }
  return search->fans.count > before;
}

static void add_fans_of_family(search_t *search, int family) {
  const states_t *seeds = &search->rig->states;
  for (int k = 0, found = 0; k < MIN(seeds->count, SEEDS_OF_FAMILY) && found < STATES_OF_FAMILY;
       k++) {
    state_t sonic = seeds->items[k], tangent;
    if (find_tangent(search, family, sonic, &tangent) && follow_curve(search, family, &sonic, 0))
      found += add_fans_around(search, family, sonic, found == 0);
  }
}

sonic_fans_t find_sonic_fans(const rig_t *rig, int axis) {
  search_t search = {rig, axis, .count = rig->unknown_count};
  if (!rig->terms->flux[axis].tapes[0] || rig->terms->flux_is_linear[axis]) return search.fans;
  if (search.count > 1) {
    for (int family = 0; family < search.count; family++) add_fans_of_family(&search, family);
  } else {
    extremes_t extremes = find_extremes(&search);
    FOR_EACH (extreme, extremes) add_fans_at_extreme(&search, *extreme);
  }
  return search.fans;
}
