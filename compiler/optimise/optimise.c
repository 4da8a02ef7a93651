#include "compiler/optimise/optimise.h"

#include "compiler/optimise/passes.h"

ir_list_t rewrite_all(ir_list_t values, ir_rule_t *rule, void *context) {
  ir_list_t rewritten = {0};
  FOR_EACH (value, values) {
    ir_t result = ir_rewrite(*value, rule, context);
    LIST_PUSH(result.node->graph->arena, rewritten, result);
  }
  return rewritten;
}

/* Makes the stage's one variant, from the forms of limiters, secants and Riemann fluxes that
 * lowering offered beside their definitions. */
static void take_computed_forms(stage_t *stage) {
  ir_graph_t *graph = stage->values.items[0].node->graph;
  variant_t variant = {.condition = ir_fraction(graph, 1, 1)};
  FOR_EACH (value, stage->values) LIST_PUSH(graph->arena, variant.values, ir_computed_form(*value));
  LIST_PUSH(graph->arena, stage->variants, variant);
}

/* Unswitching comes before regrouping, because a factor can leave a branch only when the test is
 * gone. The two passes that choose instructions follow all algebra, which does not know their
 * operations. Scheduling is last, since it weighs exactly the operations that will run. */
const pass_t passes[] = {
    {"division-free", take_computed_forms},
    {"unswitched", unswitch},
    {"regrouped", regroup},
    {"ordered", order_extremes},
    {"contracted", contract},
    {"scheduled", schedule},
    {NULL, NULL},
};

void run_pass(const pass_t *pass, program_t *program) {
  FOR_EACH (stage, program->stages) pass->run(stage);
}

void optimise(program_t *program) {
  for (const pass_t *pass = passes; pass->name; pass++) run_pass(pass, program);
}
