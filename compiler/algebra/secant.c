/* Divided differences obey rules much like those of derivatives. Applying them cancels b - a
 * symbolically, which saves the division and also the digits that f(b) - f(a) would lose. */
#include "compiler/algebra/secant.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/walk.h"

enum { MOST_EXPANDED_POWER = 32 };

/* A part of f at both ends, and its divided difference. */
typedef struct {
  ir_t at_a, at_b, slope;
} chord_t;

typedef struct {
  ir_t variable, a, b;
  ir_finder_t finder;
  ir_table_t chords;
} secant_t;

static ir_t by_definition(const secant_t *secant, ir_t f, ir_t at_a, ir_t at_b) {
  ir_t tangent = ir_substitute(ir_derive(f, secant->variable), secant->variable, secant->a);
  if (ir_same(secant->a, secant->b)) return tangent;
  ir_t quotient = ir_div(ir_sub(at_b, at_a), ir_sub(secant->b, secant->a));
  return ir_select(ir_binary(OP_EQ, secant->a, secant->b), tangent, quotient);
}

/* (b^n - a^n)/(b - a), by Horner's rule. */
static ir_t power_slope(chord_t base, int exponent) {
  ir_t sum = ir_integer(base.at_a, 1), power_of_b = sum;
  for (int k = 1; k < exponent; k++) {
    power_of_b = ir_mul(power_of_b, base.at_b);
    sum = ir_add(ir_mul(sum, base.at_a), power_of_b);
  }
  return ir_mul(sum, base.slope);
}

/* No node if the rules do not reach this operation. */
static ir_t slope_by_rule(secant_t *secant, ir_t f, chord_t whole, const chord_t *of) {
  int exponent = 0;
  switch (f.node->op) {
  case OP_NEG: return ir_neg(of[0].slope);
  case OP_ADD:
  case OP_SUB: return ir_binary(f.node->op, of[0].slope, of[1].slope);
  case OP_MUL:
    if (ir_same(ir_operand(f, 0), ir_operand(f, 1))) return power_slope(of[0], 2);
    return ir_add(ir_mul(of[0].slope, of[1].at_b), ir_mul(of[0].at_a, of[1].slope));
  case OP_DIV: return ir_div(ir_sub(of[0].slope, ir_mul(whole.at_a, of[1].slope)), of[1].at_b);
  case OP_POW:
    if (ir_as_integer(ir_operand(f, 1), &exponent) && exponent > 0 &&
        exponent <= MOST_EXPANDED_POWER)
      return power_slope(of[0], exponent);
    return (ir_t){0};
  case OP_SELECT:
    if (ir_holds(&secant->finder, ir_operand(f, 0))) return (ir_t){0};
    return ir_select(ir_operand(f, 0), of[1].slope, of[2].slope);
  default: return (ir_t){0};
  }
}

/* The slope has no node if some part of f is beyond the rules. */
static chord_t chord_of(secant_t *secant, ir_t f) {
  if (!ir_holds(&secant->finder, f)) return (chord_t){f, f, ir_integer(f, 0)};
  if (f.node->arity == 0) return (chord_t){secant->a, secant->b, ir_integer(f, 1)};
  chord_t *chord = ir_entry(&secant->chords, f);
  if (chord->at_a.node) return *chord;

  arena_t *arena = f.node->graph->arena;
  int arity = f.node->arity;
  chord_t *of = ARENA_NEW(arena, chord_t, arity);
  ir_t *at_a = ARENA_NEW(arena, ir_t, arity), *at_b = ARENA_NEW(arena, ir_t, arity);
  bool ruled = true;
  for (int k = 0; k < arity; k++) {
    of[k] = chord_of(secant, ir_operand(f, k));
    at_a[k] = of[k].at_a;
    at_b[k] = of[k].at_b;
    ruled = ruled && of[k].slope.node;
  }
  chord->at_a = ir_make(f.node->op, arity, at_a);
  chord->at_b = ir_make(f.node->op, arity, at_b);
  if (ruled) chord->slope = slope_by_rule(secant, f, *chord, of);
  return *chord;
}

ir_t secant_slope(ir_t f, ir_t variable, ir_t a, ir_t b) {
  secant_t secant = {variable, a, b, ir_finder(variable), IR_TABLE(f.node->graph->arena, chord_t)};
  chord_t chord = chord_of(&secant, f);
  ir_t defined = by_definition(&secant, f, chord.at_a, chord.at_b);
  return chord.slope.node ? ir_binary(OP_TWO_FORMS, defined, chord.slope) : defined;
}
