#include "compiler/host/weights.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { LONGEST_PRODUCT = 64 };
static const double ROUNDING_OF_COEFFICIENTS = 1e-14;

simplifier_t simplifier_create(arena_t *arena) {
  return (simplifier_t){algebra_create(arena, LONG_MAX), IR_TABLE(arena, poly_t)};
}

static poly_t form_of(simplifier_t *simplifier, ir_t e);

static poly_t opaque(simplifier_t *simplifier, ir_t e, int exponent) {
  return poly_of_atom(&simplifier->algebra, atom_of_leaf(&simplifier->algebra, e), exponent);
}

static bool is_rounding(poly_term_t left_over, poly_t operand) {
  FOR_EACH (term, operand->terms)
    if (term->monomial == left_over.monomial)
      return fabs(exact_to_double(left_over.coefficient)) <
             ROUNDING_OF_COEFFICIENTS * fabs(exact_to_double(term->coefficient));
  return false;
}

static poly_t sum_of(algebra_t *algebra, poly_t a, poly_t b) {
  poly_t exact = poly_add(algebra, a, b), sum = exact;
  FOR_EACH (term, exact->terms)
    if (is_rounding(*term, a)) sum = poly_sub(algebra, sum, poly_of_term(algebra, *term));
  return sum;
}

static poly_t inverse_of(simplifier_t *simplifier, ir_t e) {
  algebra_t *algebra = &simplifier->algebra;
  poly_t form = form_of(simplifier, e);
  if (form->terms.count != 1) return opaque(simplifier, e, -1);
  fmpq *coefficient = exact_create(algebra->arena);
  fmpq_inv(coefficient, form->terms.items[0].coefficient);
  poly_t inverse = poly_exact(algebra, coefficient);
  FOR_EACH (power, form->terms.items[0].monomial->powers)
    inverse = poly_mul(algebra, inverse, poly_of_atom(algebra, power->atom, -power->exponent));
  return inverse;
}

/* A choice is a sum over a factor that is 1 or 0. */
static poly_t form_of_choice(simplifier_t *simplifier, ir_t e) {
  algebra_t *algebra = &simplifier->algebra;
  ir_t one = ir_integer(e, 1);
  poly_t holds = opaque(simplifier, ir_select(ir_operand(e, 0), one, ir_integer(e, 0)), 1);
  poly_t yes = form_of(simplifier, ir_operand(e, 1)), no = form_of(simplifier, ir_operand(e, 2));
  return poly_add(algebra, no, poly_mul(algebra, holds, poly_sub(algebra, yes, no)));
}

static bool is_gap(ir_t e) { return e.node->field && e.node->field->role == FIELD_SPACING; }

static poly_t form_of_operation(simplifier_t *simplifier, ir_t e) {
  algebra_t *algebra = &simplifier->algebra;
  op_t op = e.node->op;
  if (op == OP_CONSTANT) return poly_exact(algebra, e.node->value);
  if (op == OP_SELECT) return form_of_choice(simplifier, e);
  if (op == OP_NEG) return poly_scale(algebra, form_of(simplifier, ir_operand(e, 0)), -1, 1);
  if (op != OP_ADD && op != OP_SUB && op != OP_MUL && op != OP_DIV) return opaque(simplifier, e, 1);
  ir_t first = ir_operand(e, 0), second = ir_operand(e, 1);
  /* The width of a stretched cell stays whole, so that it cancels against its inverse. */
  if (op == OP_ADD && is_gap(first) && is_gap(second)) return opaque(simplifier, e, 1);
  poly_t a = form_of(simplifier, first);
  poly_t b = op == OP_DIV ? inverse_of(simplifier, second) : form_of(simplifier, second);
  if (op == OP_ADD || op == OP_SUB)
    return sum_of(algebra, a, op == OP_ADD ? b : poly_scale(algebra, b, -1, 1));
  return a->terms.count * b->terms.count > LONGEST_PRODUCT ? opaque(simplifier, e, 1)
                                                           : poly_mul(algebra, a, b);
}

static poly_t form_of(simplifier_t *simplifier, ir_t e) {
  poly_t *form = ir_entry(&simplifier->forms, e);
  if (!*form) *form = form_of_operation(simplifier, e);
  return *form;
}

static ir_t expression_of(ir_graph_t *graph, poly_term_t term) {
  ir_t above = ir_constant(graph, term.coefficient), below = ir_integer(above, 1);
  FOR_EACH (power, term.monomial->powers) {
    ir_t *side = power->exponent > 0 ? &above : &below;
    for (long k = 0; k < labs(power->exponent); k++) *side = ir_mul(*side, power->atom->leaf);
  }
  return ir_div(above, below);
}

ir_t simplified(simplifier_t *simplifier, ir_t weight) {
  poly_t form = form_of(simplifier, weight);
  ir_t sum = ir_integer(weight, 0);
  FOR_EACH (term, form->terms) sum = ir_add(sum, expression_of(weight.node->graph, *term));
  return sum;
}
