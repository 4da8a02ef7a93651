#include "compiler/analysis/probe.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_POINTS = 400 };

rf_t probe_across(const probe_t *probe, rf_t a) {
  for (symbol_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
    if (probe->values[symbol] && symbol != probe->along && symbol != SYMBOL_SURD)
      a = rf_substitute(a, symbol, probe->values[symbol]);
  if (!rf_has(a, SYMBOL_SURD)) return a;
  /* Once everything that is zero has cancelled, a close fraction has the same signs. */
  fmpq *surd = exact_create(probe->ring->arena);
  fmpq_set_si(surd, lround(sqrt((double)probe->ring->surd_square) * 0x1p30), 1UL << 30);
  return rf_substitute(a, SYMBOL_SURD, rf_exact(probe->ring, surd));
}

rf_t probe_at(const probe_t *probe, rf_t a) {
  return probe_across(probe, rf_substitute(a, probe->along, probe->values[probe->along]));
}

double probe_number(const probe_t *probe, rf_t a) {
  fmpq *value = exact_create(probe->ring->arena);
  rf_t denominator = probe_at(probe, rf_denominator(a));
  if (rf_is_zero(denominator) ||
      !rf_to_exact(rf_div(probe_at(probe, rf_numerator(a)), denominator), value))
    return NAN;
  return exact_to_double(value);
}

void probe_note(probe_t *probe, rf_t a) {
  if (!probe->searches || !rf_has(a, probe->along)) return;
  LIST_PUSH(probe->ring->arena, probe->asked, probe_across(probe, rf_numerator(a)));
  LIST_PUSH(probe->ring->arena, probe->asked, probe_across(probe, rf_denominator(a)));
}

/* The irrational number's polynomial is irreducible, so it divides any that shares the zero. */
static bool vanishes_at_irrational(const probe_t *probe, rf_t polynomial) {
  return rf_has(polynomial, probe->along) &&
         !rf_has(
             rf_denominator(rf_div(probe_across(probe, polynomial), probe->irrational->polynomial)),
             probe->along);
}

/* Both symbols are positive, so a mere power of either changes no sign. */
static bool sign_has_units(rf_t polynomial) {
  for (symbol_t symbol = SYMBOL_S; symbol <= SYMBOL_DX; symbol++)
    if (rf_has(polynomial, symbol) && rf_powers(polynomial, symbol).coefficients.count > 1)
      return true;
  return false;
}

int probe_sign(probe_t *probe, rf_t a) {
  probe_note(probe, a);
  if (probe->has_units && (sign_has_units(rf_numerator(a)) || sign_has_units(rf_denominator(a))))
    *probe->has_units = true;
  if (probe->irrational && (vanishes_at_irrational(probe, rf_numerator(a)) ||
                            vanishes_at_irrational(probe, rf_denominator(a))))
    return 0;
  double value = probe_number(probe, a);
  return (value > 0) - (value < 0);
}

typedef struct {
  probe_t probe;
  bool positive;
  point_test_t *test;
  void *context;
  GHashTable *known; /* the polynomials whose zeros are among the points */
  GHashTable *tried; /* a number -> bool */
  reals_t points;
} search_t;

static void add_zeros(search_t *search, rf_t polynomial) {
  if (!ring_affords(polynomial->ring, 0) || !rf_has(polynomial, search->probe.along) ||
      g_hash_table_contains(search->known, polynomial))
    return;
  factored_t factored = rf_factor(polynomial);
  FOR_EACH (factor, factored.factors) {
    if (!g_hash_table_add(search->known, (void *)factor->base)) continue;
    reals_t zeros = real_zeros(factor->base, search->probe.along);
    FOR_EACH (zero, zeros)
      if (!search->positive || zero->value >= 0)
        LIST_PUSH(polynomial->ring->arena, search->points, *zero);
  }
  g_hash_table_add(search->known, (void *)polynomial);
}

static bool test_at(search_t *search, rf_t number, bool learns) {
  bool *truth = g_hash_table_lookup(search->tried, number);
  if (truth || number->ring->overwhelmed) return truth && *truth;
  probe_t probe = search->probe;
  probe.values[probe.along] = number;
  probe.searches = learns;
  truth = ARENA_NEW(probe.ring->arena, bool, 1);
  *truth = search->test(search->context, &probe);
  g_hash_table_insert(search->tried, (void *)number, truth);
  FOR_EACH (polynomial, probe.asked) add_zeros(search, *polynomial);
  return *truth;
}

/* The bound that stands for it lies on a side where the test holds. */
static bool test_at_irrational(const search_t *search, const real_t *point, bool holds_below) {
  probe_t probe = search->probe;
  probe.values[probe.along] = rf_exact(probe.ring, holds_below ? point->low : point->high);
  probe.irrational = point;
  return !probe.ring->overwhelmed && search->test(search->context, &probe);
}

static int by_value(const void *a, const void *b) {
  return fmpq_cmp(((const real_t *)a)->low, ((const real_t *)b)->low);
}

/* The simplest fraction in the middle half of a stretch; one without an end is given a length. */
static rf_t sample_of(ring_t *ring, reals_t points, int stretch) {
  fmpq *low = exact_create(ring->arena), *high = exact_create(ring->arena),
       *quarter = exact_create(ring->arena);
  if (stretch > 0) fmpq_set(low, points.items[stretch - 1].high);
  if (stretch < points.count) fmpq_set(high, points.items[stretch].low);
  if (stretch == 0) fmpq_sub_si(low, high, 1);
  if (stretch == points.count) fmpq_add_si(high, low, 1);
  fmpq_sub(quarter, high, low);
  fmpq_div_2exp(quarter, quarter, 2);
  fmpq_add(low, low, quarter);
  fmpq_sub(high, high, quarter);
  fmpq_simplest_between(quarter, low, high);
  return rf_exact(ring, quarter);
}

line_set_t set_where(probe_t probe, bool positive, point_test_t *test, void *context) {
  ring_t *ring = probe.ring;
  search_t search = {probe,
                     positive,
                     test,
                     context,
                     arena_table(ring->arena, rf_hash, rf_identical),
                     .tried = arena_table(ring->arena, rf_hash, rf_identical)};
  line_set_t set = {0};
  rf_t symbol = rf_symbol(ring, probe.along);
  search.points = real_zeros(symbol, probe.along);
  g_hash_table_add(search.known, (void *)symbol);
  do {
    ring->overwhelmed |= search.points.count > MOST_POINTS;
    g_assert(search.points.items);
    qsort(search.points.items, (size_t)search.points.count, sizeof(real_t), by_value);
    set.points = search.points;
    set.between = ARENA_NEW(ring->arena, bool, set.points.count + 1);
    set.samples = ARENA_NEW(ring->arena, rf_t, set.points.count + 1);
    for (int k = 0; k <= set.points.count; k++) {
      set.samples[k] = sample_of(ring, set.points, k);
      set.between[k] = !(positive && k == 0) && test_at(&search, set.samples[k], true);
    }
  } while (set.points.count < search.points.count && !ring->overwhelmed);

  set.at = ARENA_NEW(ring->arena, bool, set.points.count);
  for (int k = 0; k < set.points.count; k++) {
    real_t point = set.points.items[k];
    set.at[k] = set.between[k] || set.between[k + 1];
    if (!real_is_rational(point))
      set.at[k] = set.at[k] && test_at_irrational(&search, &point, set.between[k]);
    else if (point.value != 0)
      set.at[k] = test_at(&search, rf_exact(ring, point.low), false);
  }
  return set;
}

static int index_of_zero(const line_set_t *set) {
  int zero = 0;
  while (set->points.items[zero].value != 0) zero++;
  return zero;
}

static bound_t end_of_run(const line_set_t *set, int direction) {
  int k = index_of_zero(set);
  while (set->at[k] && set->between[k + (direction > 0)]) {
    k += direction;
    if (k < 0 || k == set->points.count) return (bound_t){.value = direction * (double)INFINITY};
  }
  return (bound_t){set->points.items[k].value, !set->at[k], set->points.items[k]};
}

extent_t set_around_zero(const line_set_t *set) {
  return (extent_t){!set->at[index_of_zero(set)], end_of_run(set, -1), end_of_run(set, 1)};
}

static double slack_at(double value) { return isinf(value) ? 0 : 1e-12 * fabs(value); }

static rf_t number_near(ring_t *ring, double low, double high) {
  fmpq *ends[] = {exact_create(ring->arena), exact_create(ring->arena)},
       *simplest = exact_create(ring->arena);
  for (int k = 0; k < 2; k++) exact_from_double(ends[k], low + (high - low) * (k ? 0.75 : 0.25));
  fmpq_simplest_between(simplest, ends[0], ends[1]);
  return rf_exact(ring, simplest);
}

rf_t set_gap_in(const line_set_t *set, extent_t interval) {
  ring_t *ring = set->samples[0]->ring;
  double lower = interval.lower.value, upper = interval.upper.value, nearest = INFINITY;
  rf_t gap = NULL;
  for (int k = set->points.count; k >= 0; k--) {
    double from = fmax(lower, k > 0 ? set->points.items[k - 1].value : -INFINITY);
    double to = fmin(upper, k < set->points.count ? set->points.items[k].value : INFINITY);
    double distance = fmin(fabs(from), fabs(to));
    if (set->between[k] || !(to - from > slack_at(from) + slack_at(to)) || distance >= nearest)
      continue;
    gap = number_near(ring, isinf(from) ? to - 1 : from, isinf(to) ? from + 1 : to);
    nearest = distance;
  }
  for (int k = 0; !gap && k < set->points.count; k++) {
    double point = set->points.items[k].value, slack = slack_at(point);
    bool inside = (interval.lower.strict ? point > lower + slack : point >= lower - slack) &&
                  (interval.upper.strict ? point < upper - slack : point <= upper + slack);
    if (inside && !set->at[k] && point != 0) gap = rf_exact(ring, set->points.items[k].low);
  }
  return gap;
}

static const char *bound_text(arena_t *arena, bound_t bound, notation_t notation) {
  return bound.exact.polynomial ? real_text(bound.exact, notation)
                                : arena_printf(arena, "%.6g", bound.value);
}

const char *extent_text(arena_t *arena, extent_t interval, const char *symbol,
                        notation_t notation) {
  const char *at_most = notation ? "\\le" : "<=";
  if (interval.is_empty || (isinf(interval.lower.value) && isinf(interval.upper.value)))
    return arena_printf(arena, notation ? "\\mbox{%s } %s" : "%s %s",
                        interval.is_empty ? "no" : "every", symbol);
  GString *text = arena_string(arena);
  if (isfinite(interval.lower.value))
    g_string_append_printf(text, "%s %s ", bound_text(arena, interval.lower, notation),
                           interval.lower.strict ? "<" : at_most);
  g_string_append(text, symbol);
  if (isfinite(interval.upper.value))
    g_string_append_printf(text, " %s %s", interval.upper.strict ? "<" : at_most,
                           bound_text(arena, interval.upper, notation));
  return text->str;
}
