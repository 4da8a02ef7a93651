/* Lowering gives each limiter, secant and Riemann flux in two forms: its definition, and an equal
 * that is cheaper and does not divide by a difference. This pass takes the second:
 *
 *   two_forms(max(0, min(1, a/b)) * b, the lesser of a and b if their signs agree, or else 0)
 *     ->    the lesser of a and b if their signs agree, or else 0
 *
 * The result is the stage's one variant, on which all later passes work. The stage's values keep
 * the definitions, for the evaluator. Changes values within rounding only. */
#include "compiler/optimise/passes.h"

void take_computed_forms(stage_t *stage) {
  ir_graph_t *graph = stage->values.items[0].node->graph;
  variant_t variant = {ir_fraction(graph, 1, 1), .values = ir_computed_forms(stage->values)};
  LIST_PUSH(graph->arena, stage->variants, variant);
}
