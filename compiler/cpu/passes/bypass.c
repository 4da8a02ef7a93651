/* Vector code computes both branches of a choice, and then picks one for each cell. Where just one
 * branch is expensive, this pass has it skipped for a vector in which no cell takes it:
 *
 *   choose(h > 0, sqrt(h), 0)    ->    any(h > 0) ? choose(h > 0, sqrt(h), 0) : 0
 *
 * Assumes scheduled loops. Changes no value. */
#include "compiler/cpu/passes/passes.h"

#include "compiler/cpu/passes/work.h"

enum { COST_WORTH_A_JUMP = 12 };

/* The cost of what the loop computes for `e` alone, as far as it is needed to judge a jump. */
static int own_cost(const loop_work_t *work, ir_t e) {
  const int *uses = ir_find(&work->uses, e);
  if (!uses || *uses > 1) return 0;
  int cost = op_info[e.node->op].cost;
  for (int k = 0; k < e.node->arity && cost < COST_WORTH_A_JUMP; k++)
    cost += own_cost(work, ir_operand(e, k));
  return cost;
}

/* The simpler half of an `and` is tested first, which often spares the work of the other. */
static ir_t early_test(const loop_work_t *work, ir_t condition) {
  if (!ir_is(condition, OP_AND) || !ir_find(&work->uses, condition)) return (ir_t){0};
  ir_t a = ir_operand(condition, 0), b = ir_operand(condition, 1);
  return a.node->depth < b.node->depth ? a : b;
}

static void find_bypasses(const variant_t *variant, loop_t *loop) {
  loop_work_t work = work_of_loop(variant, loop);
  FOR_EACH (e, work.operations) {
    if (!ir_is(*e, OP_SELECT)) continue;
    bool yes_is_expensive = own_cost(&work, ir_operand(*e, 1)) >= COST_WORTH_A_JUMP,
         no_is_expensive = own_cost(&work, ir_operand(*e, 2)) >= COST_WORTH_A_JUMP;
    if (yes_is_expensive == no_is_expensive) continue;
    bypass_t bypass = {*e, .expensive = yes_is_expensive ? 1 : 2};
    if (yes_is_expensive) bypass.early_test = early_test(&work, ir_operand(*e, 0));
    LIST_PUSH(work.uses.arena, loop->bypasses, bypass);
  }
}

void bypass_expensive_branches(stage_t *stage) {
  FOR_EACH (variant, stage->variants) {
    FOR_EACH (loop, variant->loops) find_bypasses(variant, loop);
    find_bypasses(variant, &variant->last_loop);
  }
}
