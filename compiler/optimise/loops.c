/* Decides what a stage computes once and keeps for its neighbours, and in which loop.
 *
 * A node that is wanted at several cells, as a flux is at i-1/2 and i+1/2, is stored if computing
 * it again would cost more than a store and a load. Nodes are decided from the results down,
 * because storing a node leaves its operands wanted at one cell only. A node is wanted on at least
 * as many cells as those that use it, so all that cover equally many share a loop, and longer loops
 * come first. No loop reads further than the stencil does. Changes no value. */
#include "compiler/optimise/passes.h"

enum { COST_CEILING = 1000 };

/* The cells on which a loop wants a node: from first to last beyond the ends of the strip. */
typedef struct {
  shift_t first, last;
} demand_t;

typedef struct {
  int cost; /* of computing it from the fields */
  LIST(demand_t) demands;
  bool stored; /* then its one demand covers all those that there were */
} plan_t;

typedef struct {
  ir_table_t plans;
  store_policy_t policy;
} planner_t;

static plan_t *plan_of(planner_t *planner, ir_t e) {
  return ir_entry(&planner->plans, ir_unshifted(e));
}

static void demand(planner_t *planner, ir_t e, demand_t cells) {
  if (!ir_varies(e) || e.node->arity == 0) return;
  plan_t *plan = plan_of(planner, e);
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (axis < planner->policy.first_axis || axis > planner->policy.last_axis)
      e.shift.along[axis] = 0;
  cells = (demand_t){shift_sum(cells.first, e.shift), shift_sum(cells.last, e.shift)};
  FOR_EACH (known, plan->demands)
    if (shift_equal(known->first, cells.first) && shift_equal(known->last, cells.last)) return;
  LIST_PUSH(planner->plans.arena, plan->demands, cells);
}

static void estimate_costs(planner_t *planner, ir_list_t nodes) {
  FOR_EACH (e, nodes) {
    if (!ir_varies(*e)) continue;
    int cost = op_info[e->node->op].cost;
    for (int k = 0; k < e->node->arity; k++) cost += plan_of(planner, ir_operand(*e, k))->cost;
    plan_of(planner, *e)->cost = MIN(cost, COST_CEILING);
  }
}

static void store(plan_t *plan) {
  demand_t *all = plan->demands.items;
  FOR_EACH (wanted, plan->demands) {
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
      all->first.along[axis] = MIN(all->first.along[axis], wanted->first.along[axis]);
      all->last.along[axis] = MAX(all->last.along[axis], wanted->last.along[axis]);
    }
  }
  plan->stored = true;
  plan->demands.count = 1;
}

/* A whole power, and a division by what is the same in every cell, will become products. */
static int cost_once_regrouped(ir_t e) {
  int exponent = 0, cost = op_info[e.node->op].cost;
  if (ir_is(e, OP_POW) && ir_as_integer(ir_operand(e, 1), &exponent) && exponent > 0)
    return MIN(exponent - 1, cost);
  return ir_is(e, OP_DIV) && !ir_varies(ir_operand(e, 1)) ? 1 : cost;
}

/* Unlike the estimate, it counts a shared operand once. It stops when it has found enough. */
static int exact_cost(ir_table_t *seen, ir_t e, int enough) {
  if (!ir_varies(e) || ir_find(seen, e)) return 0;
  ir_entry(seen, e);
  int cost = cost_once_regrouped(e);
  for (int k = 0; k < e.node->arity && cost < enough; k++)
    cost += exact_cost(seen, ir_operand(e, k), enough - cost);
  return cost;
}

static bool is_worth_storing(planner_t *planner, ir_t e) {
  const plan_t *plan = plan_of(planner, e);
  /* A condition must be made a number, and back. */
  int cost = planner->policy.cost * (ir_is_condition(e) ? 4 : 1), repeats = plan->demands.count - 1;
  if (repeats * plan->cost < cost) return false;
  if (!planner->policy.counts_exactly) return true;
  ir_table_t seen = IR_TABLE(planner->plans.arena, bool);
  return repeats * exact_cost(&seen, e, cost) >= cost;
}

static void decide(planner_t *planner, ir_t e) {
  plan_t *plan = plan_of(planner, e);
  if (is_worth_storing(planner, e)) store(plan);
  for (int k = 0; k < e.node->arity; k++)
    FOR_EACH (wanted, plan->demands) demand(planner, ir_operand(e, k), *wanted);
}

static int length_of(shift_t first, shift_t last) {
  shift_t extra = shift_difference(last, first);
  return extra.along[0] + extra.along[1] + extra.along[2];
}

static void place(arena_t *arena, variant_t *variant, ir_t e, demand_t cells) {
  FOR_EACH (loop, variant->loops) {
    shift_t offset = shift_difference(cells.first, loop->first);
    if (!shift_equal(shift_sum(loop->last, offset), cells.last)) continue;
    LIST_PUSH(arena, loop->stored, ir_shifted(e, offset));
    return;
  }
  loop_t loop = {cells.first, .last = cells.last};
  LIST_PUSH(arena, loop.stored, e);
  LIST_PUSH(arena, variant->loops, loop);
  for (loop_t *at = variant->loops.items + variant->loops.count - 1;
       at > variant->loops.items &&
       length_of(at[-1].first, at[-1].last) < length_of(loop.first, loop.last);
       at--) {
    *at = at[-1];
    at[-1] = loop;
  }
}

void plan_loops(variant_t *variant, store_policy_t policy) {
  arena_t *arena = variant->condition.node->graph->arena;
  planner_t planner = {IR_TABLE(arena, plan_t), policy};
  ir_list_t nodes = ir_nodes(variant->values);
  estimate_costs(&planner, nodes);
  FOR_EACH (value, variant->values) demand(&planner, *value, (demand_t){0});
  for (int k = nodes.count - 1; k >= 0; k--) decide(&planner, nodes.items[k]);
  FOR_EACH (e, nodes)
    if (plan_of(&planner, *e)->stored)
      place(arena, variant, *e, *plan_of(&planner, *e)->demands.items);
}
