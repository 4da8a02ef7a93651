#include "compiler/analysis/accuracy.h"

#include "compiler/analysis/rounding.h"
#include "compiler/analysis/series.h"

#include <limits.h>
#include <stdlib.h>

/* As a series in H, by which K, W, z and any stray dx are scaled. E is e^(K H), and so the n-th
 * derivative by K H is that of (E d/dE)^n at E = 1. */
static series_t graded(rf_t polynomial, int length) {
  static const symbol_t small[] = {SYMBOL_K, SYMBOL_W, SYMBOL_Z, SYMBOL_DX};
  ring_t *ring = polynomial->ring;
  rf_t one = rf_integer(ring, 1), scale = one;
  series_t series = series_of_number(rf_integer(ring, 0), length);
  for (size_t k = 0; k < G_N_ELEMENTS(small); k++)
    polynomial = rf_substitute(polynomial, small[k],
                               rf_mul(rf_symbol(ring, small[k]), rf_symbol(ring, SYMBOL_H)));
  for (int n = 0; n < length; n++) {
    rf_t term = rf_mul(scale, rf_substitute(polynomial, SYMBOL_E, one));
    for (int rest = 0; n + rest < length; rest++)
      series.c[n + rest] = rf_add(series.c[n + rest], rf_coefficient(term, SYMBOL_H, rest));
    polynomial = rf_mul(rf_symbol(ring, SYMBOL_E), rf_derive(polynomial, SYMBOL_E));
    scale = rf_scale(rf_mul(scale, rf_symbol(ring, SYMBOL_K)), 1, (unsigned long)n + 1);
  }
  return series;
}

/* The power of E at which a step's own cell stands, in the polynomial that multiplies its result.
 */
static int centre_of(rf_t implicit) {
  static const symbol_t steps[] = {SYMBOL_NU, SYMBOL_R, SYMBOL_Z};
  for (size_t k = 0; k < G_N_ELEMENTS(steps); k++) {
    rf_list_t parts = rf_powers(implicit, steps[k]).coefficients;
    if (parts.count > 0) implicit = parts.items[0];
  }
  powers_t weights = rf_powers(implicit, SYMBOL_E);
  return weights.lowest + weights.coefficients.count / 2;
}

/* The sizes of the terms that cancel where a factor's root is compared with the true one. */
static series_t cancelling_terms(rf_t factor, series_t true_log) {
  ring_t *ring = factor->ring;
  rf_t one = rf_integer(ring, 1), slope = rf_integer(ring, 0);
  rf_list_t c = rf_powers(factor, SYMBOL_G).coefficients;
  series_t sum = series_of_number(slope, true_log.length), none = sum;
  if (c.count < 2) return none;
  int centre = centre_of(c.items[c.count - 1]);
  for (int j = 0; j < c.count; j++) {
    sum = series_plus(sum, one, graded(rf_stencil_magnitude(c.items[j], centre), sum.length));
    slope = rf_add(slope, rf_scale(graded(c.items[j], 1).c[0], j, 1));
  }
  if (rf_is_zero(slope) || ring->overwhelmed) return none;
  return series_plus(none, rf_power(rf_magnitude(slope), -1),
                     series_product(sum, series_exp(series_magnitude(true_log))));
}

/* The logarithm of the root that is 1 for a constant, found order by order; no series if there is
 * none. */
static series_t principal_log(rf_t factor, int length) {
  ring_t *ring = factor->ring;
  rf_list_t c = rf_powers(factor, SYMBOL_G).coefficients;
  series_t *a = ARENA_NEW(ring->arena, series_t, c.count),
           root = series_of_number(rf_integer(ring, 1), length);
  rf_t at_one = rf_integer(ring, 0), slope = at_one;
  for (int j = 0; j < c.count; j++) {
    a[j] = graded(c.items[j], length);
    at_one = rf_add(at_one, a[j].c[0]);
    slope = rf_add(slope, rf_scale(a[j].c[0], j, 1));
  }
  if (ring->has_long_numbers) {
    rf_t all = rf_substitute(rf_magnitude(factor), SYMBOL_G, rf_integer(ring, 1));
    at_one = rf_without_defects(at_one, graded(all, 1).c[0]);
  }
  if (!rf_is_zero(at_one) || rf_is_zero(slope)) return (series_t){0};
  if (c.count == 2) return series_plus(series_log(a[0]), rf_integer(ring, -1), series_log(a[1]));
  for (int n = 1; n < length; n++) {
    series_t known = {root.c, n + 1}, value = {a[c.count - 1].c, n + 1};
    for (int j = c.count - 2; j >= 0; j--)
      value = series_plus(series_product(value, known), rf_integer(ring, 1), a[j]);
    root.c[n] = rf_neg(rf_div(value.c[n], slope));
  }
  return series_log(root);
}

static series_t true_log(const subject_t *subject, ring_t *ring, int length, bool sourced) {
  rf_t k = rf_symbol(ring, SYMBOL_K), log = rf_integer(ring, 0);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    rf_t along = rf_scale(k, subject->direction.along[axis], 1);
    if (subject->has_flux) log = rf_sub(log, rf_mul(rf_symbol(ring, SYMBOL_NU), along));
    if (subject->has_diffusion)
      log = rf_add(log, rf_mul(rf_symbol(ring, SYMBOL_R), rf_mul(along, along)));
  }
  return graded(sourced ? rf_sub(log, rf_symbol(ring, SYMBOL_Z)) : log, length);
}

/* nu, r, z and dt/dx hold powers of dt and dx. */
static error_power_t power_in(rf_t polynomial, int index) {
  int n[SYMBOL_COUNT];
  rf_term(polynomial, index, n);
  return (error_power_t){n[SYMBOL_NU] + n[SYMBOL_R] + n[SYMBOL_Z] + n[SYMBOL_S],
                         n[SYMBOL_DX] - n[SYMBOL_NU] - 2 * n[SYMBOL_R] - n[SYMBOL_S]};
}

/* Whether `large` shrinks no faster than `small` or one of its powers, however dt and dx shrink. */
static bool outweighs(error_power_t large, error_power_t small) {
  for (int times = 1; times <= MAX(abs(small.p), abs(small.q)) + 1; times++)
    if (small.p >= times * large.p && small.q >= times * large.q) return true;
  return false;
}

static void add_power(arena_t *arena, accuracy_t *accuracy, error_power_t power) {
  int kept = 0;
  FOR_EACH (known, accuracy->powers)
    if (outweighs(*known, power)) return;
  FOR_EACH (known, accuracy->powers)
    if (!outweighs(power, *known)) accuracy->powers.items[kept++] = *known;
  accuracy->powers.count = kept;
  LIST_PUSH(arena, accuracy->powers, power);
}

static void add_term(const subject_t *subject, accuracy_t *accuracy, error_term_t term) {
  arena_t *arena = term.coefficient->ring->arena;
  rf_t denominator = rf_denominator(term.coefficient);
  error_power_t below = power_in(denominator, rf_term_count(denominator) - 1);
  term.order = INT_MAX;
  for (int index = 0; index < rf_term_count(term.coefficient); index++) {
    error_power_t power = power_in(term.coefficient, index);
    power =
        (error_power_t){power.p - below.p + term.w - !term.of_forcing, power.q - below.q + term.k};
    add_power(arena, accuracy, power);
    term.order = MIN(term.order, (subject->number == SYMBOL_R ? 2 : 1) * power.p + power.q);
  }
  LIST_PUSH(arena, accuracy->terms, term);
}

static void add_terms(const subject_t *subject, accuracy_t *accuracy, series_t error,
                      bool of_forcing) {
  for (int n = 0; n < error.length; n++) {
    for (int k = n; k >= 0; k--) {
      for (int w = 0; w <= (of_forcing ? n - k : 0); w++) {
        rf_t coefficient = rf_coefficient(rf_coefficient(error.c[n], SYMBOL_K, k), SYMBOL_W, w);
        if (!rf_is_zero(coefficient))
          add_term(subject, accuracy, (error_term_t){coefficient, k, w, of_forcing, 0});
      }
    }
  }
}

/* A true step adds dt (e^W - e^L)/(W - L) times the forcing: the sum of W^a L^b/(a + b + 1)!. */
static series_t forcing_error(const subject_t *subject, rf_t forcing) {
  enum { LENGTH = FORCING_DEGREE + 1 };
  ring_t *ring = forcing->ring;
  rf_t one = rf_integer(ring, 1), weight = rf_integer(ring, -1);
  forcing = rf_div(forcing, rf_mul(rf_symbol(ring, SYMBOL_S), rf_symbol(ring, SYMBOL_DX)));
  series_t error = series_quotient(graded(rf_numerator(forcing), LENGTH),
                                   graded(rf_denominator(forcing), LENGTH));
  series_t log = true_log(subject, ring, LENGTH, true),
           w = graded(rf_symbol(ring, SYMBOL_W), LENGTH);
  series_t of_degree = series_of_number(one, LENGTH), power_of_w = of_degree;
  for (int degree = 0; degree < LENGTH; degree++) {
    weight = rf_scale(weight, 1, (unsigned long)degree + 1);
    error = series_plus(error, weight, of_degree);
    power_of_w = series_product(power_of_w, w);
    of_degree = series_plus(power_of_w, one, series_product(of_degree, log));
  }
  if (!ring->has_long_numbers || ring->overwhelmed) return error;
  rf_t relation =
      rf_sub(rf_mul(rf_symbol(ring, SYMBOL_G), rf_denominator(forcing)), rf_numerator(forcing));
  return series_without_defects(error, cancelling_terms(relation, series_plus(log, one, w)));
}

/* Stable, so that terms of one order stay in the order of their derivatives. */
static void sort_by_order(accuracy_t *accuracy) {
  FOR_EACH (term, accuracy->terms) {
    for (error_term_t *place = term;
         place > accuracy->terms.items && place[-1].order > place->order; place--) {
      error_term_t later = *place;
      *place = place[-1];
      place[-1] = later;
    }
  }
}

/* The distance from 1 to the nearest root for a constant, by one step of Newton's method. */
static double drift_of_constant(const recurrence_t *recurrence) {
  ring_t *ring = recurrence->forcing->ring;
  rf_t one = rf_integer(ring, 1);
  double least = 0;
  FOR_EACH (factor, recurrence->factors) {
    rf_t p =
        rf_substitute(rf_substitute(factor->base, SYMBOL_E, one), SYMBOL_Z, rf_integer(ring, 0));
    double slope = rf_size(rf_substitute(rf_derive(p, SYMBOL_G), SYMBOL_G, one));
    double drift = slope > 0 ? rf_size(rf_substitute(p, SYMBOL_G, one)) / slope : 0;
    if (drift > 0 && (least == 0 || drift < least)) least = drift;
  }
  return least;
}

/* Where several roots are 1 for a constant, as for two fields whose mean is u, their mean is
 * taken. */
accuracy_t accuracy_of(const subject_t *subject, const recurrence_t *recurrence, int degree) {
  ring_t *ring = recurrence->forcing->ring;
  bool sourced = subject->sourced && ring == subject->sourced->translator.ring;
  series_t sum = series_of_number(rf_integer(ring, 0), degree + 1);
  series_t scale = sum, truth = true_log(subject, ring, degree + 1, sourced);
  int count = 0;
  FOR_EACH (factor, recurrence->factors) {
    series_t log = principal_log(factor->base, degree + 1);
    if (log.c) sum = series_plus(sum, rf_integer(ring, 1), log);
    if (log.c && ring->has_long_numbers && !ring->overwhelmed)
      scale = series_plus(scale, rf_integer(ring, 1), cancelling_terms(factor->base, truth));
    count += log.c != NULL;
  }
  accuracy_t accuracy = {.has_principal_root = count > 0};
  if (count == 0) return (accuracy_t){.drift = drift_of_constant(recurrence)};
  series_t error = series_of_number(rf_integer(ring, 0), degree + 1);
  error = series_plus(
      error, rf_fraction(ring, 1, (unsigned long)count * (unsigned long)recurrence->period), sum);
  error = series_without_defects(series_plus(error, rf_integer(ring, -1), truth), scale);
  add_terms(subject, &accuracy, error, false);
  if (sourced && recurrence->size == 1 && recurrence->period == 1)
    add_terms(subject, &accuracy, forcing_error(subject, recurrence->forcing), true);
  sort_by_order(&accuracy);
  int unseen = degree + (subject->number == SYMBOL_R ? -1 : 0);
  accuracy.at_least = accuracy.terms.count == 0 || accuracy.terms.items[0].order > unseen;
  accuracy.order = accuracy.at_least ? unseen : MAX(0, accuracy.terms.items[0].order);
  FOR_EACH (power, accuracy.powers) accuracy.conditional |= power->p < 0 || power->q < 0;
  return accuracy;
}

typedef struct {
  const subject_t *subject;
  lineariser_t *lineariser;
  int degree;
  GHashTable *seen;
  worst_accuracy_t worst;
} survey_t;

static void weigh(survey_t *survey, probe_t *probe, recurrence_t *recurrence, bool first_step) {
  if (!recurrence || !g_hash_table_add(survey->seen, recurrence)) return;
  accuracy_t accuracy = accuracy_of(survey->subject, recurrence, survey->degree);
  /* The error of one step is smaller by a factor dt. */
  if (first_step) accuracy.order += survey->subject->number == SYMBOL_R ? 2 : 1;
  worst_accuracy_t *worst = &survey->worst;
  worst->linearity = MAX(worst->linearity, recurrence->linearity);
  if (worst->known && worst->accuracy.order <= accuracy.order) return;
  *worst = (worst_accuracy_t){true, accuracy, worst->linearity, .from_first_step = first_step,
                              .number = probe_number(probe, probe->values[probe->along])};
}

static void weigh_branches(survey_t *survey, probe_t *probe) {
  recurrences_t branches = linearise_all(survey->lineariser, probe);
  FOR_EACH (branch, branches) weigh(survey, probe, *branch, false);
  if (program_has_phase(survey->lineariser->program, PHASE_FIRST_STEP))
    weigh(survey, probe, linearise(survey->lineariser, probe, shapes[0], PHASE_FIRST_STEP), true);
}

/* A point_test_t, by which set_where finds the stretches between a scheme's branches. */
static bool meets_branches(void *lineariser, probe_t *probe) {
  return linearise_all(lineariser, probe).count > 0;
}

/* Every branch that begins below a Courant number of 1 counts. A limiter's branch can change with
 * nu unseen, so some numbers are always tried. */
static rf_list_t numbers_to_survey(probe_t probe, lineariser_t *lineariser, bool signed_number) {
  static const long hundredths[] = {43, -43, 7, -7, 93, -93};
  rf_list_t numbers = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(hundredths); k += signed_number ? 1 : 2)
    LIST_PUSH(probe.ring->arena, numbers, rf_fraction(probe.ring, hundredths[k], 100));
  line_set_t branches = set_where(probe, !signed_number, meets_branches, lineariser);
  for (int k = !signed_number; k <= branches.points.count; k++)
    if ((k == 0 || branches.points.items[k - 1].value < 1) &&
        (k == branches.points.count || branches.points.items[k].value > -1))
      LIST_PUSH(probe.ring->arena, numbers, branches.samples[k]);
  return numbers;
}

static worst_accuracy_t survey_of(const subject_t *subject, lineariser_t *lineariser, int degree) {
  survey_t survey = {subject, lineariser, degree,
                     .seen = arena_table(subject->library->arena, g_direct_hash, g_direct_equal)};
  probe_t probe = subject_probe(subject, lineariser, 0);
  if (subject->has_flux && subject->has_diffusion)
    probe.values[SYMBOL_R] = rf_fraction(probe.ring, 3, 17);
  rf_list_t numbers = numbers_to_survey(probe, lineariser, subject->has_flux);
  FOR_EACH (number, numbers) {
    probe.values[probe.along] = *number;
    weigh_branches(&survey, &probe);
  }
  survey.worst.known &=
      !lineariser->translator.obstacle && !lineariser->translator.ring->overwhelmed;
  return survey.worst;
}

worst_accuracy_t worst_accuracy(const subject_t *subject, int degree) {
  worst_accuracy_t plain = survey_of(subject, subject->plain, degree);
  if (!plain.known || !subject->sourced) return plain;
  /* The source's terms are many, and need be known only up to the order that it has without
   * them. */
  worst_accuracy_t sourced =
      survey_of(subject, subject->sourced,
                MIN(degree, plain.accuracy.order + (subject->number == SYMBOL_R ? 2 : 1)));
  sourced.saw_source = true;
  return sourced.known ? sourced : plain;
}

rf_t scaled_coefficient(const subject_t *subject, error_term_t term) {
  return rf_div(term.coefficient, rf_symbol(term.coefficient->ring, subject->number));
}

static const char *derivative_text(arena_t *arena, error_term_t term, notation_t notation) {
  const char *function = term.of_forcing ? "g" : "u";
  char *by = arena_printf(arena, "%*s", term.k + term.w, "");
  for (int k = 0; by[k]; k++) by[k] = k < term.k ? 'x' : 't';
  return *by ? arena_printf(arena, notation ? "%s_{%s}" : "%s_%s", function, by) : function;
}

void add_error_term(sum_t *sum, const subject_t *subject, error_term_t term) {
  arena_t *arena = subject->library->arena;
  notation_t notation = sum->notation;
  const char *dx = notation ? "\\Delta x" : "dx", *dt = notation ? "\\Delta t" : "dt", *scale;
  rf_t coefficient = term.coefficient;
  if (!term.of_forcing && !rf_has(coefficient, SYMBOL_Z) &&
      (subject->has_flux || subject->has_diffusion)) {
    bool diffusive = subject->number == SYMBOL_R;
    coefficient = scaled_coefficient(subject, term);
    scale = product_text(arena, diffusive ? "D" : "c",
                         power_text(arena, dx, term.k - 1 - diffusive, notation), notation);
  } else {
    /* z/dt is lambda. */
    bool decays = rf_has(coefficient, SYMBOL_Z) && !term.of_forcing;
    if (decays) coefficient = rf_div(coefficient, rf_symbol(coefficient->ring, SYMBOL_Z));
    scale = decays ? (notation ? "\\lambda" : "lambda")
                   : power_text(arena, dt, term.w - !term.of_forcing, notation);
    scale = product_text(arena, scale, power_text(arena, dx, term.k, notation), notation);
  }
  sum_add(sum, coefficient,
          product_text(arena, scale, derivative_text(arena, term, notation), notation));
}
