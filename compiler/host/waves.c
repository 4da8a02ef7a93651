/* Terms that do not cancel by their form in; out, those that are the fluctuations at one face.
 *
 *   sum(min(a, 0) W) + sum(max(a, 0) W)    ->    flux(r) - flux(l)
 *
 * The speeds and the waves become variables, in which the sum is proved to be that of a W. That
 * this is the jump of the flux is what the equation's `average` promises, and lowering has tested.
 * For one unknown the jump is also proved directly, however the speed was written. */
#include "compiler/host/telescope.h"

#include "compiler/proof/prover.h"

bool is_proved_equal(ir_t a, ir_t b) {
  prover_t *prover = prover_create(NULL);
  bool holds = prove_equal(prover, a, b);
  prover_destroy(prover);
  return holds;
}

static ir_t variable_instead(void *variables, ir_t original, const ir_t *operands) {
  const ir_t *variable = ir_find(variables, original);
  return variable ? *variable : ir_rebuild(original, operands);
}

static void make_opaque(ir_table_t *variables, ir_list_t parts) {
  FOR_EACH (part, parts)
    if (ir_varies(*part))
      *(ir_t *)ir_entry(variables, ir_unshifted(*part)) =
          ir_field_create(part->node->graph, "wave", FIELD_VARIABLE)->read;
}

static bool holds_any(ir_t e, ir_list_t parts) {
  FOR_EACH (part, parts) {
    ir_finder_t finder = ir_finder(*part);
    if (ir_depends(*part, ON_FIELDS) && ir_holds(&finder, e)) return true;
  }
  return false;
}

/* The members' sum must be a multiple of the known one. The factor is sought among the first
 * weight, its half and its double, since (a + abs(a))/2 has its 1/2 inside or outside the term. */
static fluctuations_t match(arena_t *arena, const wave_sum_t *known, weighted_list_t terms) {
  bool *is_member = ARENA_NEW(arena, bool, terms.count);
  shift_t to_corner = shift_to_corner(known->sum);
  ir_t weight = {0}, sides[] = {ir_integer(known->sum, 0), ir_shifted(known->sum, to_corner)};
  for (int k = 0; k < terms.count; k++) {
    weighted_t term = terms.items[k];
    is_member[k] = term.value.node->arity > 0 && holds_any(term.value, known->waves);
    if (!is_member[k]) continue;
    sides[0] = ir_add(sides[0], ir_mul(term.weight, term.value));
    if (!weight.node) weight = term.weight;
  }
  if (!weight.node) return (fluctuations_t){0};
  ir_table_t variables = IR_TABLE(arena, ir_t);
  make_opaque(&variables, known->speeds);
  make_opaque(&variables, known->waves);
  ir_list_t opaque = ir_rewrite_all((ir_list_t){sides, 2}, variable_instead, &variables);
  static const long halves[] = {2, -2, 4, -4, 1, -1};
  for (size_t k = 0; k < G_N_ELEMENTS(halves); k++) {
    ir_t factor = ir_mul(ir_fraction(weight.node->graph, halves[k], 2), weight);
    if (is_proved_equal(opaque.items[0], ir_mul(factor, opaque.items[1])))
      return (fluctuations_t){is_member, ir_mul(factor, ir_shifted(known->value, to_corner))};
  }
  return (fluctuations_t){0};
}

/* The jump of a scalar flux between neighbours in a field that the term reads. */
static fluctuations_t match_jump(const program_t *program, ir_t term, weighted_list_t terms) {
  ir_t state = program_field(program, FIELD_STATE, 0)->read;
  ir_list_t nodes = ir_nodes_of(term);
  FOR_EACH (read, nodes) {
    if (!read->node->field || !ir_depends(*read, ON_FIELDS)) continue;
    for (int axis = 0; axis < program->dimensions; axis++) {
      reach_t reach = ir_reach_along(term, read->node->field, axis);
      if (reach.highest - reach.lowest != 1) continue;
      ir_t flux = ir_substitute(program->host.facts.flux[axis], state, *read);
      ir_t jump = ir_sub(ir_shifted(flux, shift_along(axis, 1)), flux);
      weighted_list_t across = terms;
      across.items = ARENA_NEW(program->graph->arena, weighted_t, terms.count);
      for (int k = 0; k < terms.count; k++) {
        reach = ir_reach_along(terms.items[k].value, read->node->field, axis);
        across.items[k] = terms.items[k];
        if (reach.highest == reach.lowest) across.items[k].value = ir_integer(term, 0);
      }
      wave_sum_t known = {.waves = {read, 1}, .sum = jump, .value = jump};
      fluctuations_t found = match(program->graph->arena, &known, across);
      if (found.is_member) return found;
    }
  }
  return (fluctuations_t){0};
}

fluctuations_t find_fluctuations(const program_t *program, int unknown, weighted_list_t terms) {
  fluctuations_t found = {0};
  FOR_EACH (known, program->host.facts.wave_sums)
    if (!found.is_member && known->unknown == unknown)
      found = match(program->graph->arena, known, terms);
  FOR_EACH (term, terms)
    if (!found.is_member && program->unknown_names.count == 1)
      found = match_jump(program, term->value, terms);
  return found;
}
