/* Writes a weighted mean of fields as one of them plus a mean of differences:
 *
 *   (u + 2 * v)/3    ->    v + (u - v)/3
 *
 * A third is rounded the same way in every step, so the first form scales the mass by a little each
 * time: by 3e-8, in floats. Assumes one variant. Changes values within rounding only. */
#include "compiler/optimise/passes.h"

enum { MOST_TERMS = 256 };

typedef struct {
  ir_t read, weight;
} share_t;

typedef struct {
  LIST(share_t) shares;
  int terms;
} mean_t;

static bool is_state(ir_t e) { return ir_is(e, OP_READ) && ir_depends(e, ON_FIELDS); }

/* The number by which `e` multiplies its operand k; no node unless it just adds or scales that. */
static ir_t weight_of_operand(ir_t e, int k) {
  ir_t one = ir_integer(e, 1), other = ir_operand(e, e.node->arity - 1 - k);
  switch (e.node->op) {
  case OP_NEG: return ir_neg(one);
  case OP_ADD: return one;
  case OP_SUB: return k == 0 ? one : ir_neg(one);
  case OP_MUL: return ir_is(other, OP_CONSTANT) ? other : (ir_t){0};
  case OP_DIV: return k == 0 && ir_is(other, OP_CONSTANT) ? ir_div(one, other) : (ir_t){0};
  default: return (ir_t){0};
  }
}

static void add_shares(mean_t *mean, ir_t e, ir_t weight) {
  if (mean->terms++ > MOST_TERMS) return;
  for (int k = 0; k < e.node->arity; k++)
    if (weight_of_operand(e, k).node)
      add_shares(mean, ir_operand(e, k), ir_mul(weight, weight_of_operand(e, k)));
  if (is_state(e)) LIST_PUSH(e.node->graph->arena, mean->shares, (share_t){e, weight});
}

static ir_t measured_from(ir_t e, ir_t base) {
  if (is_state(e)) return ir_sub(e, base);
  if (e.node->arity == 0 || e.node->arity > 2) return e;
  ir_t operands[2];
  for (int k = 0; k < e.node->arity; k++)
    operands[k] =
        weight_of_operand(e, k).node ? measured_from(ir_operand(e, k), base) : ir_operand(e, k);
  return ir_rebuild(e, operands);
}

static bool is_rounded(const fmpq *weight) { return fmpz_popcnt(fmpq_denref(weight)) > 1; }

static ir_t balanced(ir_t value) {
  mean_t mean = {0};
  add_shares(&mean, value, ir_integer(value, 1));
  ir_t total = ir_integer(value, 0);
  const share_t *heaviest = NULL;
  bool rounds = false;
  FOR_EACH (share, mean.shares) {
    const fmpq *weight = share->weight.node->value;
    if (!weight) return value;
    if (!heaviest || fmpq_cmp(weight, heaviest->weight.node->value) > 0) heaviest = share;
    total = ir_add(total, share->weight);
    rounds |= is_rounded(weight);
  }
  if (mean.terms > MOST_TERMS || !rounds || !ir_equals(total, 1)) return value;
  return ir_add(heaviest->read, measured_from(value, heaviest->read));
}

void balance(stage_t *stage) {
  if (stage->kind != STAGE_UPDATE) return;
  FOR_EACH (value, stage->variants.items[0].values) *value = balanced(*value);
}
