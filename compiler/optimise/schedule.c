/* Decides what is computed once for a strip and kept in a buffer, and in which loop.
 *
 * A node that is wanted at several cells, as a flux is at i-1/2 and i+1/2, is stored if computing
 * it again would cost more than a store and a load. Nodes are decided from the results down,
 * because storing a node leaves its operands wanted at one cell only. Gives each variant's loops;
 * no loop reads further than the stencil does. Changes no value. */
#include "compiler/optimise/passes.h"

enum { COST_OF_STORING = 3, COST_CEILING = 1000 };

typedef struct plan plan_t;

/* A node is wanted at i + cells by the loop that computes `by`; NULL is the last loop. */
typedef struct {
  plan_t *by;
  int cells;
} demand_t;

struct plan {
  int cost; /* of computing it from the fields */
  LIST(demand_t) demands;
  bool stored;
  int first, last;   /* if stored: the cells beyond the strip's ends that are wanted */
  int earliest_loop; /* if stored: when its operands are ready */
};

static plan_t *plan_of(ir_table_t *plans, ir_t e) { return ir_entry(plans, ir_unshifted(e)); }

static void demand(ir_table_t *plans, ir_t e, plan_t *by) {
  if (!ir_varies(e) || e.node->arity == 0) return;
  plan_t *plan = plan_of(plans, e);
  FOR_EACH (known, plan->demands)
    if (known->by == by && known->cells == e.shift.along[0]) return;
  LIST_PUSH(plans->arena, plan->demands, (demand_t){by, e.shift.along[0]});
}

static void estimate_costs(ir_table_t *plans, ir_list_t nodes) {
  FOR_EACH (e, nodes) {
    if (!ir_varies(*e)) continue;
    int cost = op_info[e->node->op].cost;
    for (int k = 0; k < e->node->arity; k++) cost += plan_of(plans, ir_operand(*e, k))->cost;
    plan_of(plans, *e)->cost = MIN(cost, COST_CEILING);
  }
}

static void store(plan_t *plan) {
  plan->stored = true;
  FOR_EACH (wanted, plan->demands) {
    int first = wanted->cells + (wanted->by ? wanted->by->first : 0);
    int last = wanted->cells + (wanted->by ? wanted->by->last : 0);
    plan->first = wanted == plan->demands.items ? first : MIN(plan->first, first);
    plan->last = wanted == plan->demands.items ? last : MAX(plan->last, last);
  }
}

static void decide(ir_table_t *plans, ir_t e) {
  plan_t *plan = plan_of(plans, e);
  if (!ir_is_condition(e) && (plan->demands.count - 1) * plan->cost >= COST_OF_STORING) store(plan);
  for (int k = 0; k < e.node->arity; k++) {
    if (plan->stored) {
      demand(plans, ir_operand(e, k), plan);
      continue;
    }
    FOR_EACH (wanted, plan->demands)
      demand(plans, ir_moved(ir_operand(e, k), wanted->cells), wanted->by);
  }
}

/* Stored nodes share a loop if they cover the same cells and need no neighbours of each other. */
static void place(arena_t *arena, variant_t *variant, ir_t e, const plan_t *plan) {
  int index = plan->earliest_loop;
  while (index < variant->loops.count && (variant->loops.items[index].first != plan->first ||
                                          variant->loops.items[index].last != plan->last))
    index++;
  if (index == variant->loops.count)
    LIST_PUSH(arena, variant->loops, (loop_t){.first = plan->first, .last = plan->last});
  LIST_PUSH(arena, variant->loops.items[index].stored, e);
  FOR_EACH (wanted, plan->demands)
    if (wanted->by)
      wanted->by->earliest_loop = MAX(wanted->by->earliest_loop, index + (wanted->cells != 0));
}

void schedule(stage_t *stage) {
  FOR_EACH (variant, stage->variants) {
    arena_t *arena = variant->condition.node->graph->arena;
    ir_table_t plans = IR_TABLE(arena, plan_t);
    ir_list_t nodes = ir_nodes(variant->values);
    estimate_costs(&plans, nodes);
    FOR_EACH (value, variant->values) demand(&plans, *value, NULL);
    for (int k = nodes.count - 1; k >= 0; k--) decide(&plans, nodes.items[k]);
    FOR_EACH (e, nodes)
      if (plan_of(&plans, *e)->stored) place(arena, variant, *e, plan_of(&plans, *e));
  }
}
