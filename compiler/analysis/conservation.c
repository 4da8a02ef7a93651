/* The proof is by induction over the steps: level n-1 has the sum of u, and so has a carried field
 * that starts with it and keeps it. */
#include "compiler/analysis/conservation.h"

#include "compiler/proof/sums.h"

static bool is_among(field_list_t fields, const ir_field_t *wanted) {
  FOR_EACH (field, fields)
    if (*field == wanted) return true;
  return false;
}

/* Whether a phase gives the next level of a slot the sum that all of `holders` have. */
static bool keeps_sum(const summer_t *summer, phase_t phase, int slot, field_list_t holders) {
  ir_t width = cell_weight(summer->program), total = ir_integer(width, 0);
  weighted_parts_t parts = sum_by_parts(
      summer, phase,
      (weighted_part_t){program_field(summer->program, FIELD_NEXT, slot)->read, width});
  FOR_EACH (part, parts) {
    ir_t share = uniform_share(part->weight);
    if (!is_among(holders, part->part.node->field) ||
        !prove_equal(summer->prover, part->weight, ir_mul(share, width)))
      return false;
    total = ir_add(total, share);
  }
  return prove_equal(summer->prover, total, ir_integer(total, 1));
}

static bool conserves_unknown(const summer_t *summer, int unknown) {
  const program_t *program = summer->program;
  arena_t *arena = program->graph->arena;
  ir_field_t *state = program_field(program, FIELD_STATE, unknown), *carried = NULL;
  field_list_t at_start = {&state, 1}, holders = {0};
  if (program_has_phase(program, PHASE_FIRST_STEP) &&
      !keeps_sum(summer, PHASE_FIRST_STEP, unknown, at_start))
    return false;
  LIST_PUSH(arena, holders, state);
  LIST_PUSH(arena, holders, program_field(program, FIELD_PREVIOUS, unknown));
  for (int slot = program->unknown_names.count;
       (carried = program_field(program, FIELD_STATE, slot)); slot++)
    if (keeps_sum(summer, PHASE_SETUP, slot, at_start)) LIST_PUSH(arena, holders, carried);
  for (int k = 0; k < holders.count; k++) {
    const ir_field_t *holder = holders.items[k];
    if (holder->role != FIELD_STATE || keeps_sum(summer, PHASE_STEP, holder->slot, holders))
      continue;
    if (holder == state) return false;
    /* The others may have relied on it, so they are proved again. */
    holders.items[k] = holders.items[--holders.count];
    k = -1;
  }
  return true;
}

bool sums_are_proved(const program_t *program, const bool *may_change, bool *allows_rounding) {
  summer_t summer = {prover_create(NULL), program, periodic_stages(program)};
  bool holds = true;
  for (int unknown = 0; holds && unknown < program->unknown_names.count; unknown++)
    holds = (may_change && may_change[unknown]) || conserves_unknown(&summer, unknown);
  *allows_rounding |= holds && summer.prover->allowed_rounding;
  prover_destroy(summer.prover);
  return holds;
}

bool conservation_is_proved(const program_t *program, bool *allows_rounding) {
  return sums_are_proved(program, NULL, allows_rounding);
}
