#include "compiler/ir/host_facts.h"

static void rewrite(ir_t *e, ir_rule_t *rule, void *context) {
  if (e->node) *e = ir_rewrite_all((ir_list_t){e, 1}, rule, context).items[0];
}

void rewrite_host_facts(host_facts_t *facts, ir_rule_t *rule, void *context) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) rewrite(&facts->flux[axis], rule, context);
  FOR_EACH (known, facts->wave_sums) {
    known->speeds = ir_rewrite_all(known->speeds, rule, context);
    known->waves = ir_rewrite_all(known->waves, rule, context);
    rewrite(&known->sum, rule, context);
    rewrite(&known->value, rule, context);
  }
}
