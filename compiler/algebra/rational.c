#include "compiler/algebra/rational.h"

#include "compiler/ir/walk.h"

#include <stdlib.h>

static arena_t *arena_of(ir_t e) { return e.node->graph->arena; }

static polynomial_t trimmed(polynomial_t p) {
  while (p.count > 0 && ir_equals(p.items[p.count - 1], 0)) p.count--;
  return p;
}

static polynomial_t monomial(ir_t coefficient, int degree) {
  polynomial_t p = {ARENA_NEW(arena_of(coefficient), ir_t, degree + 1), degree + 1};
  for (int k = 0; k < degree; k++) p.items[k] = ir_integer(coefficient, 0);
  p.items[degree] = coefficient;
  return p;
}

/* a + factor * b */
static polynomial_t combination(polynomial_t a, long factor, polynomial_t b) {
  if (b.count == 0) return a;
  polynomial_t sum = monomial(ir_integer(b.items[0], 0), MAX(a.count, b.count) - 1);
  for (int k = 0; k < a.count; k++) sum.items[k] = a.items[k];
  for (int k = 0; k < b.count; k++)
    sum.items[k] = ir_add(sum.items[k], ir_mul(ir_integer(b.items[k], factor), b.items[k]));
  return trimmed(sum);
}

static polynomial_t product(polynomial_t a, polynomial_t b) {
  if (a.count == 0 || b.count == 0) return (polynomial_t){0};
  polynomial_t p = monomial(ir_integer(a.items[0], 0), a.count + b.count - 2);
  for (int j = 0; j < a.count; j++)
    for (int k = 0; k < b.count; k++)
      p.items[j + k] = ir_add(p.items[j + k], ir_mul(a.items[j], b.items[k]));
  return p;
}

static polynomial_t derivative(polynomial_t p) {
  polynomial_t slope = {0};
  for (int k = 1; k < p.count; k++)
    LIST_PUSH(arena_of(p.items[k]), slope, ir_mul(ir_integer(p.items[k], k), p.items[k]));
  return slope;
}

static rational_t rational_product(rational_t a, rational_t b) {
  polynomial_t numerator = product(a.numerator, b.numerator);
  return (rational_t){numerator, product(a.denominator, b.denominator)};
}

static rational_t inverse(rational_t a) { return (rational_t){a.denominator, a.numerator}; }

static rational_t rational_sum(rational_t a, long sign, rational_t b) {
  polynomial_t first = product(a.numerator, b.denominator);
  polynomial_t numerator = combination(first, sign, product(b.numerator, a.denominator));
  return (rational_t){numerator, product(a.denominator, b.denominator)};
}

static rational_t whole(ir_t coefficient, int degree) {
  polynomial_t numerator = trimmed(monomial(coefficient, degree));
  return (rational_t){numerator, monomial(ir_integer(coefficient, 1), 0)};
}

static int degree_of(rational_t a) { return MAX(a.numerator.count, a.denominator.count) - 1; }

/* A zero denominator marks what has no such form. */
static rational_t combine(ir_t e, rational_t a, rational_t b, int most_degree) {
  int exponent = 0;
  switch (e.node->op) {
  case OP_NEG: return rational_sum(whole(ir_integer(e, 0), 0), -1, a);
  case OP_ADD: return rational_sum(a, 1, b);
  case OP_SUB: return rational_sum(a, -1, b);
  case OP_MUL: return rational_product(a, b);
  case OP_DIV: return rational_product(a, inverse(b));
  case OP_POW:
    if (!ir_as_integer(ir_operand(e, 1), &exponent) ||
        labs(exponent) * MAX(degree_of(a), 1) > most_degree)
      return (rational_t){0};
    b = a;
    for (int k = 1; k < abs(exponent); k++) b = rational_product(b, a);
    return exponent < 0 ? inverse(b) : b;
  default: return (rational_t){0};
  }
}

bool rational_form(ir_t e, ir_t variable, int most_degree, rational_t *form) {
  ir_finder_t finder = ir_finder(variable);
  ir_table_t forms = IR_TABLE(arena_of(e), rational_t);
  ir_list_t nodes = ir_nodes_of(e);
  FOR_EACH (part, nodes) {
    const ir_node_t *node = part->node;
    if (!ir_holds(&finder, *part)) {
      *form = whole(*part, 0);
    } else if (node->arity == 0) {
      *form = whole(ir_integer(e, 1), 1);
    } else {
      const rational_t *a = ir_entry(&forms, ir_unshifted(node->operands[0]));
      const rational_t *b = ir_entry(&forms, ir_unshifted(node->operands[node->arity - 1]));
      *form = combine(*part, *a, *b, most_degree);
    }
    if (form->denominator.count == 0 || degree_of(*form) > most_degree) return false;
    *(rational_t *)ir_entry(&forms, *part) = *form;
  }
  return true;
}

/* (N/D^power)' = (N' D - power N D') / D^(power + 1) */
static polynomial_t quotient_rule(polynomial_t numerator, polynomial_t denominator, long power) {
  polynomial_t first = product(derivative(numerator), denominator);
  return combination(first, -power, product(numerator, derivative(denominator)));
}

polynomial_t slope_numerator(rational_t form) {
  return quotient_rule(form.numerator, form.denominator, 1);
}

polynomial_t curvature_numerator(rational_t form) {
  return quotient_rule(slope_numerator(form), form.denominator, 2);
}

ir_list_t polynomial_zeros(polynomial_t polynomial) {
  ir_list_t zeros = {0};
  if (polynomial.count < 2) return zeros;
  const ir_t *c = polynomial.items;
  arena_t *arena = arena_of(c[0]);
  if (polynomial.count == 2) {
    ir_t zero = ir_integer(c[0], 0), vanishes = ir_binary(OP_EQ, c[1], zero);
    LIST_PUSH(arena, zeros, ir_select(vanishes, zero, ir_div(ir_neg(c[0]), c[1])));
    return zeros;
  }
  ir_t *operands = ARENA_NEW(arena, ir_t, polynomial.count + 1);
  for (int k = 0; k < polynomial.count; k++) operands[k + 1] = c[k];
  for (int k = 0; k < polynomial.count - 1; k++) {
    operands[0] = ir_integer(c[0], k);
    LIST_PUSH(arena, zeros, ir_make(OP_ROOT, polynomial.count + 1, operands));
  }
  return zeros;
}
