#include "compiler/analysis/time_order.h"

#include "compiler/analysis/rounding.h"
#include "compiler/analysis/series.h"

#include <math.h>

/* Of a polynomial, in powers of dt. */
static series_t in_powers_of_dt(rf_t polynomial, int length) {
  static const symbol_t steps[] = {SYMBOL_NU, SYMBOL_R, SYMBOL_Z, SYMBOL_S, SYMBOL_W};
  ring_t *ring = polynomial->ring;
  for (size_t k = 0; k < G_N_ELEMENTS(steps); k++)
    polynomial = rf_substitute(polynomial, steps[k],
                               rf_mul(rf_symbol(ring, steps[k]), rf_symbol(ring, SYMBOL_H)));
  series_t series = series_of_number(polynomial, length);
  for (int n = 0; n < length; n++) series.c[n] = rf_coefficient(polynomial, SYMBOL_H, n);
  return series;
}

/* No series if it has a pole at dt = 0. */
static series_t quotient_in_dt(rf_t a, int length) {
  series_t below = in_powers_of_dt(rf_denominator(a), length);
  return rf_is_zero(below.c[0]) ? (series_t){0}
                                : series_quotient(in_powers_of_dt(rf_numerator(a), length), below);
}

static series_t exponential(rf_t rate, int length) {
  series_t line = series_of_number(rf_integer(rate->ring, 0), length);
  line.c[1] = rate;
  return series_exp(line);
}

static bool differ(rf_t a, rf_t b) {
  rf_t difference = rf_sub(a, b);
  if (a->ring->has_long_numbers)
    difference = rf_without_defects(difference, rf_add(rf_magnitude(a), rf_magnitude(b)));
  return !rf_is_zero(difference);
}

/* The defects in each power of dt, as shares of the terms that there should be. */
typedef struct {
  double *shares;
  int length;
} defects_t;

static void note_defect(defects_t defects, int power, double miss, double wanted) {
  if (power < defects.length)
    defects.shares[power] = fmax(defects.shares[power], wanted > 0 ? miss / wanted : miss);
}

/* The first power at which they differ, or their length. They are to be multiplied by dt^shift. */
static int first_difference(series_t found, series_t wanted, int shift, defects_t defects) {
  int first = found.length;
  for (int n = 0; n < found.length; n++) {
    if (!differ(found.c[n], wanted.c[n])) continue;
    first = MIN(first, n);
    note_defect(defects, n + shift, rf_size(rf_sub(found.c[n], wanted.c[n])), rf_size(wanted.c[n]));
  }
  return first;
}

/* How a step compares with its limit. */
typedef struct {
  int power; /* of dt, in its leading error: 0 if it has no limit, and -1 if that is not known */
  rf_t rate; /* L dt, if L is one number for each wave */
  double change; /* if it has no limit, the share by which a step of no length changes the data */
} local_error_t;

/* The factor is a polynomial in G, and e^(L dt) should be a root of it. */
static local_error_t error_of_root(rf_t factor, int length, defects_t defects) {
  ring_t *ring = factor->ring;
  rf_list_t c = rf_powers(factor, SYMBOL_G).coefficients;
  rf_t zero = rf_integer(ring, 0), one = rf_integer(ring, 1), slope = zero, drift = zero,
       earlier = zero;
  if (c.count < 2) return (local_error_t){0};
  series_t *a = ARENA_NEW(ring->arena, series_t, c.count);
  for (int j = 0; j < c.count; j++) {
    a[j] = in_powers_of_dt(c.items[j], length);
    slope = rf_add(slope, rf_scale(a[j].c[0], j, 1));
    drift = rf_add(drift, a[j].c[1]);
    if (j + 1 < c.count) earlier = rf_sub(earlier, a[j].c[0]);
  }
  if (differ(a[c.count - 1].c[0], earlier))
    return (local_error_t){.change = rf_size(rf_sub(a[c.count - 1].c[0], earlier)) /
                                     fmax(rf_size(a[c.count - 1].c[0]), rf_size(earlier))};
  if (rf_is_zero(slope)) return (local_error_t){.power = -1};
  local_error_t error = {.rate = rf_neg(rf_div(drift, slope))};
  series_t residual = series_of_number(zero, length), scale = residual, wanted = residual;
  for (int j = 0; j < c.count; j++) {
    series_t growth = exponential(rf_scale(error.rate, j, 1), length);
    if (j == 1) wanted = growth;
    residual = series_plus(residual, one, series_product(a[j], growth));
    if (ring->has_long_numbers)
      scale =
          series_plus(scale, one, series_product(series_magnitude(a[j]), series_magnitude(growth)));
  }
  error.power = length;
  for (int n = 0; n < length; n++) {
    if (rf_is_zero(rf_without_defects(residual.c[n], scale.c[n]))) continue;
    error.power = MIN(error.power, n);
    note_defect(defects, n, rf_size(residual.c[n]) / rf_size(slope), rf_size(wanted.c[n]));
  }
  return error;
}

/* Where carried fields advance beside u, L is a matrix, and the step's should be e^(L dt). */
static int error_of_matrix(const recurrence_t *recurrence, int length) {
  ring_t *ring = recurrence->forcing->ring;
  int n = recurrence->size;
  series_t *entries = ARENA_NEW(ring->arena, series_t, n * n);
  for (int k = 0; k < n * n; k++) {
    entries[k] = quotient_in_dt(recurrence->whole[k], length);
    if (!entries[k].c || differ(entries[k].c[0], rf_integer(ring, k % (n + 1) == 0))) return -1;
  }
  for (int power = 2; power < length; power++) {
    for (int k = 0; k < n * n; k++) {
      rf_t product = rf_integer(ring, 0);
      for (int j = 0; j < n; j++)
        product = rf_add(product,
                         rf_mul(entries[k / n * n + j].c[1], entries[j * n + k % n].c[power - 1]));
      if (differ(rf_scale(entries[k].c[power], power, 1), product)) return power;
    }
  }
  return length;
}

static local_error_t error_of_step(const recurrence_t *recurrence, int length, defects_t defects) {
  local_error_t worst = {.power = recurrence->size > 1 ? error_of_matrix(recurrence, length) : -1};
  if (worst.power > 0) return worst;
  worst.power = 0;
  FOR_EACH (factor, recurrence->factors) {
    local_error_t error = error_of_root(factor->base, length, defects);
    if (worst.power == 0 && error.change > 0 && (worst.change == 0 || error.change < worst.change))
      worst.change = error.change;
    if (error.power != 0 && (worst.power == 0 || error.power < worst.power)) worst = error;
  }
  note_defect(defects, 0, worst.change, 1);
  return worst;
}

/* For the forcing e^(w t), the limit's step adds a multiple of dt (e^W - e^L)/(W - L), which is the
 * sum of W^a L^b/(a + b + 1)!. The forcing's series is short, so this finds only low powers. */
static int error_of_forcing(rf_t forcing, rf_t rate, int length, defects_t defects) {
  ring_t *ring = rate->ring;
  rf_t dt = rf_mul(rf_symbol(ring, SYMBOL_S), rf_symbol(ring, SYMBOL_DX));
  series_t added = quotient_in_dt(rf_div(rf_substitute(forcing, SYMBOL_K, rf_integer(ring, 0)), dt),
                                  MIN(length - 1, FORCING_DEGREE + 1));
  if (!added.c) return 0;
  series_t limit = series_of_number(added.c[0], added.length);
  rf_t weight = added.c[0], sum = rf_integer(ring, 1);
  for (int n = 1; n < limit.length; n++) {
    sum = rf_add(rf_mul(sum, rate), rf_power(rf_symbol(ring, SYMBOL_W), n));
    weight = rf_scale(weight, 1, (unsigned long)n + 1);
    limit.c[n] = rf_mul(weight, sum);
  }
  int power = first_difference(added, limit, 1, defects);
  return power < added.length ? power + 1 : length;
}

static void lower_to(time_order_t *result, int order, bool from_first_step) {
  if (order > result->order || (order == result->order && !result->at_least)) return;
  result->order = order;
  result->at_least = false;
  result->from_first_step = from_first_step;
}

/* The error of the first step is made only once. */
static void weigh_first_step(time_order_t *result, lineariser_t *lineariser, probe_t *probe,
                             rf_t rate, int length, defects_t defects) {
  const recurrence_t *first = linearise(lineariser, probe, shapes[0], PHASE_FIRST_STEP);
  series_t growth = first ? quotient_in_dt(first->whole[0], length) : (series_t){0};
  if (!growth.c) {
    result->known = false;
    return;
  }
  int power = first_difference(growth, exponential(rate, length), 0, defects);
  if (power < length) lower_to(result, MAX(power, 1), true);
}

/* False if the lineariser proves to be beyond exact arithmetic. */
static bool weigh_branches(time_order_t *result, const subject_t *subject, lineariser_t *lineariser,
                           double number, defects_t defects) {
  probe_t probe = subject_probe(subject, lineariser, number);
  if (subject->has_flux && subject->has_diffusion)
    probe.values[SYMBOL_R] = rf_fraction(probe.ring, 1, 1500);
  recurrences_t branches = linearise_all(lineariser, &probe);
  FOR_EACH (branch, branches) {
    int length = MAX(result->order + 1 + result->at_least, 2);
    local_error_t error = error_of_step(*branch, length, defects);
    if (error.power > 0 && lineariser == subject->sourced && (*branch)->size == 1 &&
        (*branch)->period == 1)
      error.power =
          MIN(error.power, error_of_forcing((*branch)->forcing, error.rate, length, defects));
    if (probe.ring->overwhelmed || error.power < 0) return false;
    result->linearity = MAX(result->linearity, (*branch)->linearity);
    result->has_limit &= error.power > 0;
    if (error.power < length) lower_to(result, MAX(error.power - 1, 0), false);
    if (error.rate && program_has_phase(lineariser->program, PHASE_FIRST_STEP))
      weigh_first_step(result, lineariser, &probe, rf_scale(error.rate, 1, (*branch)->period),
                       length, defects);
  }
  return branches.count > 0 && !probe.ring->overwhelmed;
}

static time_defect_t summary_of(defects_t defects) {
  time_defect_t defect = {0};
  for (int power = defects.length - 1; power >= 0; power--) {
    if (defects.shares[power] == 0) continue;
    defect = (time_defect_t){defects.shares[power] / tgamma(power + 1), power,
                             fmax(defect.largest_share, defects.shares[power])};
  }
  return defect;
}

time_order_t exact_time_order(const subject_t *subject, int highest) {
  static const double SHORT_STEP = 1.0 / 1000;
  time_order_t result = {true, true, highest, .at_least = true, .saw_source = subject->has_source};
  defects_t defects = {ARENA_NEW(subject->library->arena, double, highest + 1), highest + 1};
  FOR_EACH (direction, subject->directions) {
    for (int wind = 1; wind >= (subject->has_flux ? -1 : 1); wind -= 2) {
      const subject_t *along = *direction;
      if (subject->has_flux && !subject_takes_wind(subject, wind)) continue;
      result.known &= weigh_branches(&result, along, along->plain, wind * SHORT_STEP, defects);
      if (along->sourced && result.known)
        result.saw_source &=
            weigh_branches(&result, along, along->sourced, wind * SHORT_STEP, defects);
    }
  }
  result.defect = summary_of(defects);
  return result;
}
