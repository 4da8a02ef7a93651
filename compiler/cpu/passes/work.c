#include "compiler/cpu/passes/work.h"

static void add_use(loop_work_t *work, const ir_table_t *loaded, ir_t e) {
  if (!ir_varies(e) || e.node->arity == 0 || ir_find(loaded, ir_unshifted(e))) return;
  if (++*(int *)ir_entry(&work->uses, e) > 1) return;
  for (int k = 0; k < e.node->arity; k++) add_use(work, loaded, ir_operand(e, k));
  LIST_PUSH(work->uses.arena, work->operations, e);
  work->cost += op_info[e.node->op].cost;
}

loop_work_t work_of_loop(const variant_t *variant, const loop_t *loop) {
  arena_t *arena = variant->condition.node->graph->arena;
  ir_table_t loaded = IR_TABLE(arena, bool);
  FOR_EACH (other, variant->loops) {
    if (other == loop) continue;
    FOR_EACH (e, other->stored) ir_entry(&loaded, ir_unshifted(*e));
  }
  loop_work_t work = {.uses = IR_TABLE(arena, int)};
  ir_list_t results = loop == &variant->last_loop ? variant->values : loop->stored;
  FOR_EACH (e, results) add_use(&work, &loaded, *e);
  return work;
}

int cost_of_variant(const variant_t *variant) {
  int cost = 0;
  ir_list_t nodes = ir_nodes(variant->values);
  FOR_EACH (e, nodes) cost += ir_varies(*e) ? MAX(1, op_info[e->node->op].cost) : 0;
  return cost;
}
