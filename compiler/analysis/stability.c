/* Schur, Cohn and Miller's recursion turns "no root is outside the unit circle" into polynomials in
 * cos b that must not be negative. Whether one is changes only where a zero of it crosses cos b =
 * +-1, or meets another. */
#include "compiler/analysis/stability.h"

#include "compiler/analysis/rounding.h"

typedef struct {
  rf_t polynomial; /* in cos b */
  bool strict;
} demand_t;
typedef LIST(demand_t) demands_t;

/* Where along a line, with the other symbols as they were, stability can change. */
struct stability {
  rf_t others[SYMBOL_COUNT];
  rf_list_t boundaries;
};

/* By Chebyshev's recursion: cos(k b) = T_k(cos b), and sin(k b) = sin(b) U_(k-1)(cos b). */
wave_parts_t wave_parts(rf_t a) {
  ring_t *ring = a->ring;
  powers_t powers = rf_powers(a, SYMBOL_E);
  rf_t y = rf_symbol(ring, SYMBOL_Y), twice_y = rf_scale(y, 2, 1), zero = rf_integer(ring, 0);
  wave_parts_t parts = {rf_coefficient(a, SYMBOL_E, 0), zero}, before = {rf_integer(ring, 1), zero},
               wave = {y, rf_integer(ring, 1)};
  for (int k = 1; k <= MAX(-powers.lowest, powers.lowest + powers.coefficients.count - 1); k++) {
    rf_t right = rf_coefficient(a, SYMBOL_E, k), left = rf_coefficient(a, SYMBOL_E, -k);
    parts.even = rf_add(parts.even, rf_mul(rf_add(right, left), wave.even));
    parts.odd = rf_add(parts.odd, rf_mul(rf_sub(right, left), wave.odd));
    wave_parts_t next = {rf_sub(rf_mul(twice_y, wave.even), before.even),
                         rf_sub(rf_mul(twice_y, wave.odd), before.odd)};
    before = wave;
    wave = next;
  }
  return parts;
}

static rf_t conjugate(rf_t a) {
  return rf_substitute(a, SYMBOL_E, rf_power(rf_symbol(a->ring, SYMBOL_E), -1));
}

/* If the reduced polynomial vanishes, the roots mirror one another in the circle. Then they lie on
 * it, and are simple, exactly if those of the derivative lie strictly inside. */
static void add_demands(demands_t *demands, rf_t polynomial, bool strict) {
  ring_t *ring = polynomial->ring;
  rf_list_t c = rf_powers(polynomial, SYMBOL_G).coefficients;
  if (c.count < 2 || ring->overwhelmed) return;
  rf_t reduced = rf_integer(ring, 0), leading = conjugate(c.items[c.count - 1]), margin = NULL;
  for (int k = c.count - 1; k > 0; k--) {
    rf_t coefficient =
        rf_cross_rounded(leading, c.items[k], c.items[0], conjugate(c.items[c.count - 1 - k]));
    if (!margin) margin = coefficient;
    reduced = rf_add(rf_mul(reduced, rf_symbol(ring, SYMBOL_G)), coefficient);
  }
  if (rf_is_zero(reduced) && !strict) {
    add_demands(demands,
                rf_derive(rf_div(polynomial, rf_power(rf_symbol(ring, SYMBOL_G),
                                                      rf_powers(polynomial, SYMBOL_G).lowest)),
                          SYMBOL_G),
                true);
    return;
  }
  /* With no margin at all, the roots' product is on the circle, and they do not all lie there. */
  LIST_PUSH(ring->arena, *demands,
            (demand_t){wave_parts(margin).even, strict || rf_is_zero(margin)});
  add_demands(demands, reduced, strict);
}

typedef rf_t substitution_t(const probe_t *probe, rf_t a);

static demands_t demands_of(const recurrence_t *recurrence, const probe_t *probe,
                            substitution_t *substitute) {
  demands_t demands = {0};
  FOR_EACH (factor, recurrence->factors)
    add_demands(&demands, probe ? substitute(probe, factor->base) : factor->base,
                recurrence->three_levels && factor->exponent > 1);
  return demands;
}

/* With no root outside the circle, a root of the derivative is on it only at a double root (Gauss
 * and Lucas). In a three-level scheme that always makes a wave grow, be it a single wave. */
static void demand_simple_roots(demands_t *demands, const recurrence_t *recurrence,
                                const probe_t *probe, substitution_t *substitute) {
  if (!recurrence->three_levels || recurrence->period > 1) return;
  rf_t polynomial = rf_integer(probe->ring, 1);
  FOR_EACH (factor, recurrence->factors)
    polynomial = rf_mul(polynomial, substitute(probe, factor->base));
  add_demands(demands, rf_derive(polynomial, SYMBOL_G), true);
}

static rf_t at_end(rf_t polynomial, long end) {
  return rf_substitute(polynomial, SYMBOL_Y, rf_integer(polynomial->ring, end));
}

static bool is_met(demand_t demand, const probe_t *probe) {
  if (rf_is_zero(demand.polynomial)) return !demand.strict;
  factored_t factored = rf_factor(demand.polynomial);
  rf_t inside = factored.constant;
  FOR_EACH (factor, factored.factors) {
    if (factor->exponent % 2 == 0 && !demand.strict) continue;
    if (has_zero_inside_unit_range(factor->base, SYMBOL_Y)) return false;
    if (demand.strict &&
        (rf_is_zero(at_end(factor->base, 1)) || rf_is_zero(at_end(factor->base, -1))))
      return false;
    inside = rf_mul(inside, rf_power(at_end(factor->base, 0), factor->exponent % 2));
  }
  return probe_number(probe, inside) > 0;
}

static void add_boundaries(rf_list_t *boundaries, demand_t demand) {
  arena_t *arena = demand.polynomial->ring->arena;
  factored_t factored = rf_factor(demand.polynomial);
  rf_list_t crossing = {0};
  FOR_EACH (factor, factored.factors) {
    rf_t base = factor->base;
    if (rf_has(base, SYMBOL_Y) && factor->exponent % 2 == 0 && !demand.strict) continue;
    LIST_PUSH(arena, *boundaries, at_end(base, 1));
    if (!rf_has(base, SYMBOL_Y)) continue;
    LIST_PUSH(arena, *boundaries, at_end(base, -1));
    LIST_PUSH(arena, *boundaries, rf_resultant(base, rf_derive(base, SYMBOL_Y), SYMBOL_Y));
    FOR_EACH (other, crossing) LIST_PUSH(arena, *boundaries, rf_resultant(base, *other, SYMBOL_Y));
    LIST_PUSH(arena, crossing, base);
  }
}

static bool is_current(const struct stability *kept, const probe_t *probe) {
  for (symbol_t symbol = 0; kept && symbol < SYMBOL_COUNT; symbol++)
    if (symbol != probe->along && kept->others[symbol] != probe->values[symbol]) return false;
  return kept != NULL;
}

static void note_boundaries(recurrence_t *recurrence, probe_t *probe) {
  if (!is_current(recurrence->stability, probe)) {
    struct stability *made = recurrence->stability =
        ARENA_NEW(probe->ring->arena, struct stability, 1);
    for (symbol_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
      made->others[symbol] = probe->values[symbol];
    demands_t demands = demands_of(recurrence, probe, probe_across);
    demand_simple_roots(&demands, recurrence, probe, probe_across);
    FOR_EACH (demand, demands) add_boundaries(&made->boundaries, *demand);
  }
  FOR_EACH (boundary, recurrence->stability->boundaries) probe_note(probe, *boundary);
}

/* Roots that meet at one number do no harm if the matrix stays diagonalisable, as it does where
 * carried fields are all shifted by a whole cell. Then each is counted once. */
static demands_t demands_at(const recurrence_t *recurrence, const probe_t *probe) {
  rf_t distinct = rf_integer(probe->ring, 1);
  bool repeats = false;
  FOR_EACH (factor, recurrence->factors) {
    if (recurrence->size == 1 || recurrence->three_levels) break;
    factored_t here = rf_factor(probe_at(probe, factor->base));
    FOR_EACH (part, here.factors) {
      if (!rf_has(part->base, SYMBOL_G)) continue;
      distinct = rf_mul(distinct, part->base);
      repeats |= part->exponent > 1;
    }
  }
  demands_t demands = {0};
  if (repeats && recurrence_satisfies(recurrence, probe, distinct))
    add_demands(&demands, distinct, false);
  else
    demands = demands_of(recurrence, probe, probe_at);
  demand_simple_roots(&demands, recurrence, probe, probe_at);
  return demands;
}

/* The bounds of an irrational number are far closer to it than rounding is. With rounded
 * coefficients, demands that are made after a bound is put in lose other defects than those from
 * which the number was found, and so may change sign on the wrong side of the bound. These are the
 * very demands that gave the number, with the bound put in last. */
static demands_t demands_beside_irrational(const recurrence_t *recurrence, const probe_t *probe) {
  demands_t demands = demands_of(recurrence, probe, probe_across);
  demand_simple_roots(&demands, recurrence, probe, probe_across);
  FOR_EACH (demand, demands) demand->polynomial = probe_at(probe, demand->polynomial);
  return demands;
}

/* What is not negative beside an irrational number is not negative at it. What must be positive
 * there is so on both sides, and at the longest and the shortest wave. */
static bool meets_strict_demands(const recurrence_t *recurrence, probe_t *probe) {
  if (recurrence->size == 1) return true;
  demands_t demands = demands_of(recurrence, probe, probe_across);
  demand_simple_roots(&demands, recurrence, probe, probe_across);
  FOR_EACH (demand, demands) {
    for (int side = 0; demand->strict && side < 2; side++) {
      rf_t bound = rf_exact(probe->ring, side ? probe->irrational->high : probe->irrational->low);
      if (probe_sign(probe, at_end(demand->polynomial, side ? 1 : -1)) <= 0 ||
          !is_met((demand_t){rf_substitute(demand->polynomial, probe->along, bound), true}, probe))
        return false;
    }
  }
  return true;
}

static bool has_units(const recurrence_t *recurrence) {
  FOR_EACH (factor, recurrence->factors)
    if (rf_has(factor->base, SYMBOL_S) || rf_has(factor->base, SYMBOL_DX)) return true;
  return false;
}

/* Where the leading coefficient vanishes and another does not, a root is infinite. The demands are
 * made of the remaining roots only. */
static bool has_pole(const recurrence_t *recurrence, const probe_t *probe) {
  FOR_EACH (factor, recurrence->factors) {
    rf_list_t c = rf_powers(factor->base, SYMBOL_G).coefficients;
    if (c.count > 1 && rf_is_zero(probe_at(probe, c.items[c.count - 1])) &&
        !rf_is_zero(probe_at(probe, factor->base)))
      return true;
  }
  return false;
}

bool is_stable_at(void *lineariser, probe_t *probe) {
  recurrences_t branches = linearise_all(lineariser, probe);
  bool stable = branches.count > 0;
  FOR_EACH (branch, branches) {
    if (probe->searches) note_boundaries(*branch, probe);
    demands_t demands = probe->irrational && probe->ring->has_long_numbers
                            ? demands_beside_irrational(*branch, probe)
                            : demands_at(*branch, probe);
    stable = stable && !has_pole(*branch, probe);
    FOR_EACH (demand, demands) stable = stable && is_met(*demand, probe);
    if (probe->irrational) stable = stable && meets_strict_demands(*branch, probe);
    if (probe->has_units && has_units(*branch)) *probe->has_units = true;
  }
  return stable && !probe->ring->overwhelmed;
}

rf_t sign_part(rf_t a) {
  if (rf_is_zero(a)) return a;
  factored_t factored = rf_factor(a);
  rf_t part = rf_integer(a->ring, fmpz_sgn(factored.constant->numerator->coeffs));
  FOR_EACH (factor, factored.factors)
    if (factor->exponent % 2) part = rf_mul(part, factor->base);
  return part;
}

/* 1 - cos b and 1 + cos b are not negative, and would hide what the waves beside the ends
 * demand. */
static rf_t without_ends(rf_t polynomial) {
  rf_t one = rf_integer(polynomial->ring, 1), y = rf_symbol(polynomial->ring, SYMBOL_Y);
  for (long end = -1; end <= 1; end += 2)
    while (!rf_is_zero(polynomial) && rf_is_zero(at_end(polynomial, end)))
      polynomial = rf_div(polynomial, rf_sub(one, rf_scale(y, end, 1)));
  return polynomial;
}

rf_list_t stability_conditions(const recurrence_t *recurrence, bool *suffice) {
  rf_list_t conditions = {0};
  demands_t demands = demands_of(recurrence, NULL, NULL);
  *suffice = true;
  FOR_EACH (demand, demands) {
    rf_t polynomial = without_ends(sign_part(demand->polynomial));
    *suffice &= !demand->strict && rf_is_zero(rf_derive(rf_derive(polynomial, SYMBOL_Y), SYMBOL_Y));
    for (long end = 1; end >= -1; end -= 2) {
      rf_t condition = sign_part(at_end(polynomial, end));
      bool is_new = !rf_is_zero(condition) && !rf_equal(condition, rf_integer(condition->ring, 1));
      FOR_EACH (other, conditions) is_new = is_new && !rf_equal(*other, condition);
      if (is_new) LIST_PUSH(condition->ring->arena, conditions, condition);
    }
  }
  return conditions;
}
