#include "compiler/host/telescope.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/lists.h"

/* A node's part in the change is weight * node, moved by the shift as a whole. */
typedef struct {
  shift_t shift;
  ir_t weight;
} use_t;
typedef struct {
  LIST(use_t) uses;
  bool is_listed;
} account_t;

typedef struct {
  const program_t *program;
  arena_t *arena;
  simplifier_t *simplifier;
  int unknown;
  ir_finder_t source;
  ir_table_t accounts; /* by unshifted node */
  ir_list_t nodes;     /* those that have one, in the order in which they were met */
  telescoped_t result;
} ledger_t;

static shift_t opposite(shift_t shift) { return shift_difference(shift_by(0), shift); }

static ir_t plus(ledger_t *ledger, ir_t a, ir_t b) {
  return simplified(ledger->simplifier, ir_add(a, b));
}

static void add_weight(ledger_t *ledger, ir_t e, ir_t weight) {
  if (ir_equals(e, 0)) return;
  account_t *account = ir_entry(&ledger->accounts, ir_unshifted(e));
  if (!account->is_listed) LIST_PUSH(ledger->arena, ledger->nodes, ir_unshifted(e));
  account->is_listed = true;
  weight = simplified(ledger->simplifier, ir_shifted(weight, opposite(e.shift)));
  FOR_EACH (use, account->uses) {
    if (!shift_equal(use->shift, e.shift)) continue;
    use->weight = plus(ledger, use->weight, weight);
    if (ir_equals(use->weight, 0)) *use = account->uses.items[--account->uses.count];
    return;
  }
  if (!ir_equals(weight, 0)) LIST_PUSH(ledger->arena, account->uses, (use_t){e.shift, weight});
}

static bool has_weight(const ledger_t *ledger, ir_t node) {
  const account_t *account = ir_find(&ledger->accounts, node);
  return account && account->uses.count > 0;
}

static ir_t total_weight(ledger_t *ledger, ir_t node) {
  const account_t *account = ir_entry(&ledger->accounts, node);
  ir_t total = ir_integer(node, 0);
  FOR_EACH (use, account->uses) total = plus(ledger, total, use->weight);
  return total;
}

static account_t take_account(ledger_t *ledger, ir_t node) {
  account_t *account = ir_entry(&ledger->accounts, node), taken = *account;
  *account = (account_t){.is_listed = taken.is_listed};
  return taken;
}

static void add_flux_term(ledger_t *ledger, int axis, ir_t value, ir_t weight) {
  weighted_list_t *terms = &ledger->result.along[axis];
  FOR_EACH (term, *terms) {
    if (!ir_same(term->value, value)) continue;
    term->weight = plus(ledger, term->weight, weight);
    return;
  }
  LIST_PUSH(ledger->arena, *terms, (weighted_t){value, simplified(ledger->simplifier, weight)});
}

/* Brings a term to `base`, along one axis after another. Each face that it crosses gets it. */
static void carry_to(ledger_t *ledger, ir_t node, use_t use, shift_t base, int first_axis) {
  int dimensions = ledger->program->dimensions;
  for (int turn = 0; turn < dimensions; turn++) {
    int axis = (first_axis + turn) % dimensions, from = use.shift.along[axis],
        to = base.along[axis];
    for (int cell = MIN(from, to) + 1; cell <= MAX(from, to); cell++) {
      use.shift.along[axis] = (int16_t)cell;
      ir_t weight = ir_shifted(use.weight, use.shift);
      add_flux_term(ledger, axis, ir_shifted(node, use.shift), from > to ? weight : ir_neg(weight));
    }
    use.shift.along[axis] = (int16_t)to;
  }
}

/* Whether the weights on each line along the axis add up to zero. */
static bool is_difference_along(ledger_t *ledger, const account_t *account, int axis) {
  FOR_EACH (one, account->uses) {
    ir_t sum = ir_integer(one->weight, 0);
    FOR_EACH (other, account->uses) {
      shift_t apart = shift_difference(one->shift, other->shift);
      apart.along[axis] = 0;
      if (shift_equal(apart, shift_by(0))) sum = plus(ledger, sum, other->weight);
    }
    if (!ir_equals(sum, 0)) return false;
  }
  return true;
}

/* A term at a corner can go along either axis first, which changes the fluxes but not their
 * divergence. It goes along the axis of which it is a difference, and else along all in equal
 * shares, so that the fluxes are as symmetric as the scheme. */
static void telescope_account(ledger_t *ledger, ir_t node, const account_t *account, shift_t base) {
  int axes[AXIS_COUNT], count = 0, dimensions = ledger->program->dimensions;
  for (int axis = 0; axis < dimensions; axis++)
    if (is_difference_along(ledger, account, axis)) axes[count++] = axis;
  if (count == 0)
    for (; count < dimensions; count++) axes[count] = count;
  for (int k = 0; k < count; k++)
    FOR_EACH (use, account->uses)
      carry_to(ledger, node, (use_t){use->shift, ir_div(use->weight, ir_integer(node, count))},
               base, axes[k]);
}

/* Along each axis, the shift that most uses have; the middle of a star. */
static shift_t commonest_shift(const account_t *account) {
  shift_t best = shift_by(0);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    int most = 0;
    FOR_EACH (one, account->uses) {
      int count = 0;
      FOR_EACH (other, account->uses) count += other->shift.along[axis] == one->shift.along[axis];
      if (count > most) best.along[axis] = one->shift.along[axis];
      most = MAX(most, count);
    }
  }
  return best;
}

/* Takes all of a node's weight: the fluxes get what moving it to `base` changes, and the weight
 * that it then has there is returned. */
static ir_t gather_at(ledger_t *ledger, ir_t node, shift_t base) {
  ir_t total = total_weight(ledger, node);
  account_t account = take_account(ledger, node);
  telescope_account(ledger, node, &account, base);
  return ir_shifted(total, base);
}

static bool telescopes(ledger_t *ledger, ir_t node) {
  if (!ir_equals(total_weight(ledger, node), 0)) return false;
  gather_at(ledger, node, commonest_shift(ir_find(&ledger->accounts, node)));
  return true;
}

static ir_t without_source(const ledger_t *ledger, ir_t e) {
  return ir_substitute(e, ledger->program->host.facts.source_switch, ir_integer(e, 0));
}

static bool is_coefficient(ledger_t *ledger, ir_t e) {
  return !ir_depends(e, ON_FIELDS) && !ir_holds(&ledger->source, e);
}

static bool is_linear(ledger_t *ledger, ir_t e) {
  if (!ir_varies(e)) return false;
  switch (e.node->op) {
  case OP_NEG:
  case OP_ADD:
  case OP_SUB: return true;
  case OP_MUL:
    return is_coefficient(ledger, ir_operand(e, 0)) || is_coefficient(ledger, ir_operand(e, 1));
  case OP_DIV: return is_coefficient(ledger, ir_operand(e, 1)) && ir_varies(ir_operand(e, 0));
  case OP_SELECT: return is_coefficient(ledger, ir_operand(e, 0));
  default: return false;
  }
}

static void pass_to_operands(ledger_t *ledger, ir_t e, ir_t weight) {
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1), zero = ir_integer(e, 0);
  if (ir_is(e, OP_SELECT)) {
    add_weight(ledger, ir_operand(e, 1), ir_select(a, weight, zero));
    add_weight(ledger, b, ir_select(a, zero, weight));
  } else if (ir_is(e, OP_MUL)) {
    bool is_first = is_coefficient(ledger, a);
    add_weight(ledger, is_first ? b : a, ir_mul(weight, is_first ? a : b));
  } else if (ir_is(e, OP_DIV)) {
    add_weight(ledger, a, ir_div(weight, b));
  } else {
    if (!ir_is(e, OP_NEG)) add_weight(ledger, a, weight);
    add_weight(ledger, b, ir_is(e, OP_ADD) ? weight : ir_neg(weight));
  }
}

/* What an operation passes on if the source's part in it is left out: v for the flow of v, and d
 * for d / (1 - dt source'). The operands that stay keep the source that has gone into them, since
 * the step's own fluxes are wanted. */
static ir_t apart_from_source(ledger_t *ledger, ir_t e) {
  if (e.node->arity == 0 || !ir_holds(&ledger->source, e)) return e;
  ir_t *operands = ARENA_NEW(ledger->arena, ir_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++) {
    ir_t bare = without_source(ledger, ir_operand(e, k));
    operands[k] = ir_depends(bare, ON_FIELDS) ? ir_operand(e, k) : bare;
  }
  return ir_rebuild(e, operands);
}

/* A choice between values that differ only by the source passes on either. */
static ir_t replacement_of(ledger_t *ledger, ir_t e) {
  ir_t apart = apart_from_source(ledger, e);
  if (!ir_same(apart, e) || !ir_is(e, OP_SELECT)) return apart;
  ir_t yes = without_source(ledger, ir_operand(e, 1));
  ir_t no = without_source(ledger, ir_operand(e, 2));
  /* What is inside the second value does not matter, and would make the proof long. */
  ir_t variable = ir_field_create(e.node->graph, "value", FIELD_VARIABLE)->read;
  bool agree = ir_varies(no) && is_proved_equal(ir_substitute(yes, ir_unshifted(no), variable),
                                                ir_shifted(variable, no.shift));
  return agree ? ir_operand(e, 2) : e;
}

/* Each node comes after all that use it, so its weight is complete. */
static void pass_down(ledger_t *ledger, ir_list_t roots) {
  ir_list_t nodes = ir_nodes(roots), replacements = {0};
  for (int k = nodes.count - 1; k >= 0; k--) {
    ir_t e = nodes.items[k];
    if (!has_weight(ledger, e) || e.node->field || telescopes(ledger, e)) continue;
    bool is_source = ir_holds(&ledger->source, e) && ir_equals(without_source(ledger, e), 0);
    bool passes = !is_source && is_linear(ledger, e);
    ir_t other = is_source ? ir_integer(e, 0) : passes ? e : replacement_of(ledger, e);
    if (!passes && ir_same(other, e)) continue;
    account_t account = take_account(ledger, e);
    FOR_EACH (use, account.uses) {
      ir_t weight = ir_shifted(use->weight, use->shift);
      if (passes)
        pass_to_operands(ledger, ir_shifted(e, use->shift), weight);
      else
        add_weight(ledger, ir_shifted(other, use->shift), weight);
    }
    if (!passes) LIST_PUSH(ledger->arena, replacements, other);
  }
  if (replacements.count > 0) pass_down(ledger, replacements);
}

/* The nodes that still have weight, each where its first read is at i. */
static weighted_list_t open_terms(ledger_t *ledger) {
  weighted_list_t terms = {0};
  FOR_EACH (node, ledger->nodes) {
    ir_t total = total_weight(ledger, *node);
    shift_t corner = shift_to_corner(*node);
    if (!ir_equals(total, 0))
      LIST_PUSH(ledger->arena, terms,
                (weighted_t){ir_shifted(*node, corner), ir_shifted(total, corner)});
  }
  return terms;
}

static void gather_term(ledger_t *ledger, weighted_t term) {
  gather_at(ledger, ir_unshifted(term.value), term.value.shift);
}

/* Each round takes the waves of one Riemann problem. */
static void add_up_fluctuations(ledger_t *ledger) {
  int most = ledger->program->host.facts.wave_sums.count + ledger->nodes.count;
  for (int round = 0; round < most; round++) {
    weighted_list_t terms = open_terms(ledger);
    fluctuations_t found = find_fluctuations(ledger->program, ledger->unknown, terms);
    if (!found.is_member) return;
    for (int k = 0; k < terms.count; k++)
      if (found.is_member[k]) gather_term(ledger, terms.items[k]);
    add_weight(ledger, found.sum, ir_integer(found.sum, 1));
    pass_down(ledger, (ir_list_t){&found.sum, 1});
  }
}

/* A relation is zero, so the multiple of it that removes the unknown may be subtracted. */
static void pass_through_solve(ledger_t *ledger, const stage_t *stage, ir_t unknown) {
  FOR_EACH (relation, stage->values) {
    ir_t slope = ir_derive(without_source(ledger, *relation), unknown);
    if (ir_equals(slope, 0) || !is_coefficient(ledger, slope)) continue;
    ir_t weight = gather_at(ledger, unknown, shift_by(0));
    add_weight(ledger, unknown, weight);
    add_weight(ledger, *relation, ir_neg(ir_div(weight, slope)));
    pass_down(ledger, (ir_list_t){relation, 1});
    return;
  }
}

static void pass_through_stage(ledger_t *ledger, const stage_t *stage) {
  bool is_reached = false;
  for (int k = stage->outputs.count - 1; k >= 0; k--) {
    ir_t output = stage->outputs.items[k]->read;
    if (!has_weight(ledger, output) || telescopes(ledger, output)) continue;
    is_reached = true;
    if (stage->kind == STAGE_SOLVE)
      pass_through_solve(ledger, stage, output);
    else
      add_weight(ledger, stage->values.items[k], gather_at(ledger, output, shift_by(0)));
  }
  if (!is_reached) return;
  pass_down(ledger, stage->values);
  add_up_fluctuations(ledger);
}

static ir_t at_one_place(void *context, ir_t original, const ir_t *operands) {
  const program_t *program = context;
  const ir_field_t *field = original.node->field;
  if (!field || (field->role != FIELD_POSITION && field->role != FIELD_GIVEN))
    return ir_rebuild(original, operands);
  return ir_param(program->graph, program->params.count + 1 + program_field_index(program, field),
                  field->name);
}

/* A scheme may write the source as a field's change from cell to cell, such as the bed's. */
static bool is_source(const ledger_t *ledger, ir_t rest) {
  const program_t *program = ledger->program;
  const host_facts_t *facts = &program->host.facts;
  rest = without_source(ledger, rest);
  if (program->differenced_fields.count > 0 && !facts->flux_varies &&
      !ir_equals(ir_part(facts->source, OP_VECTOR, ledger->unknown), 0))
    rest = ir_rewrite_all((ir_list_t){&rest, 1}, at_one_place, (void *)program).items[0];
  return is_proved_equal(rest, ir_integer(rest, 0));
}

/* What is left is the source as it stands; or it is a flux that was written in two ways. */
static void close_ledger(ledger_t *ledger) {
  ir_t zero = ir_fraction(ledger->program->graph, 0, 1), rest = zero, at_corners = zero;
  FOR_EACH (node, ledger->nodes) {
    if (!has_weight(ledger, *node) || telescopes(ledger, *node)) continue;
    const account_t *account = ir_find(&ledger->accounts, *node);
    FOR_EACH (use, account->uses)
      rest = ir_add(rest, ir_shifted(ir_mul(use->weight, *node), use->shift));
  }
  if (is_source(ledger, rest)) return;
  weighted_list_t terms = open_terms(ledger);
  FOR_EACH (term, terms) at_corners = ir_add(at_corners, ir_mul(term->weight, term->value));
  bool cancels = is_proved_equal(without_source(ledger, at_corners), zero);
  FOR_EACH (term, terms) {
    ir_t *blamed = &ledger->result.left_over;
    if (cancels)
      gather_term(ledger, *term);
    else if (!blamed->node || (blamed->node->arity == 0 && term->value.node->arity > 0))
      *blamed = term->value;
  }
}

telescoped_t telescope_step(const program_t *program, simplifier_t *simplifier, phase_t phase,
                            int unknown, ir_t width) {
  arena_t *arena = program->graph->arena;
  ledger_t ledger = {program,
                     arena,
                     simplifier,
                     unknown,
                     ir_finder(program->host.facts.source_switch),
                     .accounts = IR_TABLE(arena, account_t)};
  add_weight(&ledger, program_field(program, FIELD_NEXT, unknown)->read, width);
  add_weight(&ledger, program_field(program, FIELD_STATE, unknown)->read, ir_neg(width));
  for (int k = program->stages.count - 1; k >= 0; k--)
    if (program->stages.items[k].phase == phase)
      pass_through_stage(&ledger, &program->stages.items[k]);
  close_ledger(&ledger);
  return ledger.result;
}
