/* Moves a test that is the same in every cell, such as the sign of c, out of the loop. The stage
 * gets a variant, which is a version of its values, for each outcome:
 *
 *   F[i+1/2] = if c > 0 then c * u[i] else c * u[i+1]    ->    if c > 0:  F[i+1/2] = c * u[i]
 *                                                              else:      F[i+1/2] = c * u[i+1]
 *
 * Only the first few such tests move. Any further one stays in the loop, which is slower but gives
 * the same result. Assumes one variant. Changes no value. */
#include "compiler/optimise/passes.h"

#include "compiler/ir/safety.h"

/* Each test doubles the code that the C compiler must get through. */
enum { MOST_TESTS = 3, MOST_NODES_IN_ALL_VARIANTS = 1200 };

typedef struct {
  ir_t test;
  bool outcome;
} assumption_t;

static ir_t first_uniform_test(ir_list_t nodes) {
  FOR_EACH (e, nodes)
    if (ir_is(*e, OP_SELECT) && ir_varies(*e) && !ir_varies(ir_operand(*e, 0)))
      return ir_operand(*e, 0);
  return (ir_t){0};
}

/* How a stands to b. If either is NaN they are unordered, and no comparison holds. */
enum { LESS = 1, EQUAL = 2, GREATER = 4, UNORDERED = 8 };

/* The orders of a and b under which a comparison of the two holds. */
static unsigned orders_allowed(ir_t comparison, ir_t a) {
  unsigned strict = ir_same(ir_operand(comparison, 0), a) ? LESS : GREATER;
  return ir_is(comparison, OP_EQ) ? EQUAL : ir_is(comparison, OP_LE) ? strict | EQUAL : strict;
}

static unsigned orders_possible(const assumption_t *assumption, ir_t a) {
  ir_t test = assumption->test;
  if (assumption->outcome) return orders_allowed(test, a);
  bool may_be_nan = ir_may_be_nan(ir_operand(test, 0)) || ir_may_be_nan(ir_operand(test, 1));
  return (LESS | EQUAL | GREATER | (may_be_nan ? UNORDERED : 0)) & ~orders_allowed(test, a);
}

static bool compare_same_pair(ir_t first, ir_t second) {
  if (!op_compares(first.node->op) || !op_compares(second.node->op)) return false;
  ir_t a = ir_operand(first, 0), b = ir_operand(first, 1);
  ir_t c = ir_operand(second, 0), d = ir_operand(second, 1);
  return (ir_same(a, c) && ir_same(b, d)) || (ir_same(a, d) && ir_same(b, c));
}

/* Knowing c > 0 also settles c < 0, c >= 0 and c == 0. Knowing that it fails settles c <= 0 only if
 * c cannot be NaN. */
static ir_t assume(void *context, ir_t original, const ir_t *operands) {
  const assumption_t *assumption = context;
  if (ir_same(original, assumption->test)) return ir_integer(original, assumption->outcome);
  if (compare_same_pair(original, assumption->test)) {
    ir_t a = ir_operand(original, 0);
    unsigned possible = orders_possible(assumption, a);
    unsigned holding = orders_allowed(original, a) & possible;
    if (holding == 0 || holding == possible) return ir_integer(original, holding != 0);
  }
  return ir_rebuild(original, operands);
}

static void split(stage_t *stage, variant_t variant, int tests) {
  ir_list_t nodes = ir_nodes(variant.values);
  ir_t test = first_uniform_test(nodes);
  if (!test.node || tests == MOST_TESTS ||
      (tests > 0 && nodes.count << (tests + 1) > MOST_NODES_IN_ALL_VARIANTS)) {
    LIST_PUSH(variant.condition.node->graph->arena, stage->variants, variant);
    return;
  }
  for (int outcome = 1; outcome >= 0; outcome--) {
    assumption_t assumption = {test, outcome};
    ir_t condition = ir_binary(OP_AND, variant.condition, outcome ? test : ir_unary(OP_NOT, test));
    split(stage,
          (variant_t){condition, .values = ir_rewrite_all(variant.values, assume, &assumption)},
          tests + 1);
  }
}

void unswitch(stage_t *stage) {
  variant_t only = stage->variants.items[0];
  stage->variants.count = 0;
  split(stage, only, 0);
}
