#include "library/verify/judges/ranges.h"

#include "compiler/lower/lower.h"

#include <math.h>

static const double FARTHEST_NUMBER = 1000;
static const extent_t ONLY_ZERO = {0};

bool rig_has_term(const rig_t *rig, term_t term) {
  return (rig->program->terms & (1U << term)) && rig->instance.equation->equation.terms[term];
}

/* The models have their own copy of the catalogue. */
bool claim_is_about(const claim_t *claim, const rig_t *rig) {
  if (!claim->equation) return false;
  const declaration_t *named = referenced_declaration(claim->equation),
                      *own = rig->instance.equation;
  return named->syntax == own->syntax ||
         (named->module->in_catalogue && own->module->in_catalogue &&
          g_str_equal(declaration_name(named), declaration_name(own)));
}

static bound_t bound_of(lab_t *lab, const rig_t *rig, claim_bound_t bound, double otherwise) {
  return (bound_t){.value = bound.value ? lower_claim_bound(lab->log, lab->scheme,
                                                            rig->instance.equation, bound.value)
                                        : otherwise,
                   .strict = bound.strict};
}

/* The first claim of a kind that is about the same equation as `like`, and passes the test. */
static const claim_t *first_claim(const lab_t *lab, claim_kind_t kind, const claim_t *like,
                                  bool needs_range, bool diffusive) {
  FOR_EACH (other, referenced_declaration(lab->scheme)->scheme.claims)
    if (other->kind == kind && claims_share_equation(other, like) &&
        (!needs_range || (other->has_range && other->diffusive == diffusive)))
      return other;
  return NULL;
}

static extent_t range_of(lab_t *lab, const claim_t *claim, const rig_t *rig, bool diffusive) {
  if (!rig_has_term(rig, diffusive ? TERM_DIFFUSIVITY : TERM_FLUX)) return ONLY_ZERO;
  const claim_t *giver = claim;
  if (claim->has_range && claim->diffusive != diffusive)
    giver = first_claim(lab, claim->kind, claim, true, diffusive);
  if (!giver) return ONLY_ZERO;
  extent_t range = {false, bound_of(lab, rig, giver->lower, diffusive ? 0 : -INFINITY),
                    bound_of(lab, rig, giver->upper, INFINITY)};
  return range;
}

/* So is 1 < nu < 1, and a range with a bound that is NaN. */
static bool is_empty(extent_t range) {
  return range.lower.strict || range.upper.strict ? !(range.lower.value < range.upper.value)
                                                  : !(range.lower.value <= range.upper.value);
}

static claimed_ranges_t ranges_of(lab_t *lab, const claim_t *claim, const rig_t *rig) {
  claimed_ranges_t ranges = {range_of(lab, claim, rig, false),
                             .r = range_of(lab, claim, rig, true)};
  if (is_empty(ranges.nu) || is_empty(ranges.r))
    ranges.fault = "its range is empty, or has a bound that is not a constant";
  return ranges;
}

static const claim_t *stable_claim(const lab_t *lab, const claim_t *like) {
  const claim_t *own = first_claim(lab, CLAIM_STABLE, like, false, false);
  return own ? own : first_claim(lab, CLAIM_STABLE, &(claim_t){0}, false, false);
}

claimed_ranges_t claimed_ranges(lab_t *lab, const claim_t *claim, const rig_t *rig) {
  if (claim->has_range && !rig_has_term(rig, claim->diffusive ? TERM_DIFFUSIVITY : TERM_FLUX))
    return (claimed_ranges_t){
        .fault = claim->diffusive ? "r is the number of a diffusivity, and the scheme uses none"
                                  : "nu is the number of a flux, and the scheme uses none"};
  const claim_t *stable =
      claim->has_range || claim->kind == CLAIM_STABLE ? NULL : stable_claim(lab, claim);
  return ranges_of(lab, stable ? stable : claim, rig);
}

claimed_ranges_t working_ranges(lab_t *lab, const rig_t *rig, bool *is_claimed) {
  static const claim_kind_t kinds[] = {CLAIM_STABLE, CLAIM_TVD, CLAIM_BOUNDED, CLAIM_POSITIVE};
  const claim_t *giver = NULL;
  for (int own = 1; own >= 0; own--) {
    for (size_t k = 0; k < G_N_ELEMENTS(kinds); k++) {
      FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims) {
        bool is_about_it = own ? claim_is_about(claim, rig) : !claim->equation;
        if (!giver && is_about_it && claim->kind == kinds[k] &&
            (claim->has_range || claim->kind == CLAIM_STABLE))
          giver = claim;
      }
    }
  }
  claimed_ranges_t ranges = giver ? ranges_of(lab, giver, rig) : (claimed_ranges_t){.fault = ""};
  if (is_claimed) *is_claimed = !ranges.fault;
  if (!ranges.fault) return ranges;
  return (claimed_ranges_t){
      rig_has_term(rig, TERM_FLUX) ? (extent_t){.lower.value = -1, .upper.value = 1} : ONLY_ZERO,
      .r = rig_has_term(rig, TERM_DIFFUSIVITY) ? (extent_t){.upper.value = 0.5} : ONLY_ZERO};
}

number_list_t numbers_in(arena_t *arena, extent_t range) {
  static const double shares[] = {0.5, 1, 0.9, 0.7, 0.3, 0.1, 0.01, 0.002, 0.0007};
  double ends[] = {fmin(range.upper.value, FARTHEST_NUMBER + fmax(0, range.lower.value)),
                   fmax(range.lower.value, fmin(0, range.upper.value) - FARTHEST_NUMBER)};
  double centre = ends[1] <= 0 && 0 <= ends[0] ? 0 : (ends[0] + ends[1]) / 2;
  number_list_t numbers = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(shares); k++) {
    for (int side = 0; side < 2; side++) {
      bool strict = (side ? range.lower : range.upper).strict;
      double reach = (ends[side] - centre) * (shares[k] == 1 && strict ? 0.99 : shares[k]);
      if (reach != 0 && (shares[k] >= 0.1 || fabs(reach) > 0.05))
        LIST_PUSH(arena, numbers, centre + reach);
    }
  }
  if (numbers.count == 0) LIST_PUSH(arena, numbers, centre);
  return numbers;
}
