#include "compiler/analysis/variation.h"

#include "compiler/analysis/limiter.h"

enum { MOST_LIMITED_TERMS = 10 };

/* How many of the weights of E have the opposite sign. */
static int count_against(probe_t *probe, rf_t polynomial, int sign) {
  int count = 0;
  rf_list_t weights = rf_powers(polynomial, SYMBOL_E).coefficients;
  FOR_EACH (weight, weights) count += probe_sign(probe, *weight) * sign < 0;
  return count;
}

static bool has_positive_weights(probe_t *probe, rf_t factor) {
  rf_t implicit = rf_denominator(factor);
  int sign = probe_sign(probe, rf_substitute(implicit, SYMBOL_E, rf_integer(probe->ring, 1)));
  int along_diagonal = count_against(probe, implicit, -sign);
  return count_against(probe, rf_numerator(factor), sign) == 0 && along_diagonal == 1;
}

/* Probes that end in one formula share a recurrence, though the data may choose it for only some.
 */
static bool is_linear_at(lineariser_t *lineariser, probe_t *probe, const recurrence_t *recurrence) {
  if (!recurrence || recurrence->linearity != LINEAR) return false;
  resolver_t resolver = resolver_create(&lineariser->translator, probe, shapes[0]);
  resolve_phase(lineariser, &resolver, PHASE_STEP);
  return !resolver.read_data;
}

bool is_monotone_at(void *lineariser, probe_t *probe) {
  const recurrence_t *recurrence = linearise(lineariser, probe, shapes[0], PHASE_STEP);
  bool monotone = is_linear_at(lineariser, probe, recurrence);
  for (int step = 0; monotone && step < recurrence->period; step++)
    for (int k = 0; k < recurrence->size * recurrence->size; k++)
      monotone &= has_positive_weights(probe, recurrence->steps[step][k]);
  return monotone;
}

/* A limited jump is a multiple of its local jump (0), and of its upwind one (1), within these
 * bounds. */
typedef struct {
  const limited_use_t *use;
  ir_field_t *field;          /* stands for it */
  rf_t lowest[2], highest[2]; /* NULL where it has none */
} atom_t;

typedef struct {
  lineariser_t *lineariser;
  LIST(atom_t) atoms;
} harten_t;

/* A limiter that changes with the step or the face, at any ratio, has no bounds of its own. */
static bool reads_only_its_ratio(const limited_use_t *use) {
  ir_list_t nodes = ir_nodes_of(use->phi);
  FOR_EACH (e, nodes)
    if (e->node->arity == 0 && e->node->depends != 0 && e->node != use->ratio.node) return false;
  return true;
}

void *harten_create(lineariser_t *lineariser) {
  ring_t *ring = lineariser->translator.ring;
  harten_t *harten = ARENA_NEW(ring->arena, harten_t, 1);
  harten->lineariser = lineariser;
  FOR_EACH (use, lineariser->program->limiters) {
    if (!ir_varies(use->value) || !reads_only_its_ratio(use)) continue;
    limiter_t limiter = limiter_create(ring, use->phi, use->ratio);
    atom_t atom = {use,
                   .field = ir_field_create(lineariser->program->graph, "limited", FIELD_VARIABLE)};
    for (int k = 0; k < 2; k++)
      if (!limiter_bounds(&limiter, k, &atom.lowest[k], &atom.highest[k])) atom.lowest[k] = NULL;
    LIST_PUSH(ring->arena, harten->atoms, atom);
  }
  return harten;
}

static ir_t stand_in_for_limiter(resolver_t *resolver, ir_t e) {
  const harten_t *harten = resolver->context;
  FOR_EACH (atom, harten->atoms)
    if (atom->use->value.node == e.node)
      return ir_shifted(atom->field->read, shift_difference(e.shift, atom->use->value.shift));
  return (ir_t){0};
}

/* The ranges of C and D, as multiples of the jumps to the left and to the right of cell i. */
typedef struct {
  rf_t lowest[2], highest[2];
} increments_t;

/* Adds `factor` * u times a number within the bounds; false unless that is made of those two
 * jumps. */
static bool add_increment(probe_t *probe, increments_t *sum, rf_t factor, rf_t lowest,
                          rf_t highest) {
  rf_t one = rf_integer(probe->ring, 1), shift = rf_symbol(probe->ring, SYMBOL_E),
       jumps = rf_div(factor, rf_sub(shift, one));
  rf_t parts[] = {rf_neg(rf_coefficient(jumps, SYMBOL_E, -1)), rf_coefficient(jumps, SYMBOL_E, 0)};
  if (!rf_equal(jumps, rf_sub(parts[1], rf_div(parts[0], shift)))) return false;
  for (int side = 0; side < 2; side++) {
    bool rising = probe_sign(probe, parts[side]) >= 0;
    sum->lowest[side] = rf_add(sum->lowest[side], rf_mul(parts[side], rising ? lowest : highest));
    sum->highest[side] = rf_add(sum->highest[side], rf_mul(parts[side], rising ? highest : lowest));
  }
  return true;
}

/* One limited jump at one cell, as a multiple of either of its own jumps. */
typedef struct {
  const atom_t *atom;
  rf_t factors[2]; /* of u; NULL if that jump is not linear in u alone */
} limited_term_t;
typedef LIST(limited_term_t) limited_terms_t;

static bool some_choice_fits(probe_t *probe, increments_t sum, limited_terms_t terms) {
  if (terms.count == 0) {
    rf_t room = rf_sub(rf_integer(probe->ring, 1), rf_add(sum.highest[0], sum.highest[1]));
    return probe_sign(probe, sum.lowest[0]) >= 0 && probe_sign(probe, sum.lowest[1]) >= 0 &&
           probe_sign(probe, room) >= 0;
  }
  limited_term_t term = terms.items[--terms.count];
  for (int k = 0; k < 2; k++) {
    increments_t with = sum;
    if (term.factors[k] && term.atom->lowest[k] &&
        add_increment(probe, &with, term.factors[k], term.atom->lowest[k], term.atom->highest[k]) &&
        some_choice_fits(probe, with, terms))
      return true;
  }
  return false;
}

static bool is_explicit(rf_t factor) {
  return rf_powers(rf_denominator(factor), SYMBOL_E).coefficients.count == 1;
}

static rf_t factor_of_state(lineariser_t *lineariser, resolver_t *resolver, ir_t e) {
  form_t form = form_of(&lineariser->former, resolve(resolver, e));
  const ir_field_t *u = program_field(lineariser->program, FIELD_STATE, 0);
  return !form.curved && form.shares.count == 1 && is_explicit(form.shares.items[0].factor) &&
                 form.shares.items[0].field == u
             ? form.shares.items[0].factor
             : NULL;
}

static void add_limited_terms(harten_t *harten, resolver_t *resolver, const atom_t *atom,
                              rf_t factor, limited_terms_t *terms) {
  ring_t *ring = factor->ring;
  rf_t jumps[] = {factor_of_state(harten->lineariser, resolver, atom->use->local),
                  factor_of_state(harten->lineariser, resolver, atom->use->up)};
  powers_t weights = rf_powers(factor, SYMBOL_E);
  for (int k = 0; k < weights.coefficients.count; k++) {
    rf_t weight = rf_mul(weights.coefficients.items[k],
                         rf_power(rf_symbol(ring, SYMBOL_E), weights.lowest + k));
    limited_term_t term = {
        atom,
        {jumps[0] ? rf_mul(weight, jumps[0]) : NULL, jumps[1] ? rf_mul(weight, jumps[1]) : NULL}};
    if (!rf_is_zero(weight)) LIST_PUSH(ring->arena, *terms, term);
  }
}

static bool meets_harten_s_criterion(harten_t *harten, probe_t *probe) {
  lineariser_t *lineariser = harten->lineariser;
  ring_t *ring = probe->ring;
  resolver_t resolver = resolver_create(&lineariser->translator, probe, shapes[0]);
  resolver.intercept = stand_in_for_limiter;
  resolver.context = harten;
  resolve_phase(lineariser, &resolver, PHASE_STEP);
  form_t next = form_of(&lineariser->former, resolved_next(lineariser, &resolver, 0));
  FOR_EACH (share, next.shares)
    if (!is_explicit(share->factor)) return false;
  limited_terms_t terms = {0};
  FOR_EACH (atom, harten->atoms)
    add_limited_terms(harten, &resolver, atom, form_factor(ring, next, atom->field), &terms);
  if (next.curved || resolver.read_data || terms.count > MOST_LIMITED_TERMS) return false;

  rf_t zero = rf_integer(ring, 0), one = rf_integer(ring, 1);
  rf_t change =
      rf_sub(form_factor(ring, next, program_field(lineariser->program, FIELD_STATE, 0)), one);
  increments_t sum = {{zero, zero}, {zero, zero}};
  return add_increment(probe, &sum, change, one, one) && some_choice_fits(probe, sum, terms);
}

/* A step that is monotone or meets Harten's criterion, and multiplies a constant by `*gain`. */
static bool has_convex_form(harten_t *harten, probe_t *probe, rf_t *gain) {
  lineariser_t *lineariser = harten->lineariser;
  const recurrence_t *recurrence = linearise(lineariser, probe, shapes[0], PHASE_STEP);
  if (!recurrence || recurrence->size > 1 || recurrence->period > 1) return false;
  *gain = rf_integer(probe->ring, 1);
  if (!is_linear_at(lineariser, probe, recurrence)) return meets_harten_s_criterion(harten, probe);
  if (!is_monotone_at(lineariser, probe)) return false;
  *gain = rf_substitute(recurrence->steps[0][0], SYMBOL_E, *gain);
  return true;
}

bool is_tvd_at(void *harten, probe_t *probe) {
  rf_t gain = NULL;
  return has_convex_form(harten, probe, &gain) &&
         probe_sign(probe, rf_sub(rf_integer(probe->ring, 1), gain)) >= 0;
}

bool is_bounded_at(void *harten, probe_t *probe) {
  rf_t gain = NULL;
  return has_convex_form(harten, probe, &gain) &&
         probe_sign(probe, rf_sub(rf_integer(probe->ring, 1), gain)) == 0;
}

bool is_positive_at(void *harten, probe_t *probe) {
  rf_t gain = NULL;
  return has_convex_form(harten, probe, &gain);
}
