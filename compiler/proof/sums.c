#include "compiler/proof/sums.h"

/* A node's weight is earlier + last. They are kept apart so that a defect can be compared with the
 * terms that cancel. */
typedef struct {
  ir_t earlier, last;
} share_t;

typedef struct {
  const summer_t *summer;
  ir_table_t shares; /* unshifted node -> share_t */
  ir_list_t parts;   /* at which a weight has stopped */
} ledger_t;

static arena_t *arena_of(const summer_t *summer) { return summer->prover->algebra.arena; }

static ledger_t ledger_create(const summer_t *summer) {
  return (ledger_t){summer, .shares = IR_TABLE(arena_of(summer), share_t)};
}

static ir_t on_unit_grid(void *context, ir_t original, const ir_t *operands) {
  (void)context;
  const ir_field_t *field = original.node->field;
  return field ? ir_integer(original, field->role == FIELD_SPACING)
               : ir_rebuild(original, operands);
}

ir_t uniform_share(ir_t weight) {
  return ir_rewrite_all((ir_list_t){&weight, 1}, on_unit_grid, NULL).items[0];
}

ir_t cell_weight(const program_t *program) {
  ir_t gap = gap_of_program(program, 0);
  return accepts_stretched_grid(program)
             ? ir_div(ir_add(ir_moved(gap, -1), gap), ir_integer(gap, 2))
             : ir_integer(gap, 1);
}

static bool is_coefficient(ir_t e) { return !ir_depends(e, ON_FIELDS); }

static bool is_linear(ir_t e) {
  switch (e.node->op) {
  case OP_NEG:
  case OP_ADD:
  case OP_SUB: return true;
  case OP_MUL: return is_coefficient(ir_operand(e, 0)) || is_coefficient(ir_operand(e, 1));
  case OP_DIV: return is_coefficient(ir_operand(e, 1));
  case OP_SELECT: return is_coefficient(ir_operand(e, 0));
  default: return false;
  }
}

static void add_weight(ledger_t *ledger, ir_t e, ir_t weight) {
  if (ir_equals(e, 0) || ir_equals(weight, 0)) return;
  share_t *share = ir_entry(&ledger->shares, ir_unshifted(e));
  if (!share->last.node && !is_linear(e))
    LIST_PUSH(arena_of(ledger->summer), ledger->parts, ir_unshifted(e));
  share->earlier = share->last.node ? ir_add(share->earlier, share->last) : ir_integer(e, 0);
  share->last = ir_shifted(weight, shift_difference(shift_by(0), e.shift));
}

static ir_t weight_of(const ledger_t *ledger, ir_t e) {
  const share_t *share = ir_find(&ledger->shares, e);
  return share && share->last.node ? ir_add(share->earlier, share->last) : ir_integer(e, 0);
}

static ir_t take_weight(ledger_t *ledger, ir_t e) {
  ir_t weight = weight_of(ledger, e);
  share_t *share = ir_find(&ledger->shares, e);
  if (share) *share = (share_t){0};
  return weight;
}

static bool cancels(const ledger_t *ledger, ir_t e) {
  const share_t *share = ir_find(&ledger->shares, e);
  return !share || !share->last.node ||
         prove_equal(ledger->summer->prover, share->earlier, ir_neg(share->last));
}

static void pass_to_operands(ledger_t *ledger, ir_t e, ir_t weight) {
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1), zero = ir_integer(e, 0);
  if (ir_is(e, OP_SELECT)) {
    add_weight(ledger, ir_operand(e, 1), ir_select(a, weight, zero));
    add_weight(ledger, b, ir_select(a, zero, weight));
  } else if (ir_is(e, OP_MUL)) {
    bool first = is_coefficient(a) && !(ir_varies(a) && !ir_varies(b));
    add_weight(ledger, first ? b : a, ir_mul(weight, first ? a : b));
  } else if (ir_is(e, OP_DIV)) {
    add_weight(ledger, a, ir_div(weight, b));
  } else {
    if (!ir_is(e, OP_NEG)) add_weight(ledger, a, weight);
    add_weight(ledger, b, ir_is(e, OP_ADD) ? weight : ir_neg(weight));
  }
}

/* Each node comes after all that use it, so its weight is complete. */
static void pass_down(ledger_t *ledger, ir_list_t values) {
  ir_list_t nodes = ir_nodes(values);
  for (int k = nodes.count - 1; k >= 0; k--) {
    ir_t e = nodes.items[k];
    if (!ir_find(&ledger->shares, e) || !is_linear(e)) continue;
    bool is_shared = !ir_same(weight_of(ledger, e), ((share_t *)ir_find(&ledger->shares, e))->last);
    ir_t weight = take_weight(ledger, e);
    if (!is_shared || !is_plainly_zero(ledger->summer->prover, weight))
      pass_to_operands(ledger, e, weight);
  }
}

static bool reads_output(const stage_t *stage, ir_t e) {
  FOR_EACH (output, stage->outputs)
    if (ir_reach(e, *output).reads) return true;
  return false;
}

/* A relation is zero, so any multiple of its sum may be subtracted. This seeks the multiple of
 * `multiplier` that removes the unknown's weight and brings in no other term in the unknowns. Terms
 * that cancel still do when they are linearised. */
static bool subtract_relation(ledger_t *ledger, const stage_t *stage, ir_t unknown, ir_t relation,
                              ir_t multiplier) {
  prover_t *prover = ledger->summer->prover;
  ledger_t own = ledger_create(ledger->summer);
  add_weight(&own, relation, multiplier);
  pass_down(&own, (ir_list_t){&relation, 1});
  ir_t held = take_weight(&own, unknown), wanted = weight_of(ledger, unknown);
  if (is_plainly_zero(prover, uniform_share(held))) return false;
  FOR_EACH (part, own.parts)
    if (reads_output(stage, *part) && !cancels(&own, *part)) return false;
  ir_t factor = ir_div(uniform_share(wanted), uniform_share(held));
  if (!prove_equal(prover, wanted, ir_mul(factor, held))) return false;
  take_weight(ledger, unknown);
  FOR_EACH (part, own.parts)
    if (!reads_output(stage, *part) && !cancels(&own, *part))
      add_weight(ledger, *part, ir_neg(ir_mul(factor, take_weight(&own, *part))));
  return true;
}

static void pass_through_solve(ledger_t *ledger, const stage_t *stage, ir_t unknown) {
  const program_t *program = ledger->summer->program;
  ir_t multipliers[] = {ir_integer(unknown, 1), gap_of_program(program, 0), cell_weight(program)};
  size_t count = accepts_stretched_grid(program) ? G_N_ELEMENTS(multipliers) : 1;
  if (cancels(ledger, unknown)) return;
  FOR_EACH (relation, stage->values)
    for (size_t k = 0; k < count; k++)
      if (subtract_relation(ledger, stage, unknown, *relation, multipliers[k])) return;
}

weighted_parts_t sum_by_parts(const summer_t *summer, phase_t phase, weighted_part_t field) {
  ledger_t ledger = ledger_create(summer);
  add_weight(&ledger, field.part, field.weight);
  for (int index = summer->stages.count - 1; index >= 0; index--) {
    const stage_t *stage = &summer->stages.items[index];
    if (stage->phase != phase) continue;
    for (int k = 0; k < stage->outputs.count; k++) {
      ir_t output = stage->outputs.items[k]->read;
      if (stage->kind == STAGE_SOLVE)
        pass_through_solve(&ledger, stage, output);
      else
        add_weight(&ledger, stage->values.items[k], take_weight(&ledger, output));
    }
    if (stage->kind != STAGE_SOLVE) pass_down(&ledger, stage->values);
  }
  weighted_parts_t left = {0};
  FOR_EACH (part, ledger.parts)
    if (!cancels(&ledger, *part))
      LIST_PUSH(arena_of(summer), left, (weighted_part_t){*part, take_weight(&ledger, *part)});
  return left;
}
