#include "compiler/proof/normal_form.h"

#include <stdlib.h>

enum { LONGEST_PRODUCT = 200, LONGEST_EXPANSION = 1500, HIGHEST_POWER = 32 };

/* The operation of an atom that is its one operand. */
static const op_t BRACKET = OP_ADD;

case_t case_create(algebra_t *algebra, const ir_t *gaps) {
  return (case_t){algebra, gaps, .forms = IR_TABLE(algebra->arena, poly_t)};
}

static poly_t integer(case_t *known, long value) { return poly_fraction(known->algebra, value, 1); }

static signs_t signs_of_product(signs_t a, signs_t b) {
  signs_t swapped = (b & NEGATIVE ? POSITIVE : 0) | (b & POSITIVE ? NEGATIVE : 0);
  return ((a | b) & ZERO) | (a & POSITIVE ? b : 0) | (a & NEGATIVE ? swapped : 0);
}

static signs_t signs_of_sum(signs_t a, signs_t b) {
  signs_t strict = (a | b) & ~(signs_t)ZERO;
  return strict == (NEGATIVE | POSITIVE) ? ANY_SIGN : strict | (a & b & ZERO);
}

static signs_t signs_of_atom(case_t *known, const atom_t *atom) {
  signs_t signs = ANY_SIGN;
  known->algebra->work_left--;
  if (atom->op == OP_PI || atom->op == OP_DT || atom->op == OP_EXP ||
      (atom->op >= OP_DX && atom->op <= OP_DZ) ||
      (atom->op == OP_READ && atom->leaf.node->field->role == FIELD_SPACING))
    return POSITIVE;
  if (atom->op == BRACKET) signs = signs_of(known, atom->operands.items[0]);
  if (atom->op == OP_ABS || atom->op == OP_SQRT)
    signs = POSITIVE | (signs_of(known, atom->operands.items[0]) & ZERO);
  FOR_EACH (assumption, known->assumptions)
    if (poly_as_atom(assumption->value) == atom) signs &= assumption->signs;
  return signs;
}

static signs_t signs_of_term(case_t *known, poly_term_t term) {
  signs_t signs = fmpq_sgn(term.coefficient) > 0 ? POSITIVE : NEGATIVE;
  FOR_EACH (power, term.monomial->powers) {
    signs_t base = signs_of_atom(known, power->atom);
    signs = signs_of_product(signs, power->exponent % 2 ? base : (base & ZERO) | POSITIVE);
  }
  return signs;
}

/* value = common * rest. A divisor that may be zero stays in the rest, since it may belong to a
 * branch that is not taken. */
typedef struct {
  poly_term_t common;
  poly_t rest; /* interned, and its first coefficient is 1 */
} factors_t;

static factors_t factors_of(case_t *known, poly_t value) {
  algebra_t *algebra = known->algebra;
  poly_t common = integer(known, 1), one = common, rest = value;
  FOR_EACH (term, value->terms) {
    FOR_EACH (power, term->monomial->powers) {
      if (power->exponent > 0 && term != value->terms.items) continue;
      intptr_t lowest = poly_lowest_exponent(rest, power->atom);
      if (lowest == 0 || (lowest < 0 && (signs_of_atom(known, power->atom) & ZERO))) continue;
      common = poly_mul(algebra, common, poly_of_atom(algebra, power->atom, lowest));
      rest = poly_mul(algebra, rest, poly_of_atom(algebra, power->atom, -lowest));
    }
  }
  if (algebra->work_left < 0 || poly_is_zero(rest)) return (factors_t){.rest = one};
  fmpq *inverse = exact_create(algebra->arena);
  fmpq_inv(inverse, rest->terms.items[0].coefficient);
  return (factors_t){{common->terms.items[0].monomial, rest->terms.items[0].coefficient},
                     poly_interned(algebra, poly_mul(algebra, rest, poly_exact(algebra, inverse)))};
}

static signs_t signs_of_rest(case_t *known, poly_t rest) {
  signs_t signs = ZERO;
  FOR_EACH (term, rest->terms)
    if (signs != ANY_SIGN) signs = signs_of_sum(signs, signs_of_term(known, *term));
  FOR_EACH (assumption, known->assumptions)
    if (assumption->value == rest) signs &= assumption->signs;
  return signs;
}

signs_t signs_of(case_t *known, poly_t value) {
  if (poly_is_zero(value)) return ZERO;
  factors_t factors = factors_of(known, value);
  if (!factors.common.monomial) return ANY_SIGN;
  return signs_of_product(signs_of_term(known, factors.common), signs_of_rest(known, factors.rest));
}

static poly_t value_of_atom(case_t *known, const atom_t *atom) {
  FOR_EACH (elimination, known->eliminations)
    if (elimination->atom == atom) return elimination->value;
  return poly_of_atom(known->algebra, atom, 1);
}

static poly_t applied(case_t *known, op_t op, poly_t operand) {
  return value_of_atom(known, atom_of(known->algebra, op, (poly_list_t){&operand, 1}));
}

/* A division by zero gives an atom that equals no other. */
static poly_t undefined(case_t *known) {
  return applied(known, OP_DIV, integer(known, g_hash_table_size(known->algebra->atoms)));
}

/* As a single term, raised to the power 1 or -1. */
static poly_t bracketed(case_t *known, poly_t value, int exponent) {
  algebra_t *algebra = known->algebra;
  factors_t factors = factors_of(known, value);
  if (!factors.common.monomial) return undefined(known);
  fmpq *coefficient = exact_create(algebra->arena);
  fmpq_pow_si(coefficient, factors.common.coefficient, exponent);
  poly_t result = poly_exact(algebra, coefficient);
  FOR_EACH (power, factors.common.monomial->powers)
    result =
        poly_mul(algebra, result, poly_of_atom(algebra, power->atom, power->exponent * exponent));
  if (poly_is_constant(factors.rest)) return result;
  const atom_t *bracket = atom_of(algebra, BRACKET, (poly_list_t){&factors.rest, 1});
  return poly_mul(algebra, result, poly_of_atom(algebra, bracket, exponent));
}

static poly_t product(case_t *known, poly_t a, poly_t b) {
  if (MIN(a->terms.count, b->terms.count) > 1 &&
      (long)a->terms.count * b->terms.count > LONGEST_PRODUCT) {
    a = bracketed(known, a, 1);
    b = bracketed(known, b, 1);
  }
  return poly_mul(known->algebra, a, b);
}

static poly_t raised(case_t *known, poly_t base, intptr_t exponent) {
  poly_t result = integer(known, 1);
  if (exponent < 0) base = bracketed(known, base, -1);
  for (intptr_t k = 0; k < labs(exponent); k++) result = product(known, result, base);
  return result;
}

/* `op` is OP_SIGN or OP_ABS, here and in the next. */
static poly_t kink_of_factor(case_t *known, op_t op, poly_t factor, signs_t signs) {
  if (signs == ZERO) return integer(known, 0);
  if (op == OP_SIGN && (signs == POSITIVE || signs == NEGATIVE))
    return integer(known, signs == POSITIVE ? 1 : -1);
  if (op == OP_ABS && !(signs & NEGATIVE)) return factor;
  if (op == OP_ABS && !(signs & POSITIVE)) return poly_scale(known->algebra, factor, -1, 1);
  const atom_t *atom = poly_as_atom(factor);
  if (op == OP_SIGN && atom && atom->op == OP_SIGN) return factor;
  return applied(known, op, atom && atom->op == BRACKET ? atom->operands.items[0] : factor);
}

static poly_t kink(case_t *known, op_t op, poly_t value) {
  algebra_t *algebra = known->algebra;
  factors_t factors = factors_of(known, value);
  if (!factors.common.monomial) return integer(known, 0);
  poly_t result =
      op == OP_ABS ? poly_exact(algebra, factors.common.coefficient) : integer(known, 1);
  result = poly_scale(algebra, result, fmpq_sgn(factors.common.coefficient), 1);
  FOR_EACH (power, factors.common.monomial->powers) {
    poly_t base = poly_of_atom(algebra, power->atom, 1);
    if (op == OP_SIGN || power->exponent % 2)
      base = kink_of_factor(known, op, base, signs_of_atom(known, power->atom));
    result = product(known, result,
                     raised(known, base, op == OP_SIGN ? labs(power->exponent) : power->exponent));
  }
  return product(known, result,
                 kink_of_factor(known, op, factors.rest, signs_of_rest(known, factors.rest)));
}

/* 1 where `value` has one of the signs, and 0 elsewhere. */
static poly_t indicator(case_t *known, poly_t value, signs_t wanted) {
  algebra_t *algebra = known->algebra;
  signs_t possible = signs_of(known, value);
  if (!(possible & wanted) || !(possible & ~wanted))
    return integer(known, (possible & wanted) != 0);
  long below = (wanted & NEGATIVE) != 0, at = (wanted & ZERO) != 0,
       above = (wanted & POSITIVE) != 0;
  poly_t sign = kink(known, OP_SIGN, value), sum = integer(known, at);
  sum = poly_add(algebra, sum, poly_scale(algebra, sign, above - below, 2));
  return poly_add(algebra, sum,
                  poly_scale(algebra, product(known, sign, sign), above + below - 2 * at, 2));
}

static poly_t form_of_choice(case_t *known, ir_t e) {
  poly_t condition = normal_form(known, ir_operand(e, 0));
  if (poly_is_constant(condition))
    return normal_form(known, ir_operand(e, poly_is_zero(condition) ? 2 : 1));
  poly_t yes = normal_form(known, ir_operand(e, 1)), no = normal_form(known, ir_operand(e, 2));
  return poly_add(known->algebra, no, product(known, condition, poly_sub(known->algebra, yes, no)));
}

static poly_t form_of_leaf(case_t *known, ir_t e) {
  const ir_field_t *field = e.node->field;
  if (ir_is(e, OP_CONSTANT)) return poly_exact(known->algebra, e.node->value);
  if (!known->gaps || !field || field->role != FIELD_POSITION ||
      field->place != COURANT_PLACE_COORDINATE)
    return value_of_atom(known, atom_of_leaf(known->algebra, e));
  int axis = field->slot, cells = e.shift.along[axis];
  poly_t sum = value_of_atom(known, atom_of_leaf(known->algebra, field->read));
  for (int k = MIN(0, cells); k < MAX(0, cells); k++)
    sum = (cells > 0 ? poly_add : poly_sub)(
        known->algebra, sum,
        normal_form(known, ir_shifted(known->gaps[axis], shift_along(axis, k))));
  return sum;
}

static poly_t form_of_operation(case_t *known, ir_t e) {
  algebra_t *algebra = known->algebra;
  poly_list_t operands = {0};
  for (int k = 0; k < e.node->arity; k++) {
    poly_t operand = normal_form(known, ir_operand(e, k));
    LIST_PUSH(algebra->arena, operands, operand);
  }
  g_assert(operands.items);
  poly_t a = operands.items[0], b = operands.items[operands.count - 1], part = NULL;
  int exponent = 0;
  switch (e.node->op) {
  case OP_ADD: return poly_add(algebra, a, b);
  case OP_SUB: return poly_sub(algebra, a, b);
  case OP_NEG: return poly_scale(algebra, a, -1, 1);
  case OP_MUL:
  case OP_AND: return product(known, a, b);
  case OP_DIV: return product(known, a, raised(known, b, -1));
  case OP_NOT: return poly_sub(algebra, integer(known, 1), a);
  case OP_OR: part = product(known, a, b); return poly_sub(algebra, poly_add(algebra, a, b), part);
  case OP_LT: return indicator(known, poly_sub(algebra, b, a), POSITIVE);
  case OP_LE: return indicator(known, poly_sub(algebra, b, a), POSITIVE | ZERO);
  case OP_EQ: return indicator(known, poly_sub(algebra, b, a), ZERO);
  case OP_ABS:
  case OP_SIGN: return kink(known, e.node->op, a);
  case OP_MIN:
  case OP_MAX:
    part = kink(known, OP_ABS, poly_sub(algebra, a, b));
    part = (ir_is(e, OP_MAX) ? poly_add : poly_sub)(algebra, poly_add(algebra, a, b), part);
    return poly_scale(algebra, part, 1, 2);
  case OP_FLIP:
    part = product(known, a, indicator(known, b, NEGATIVE));
    return poly_add(algebra, a, poly_scale(algebra, part, -2, 1));
  case OP_SQRT: return poly_is_zero(a) ? a : applied(known, OP_SQRT, a);
  case OP_POW:
    if (ir_as_integer(ir_operand(e, 1), &exponent) && abs(exponent) <= HIGHEST_POWER)
      return raised(known, a, exponent);
    break;
  default: break;
  }
  return value_of_atom(known, atom_of(algebra, e.node->op, operands));
}

poly_t normal_form(case_t *known, ir_t e) {
  if (ir_is(e, OP_TWO_FORMS)) return normal_form(known, ir_operand(e, 1));
  const poly_t *found = ir_find(&known->forms, e);
  if (found || known->algebra->work_left < 0) return found ? *found : integer(known, 0);
  poly_t form = e.node->arity == 0    ? form_of_leaf(known, e)
                : ir_is(e, OP_SELECT) ? form_of_choice(known, e)
                                      : form_of_operation(known, e);
  return *(poly_t *)ir_entry(&known->forms, e) = form;
}

/* Puts `value` for each `degree` factors of the atom, other than those inside other atoms. NULL if
 * the atom is divided by, or the result would be very long. */
static poly_t replaced(case_t *known, poly_t a, const atom_t *atom, int degree, poly_t value) {
  algebra_t *algebra = known->algebra;
  poly_t sum = integer(known, 0);
  FOR_EACH (term, a->terms) {
    intptr_t times = monomial_exponent(term->monomial, atom) / degree;
    if (times < 0) return NULL;
    poly_t part = poly_of_term(algebra, *term);
    if (times > 0) part = poly_mul(algebra, part, poly_of_atom(algebra, atom, -times * degree));
    for (; times > 0; times--) {
      if ((long)part->terms.count * value->terms.count > LONGEST_EXPANSION) return NULL;
      part = poly_mul(algebra, part, value);
    }
    sum = poly_add(algebra, sum, part);
    if (sum->terms.count > LONGEST_EXPANSION) return NULL;
  }
  return sum;
}

/* The newest atom that `value` holds only as a term of its own, solved from value = 0. */
static elimination_t solved(case_t *known, poly_t value) {
  algebra_t *algebra = known->algebra;
  elimination_t best = {0};
  FOR_EACH (term, value->terms) {
    const monomial_t *monomial = term->monomial;
    if (monomial->powers.count != 1 || monomial->powers.items[0].exponent != 1) continue;
    const atom_t *atom = monomial->powers.items[0].atom;
    int uses = 0;
    FOR_EACH (other, value->terms) uses += monomial_exponent(other->monomial, atom) != 0;
    if (uses > 1 || (best.atom && best.atom->id > atom->id)) continue;
    poly_t others = poly_sub(algebra, poly_of_term(algebra, *term), value);
    best = (elimination_t){
        atom, poly_mul(algebra, others, raised(known, poly_exact(algebra, term->coefficient), -1))};
  }
  return best;
}

/* What is known of the sign of a product is kept only if all its factors but one have a sign. */
static bool assume(case_t *known, poly_t value, signs_t signs) {
  algebra_t *algebra = known->algebra;
  signs &= signs_of(known, value);
  factors_t factors = factors_of(known, value);
  if (!signs || !factors.common.monomial) return signs != 0;
  poly_t factor = factors.rest;
  signs_t common = signs_of_term(known, factors.common);
  const monomial_t *monomial = factors.common.monomial;
  if (poly_is_constant(factor) && monomial->powers.count == 1 &&
      monomial->powers.items[0].exponent == 1) {
    factor = poly_interned(algebra, poly_of_atom(algebra, monomial->powers.items[0].atom, 1));
    common = fmpq_sgn(factors.common.coefficient) > 0 ? POSITIVE : NEGATIVE;
  }
  if (common == POSITIVE || common == NEGATIVE)
    LIST_PUSH(algebra->arena, known->assumptions,
              (assumption_t){factor, signs_of_product(common, signs)});
  return true;
}

static poly_t after_elimination(case_t *known, poly_t value, elimination_t elimination) {
  poly_t result =
      elimination.atom ? replaced(known, value, elimination.atom, 1, elimination.value) : NULL;
  return result ? result : value;
}

bool case_within(const case_t *outer, poly_t value, signs_t signs, case_t *inner) {
  arena_t *arena = outer->algebra->arena;
  *inner = case_create(outer->algebra, outer->gaps);
  elimination_t newest = signs == ZERO ? solved(inner, value) : (elimination_t){0};
  FOR_EACH (earlier, outer->eliminations) {
    elimination_t renewed = {earlier->atom, after_elimination(inner, earlier->value, newest)};
    LIST_PUSH(arena, inner->eliminations, renewed);
  }
  if (newest.atom) LIST_PUSH(arena, inner->eliminations, newest);
  FOR_EACH (earlier, outer->assumptions) {
    poly_t renewed = after_elimination(inner, earlier->value, newest);
    if (!newest.atom)
      LIST_PUSH(arena, inner->assumptions, *earlier);
    else if (!assume(inner, renewed, earlier->signs))
      return false;
  }
  return assume(inner, value, signs);
}

/* The newest bracket, or root or size whose square it holds. */
static const atom_t *atom_to_expand(poly_t value) {
  const atom_t *newest = NULL;
  FOR_EACH (term, value->terms) {
    FOR_EACH (power, term->monomial->powers) {
      op_t op = power->atom->op;
      bool expands = op == BRACKET || ((op == OP_SQRT || op == OP_ABS) && power->exponent != 1);
      if (expands && (!newest || power->atom->id > newest->id)) newest = power->atom;
    }
  }
  return newest;
}

poly_t multiplied_out(case_t *known, poly_t value) {
  algebra_t *algebra = known->algebra;
  for (const atom_t *atom; (atom = atom_to_expand(value));) {
    intptr_t lowest = poly_lowest_exponent(value, atom);
    if (lowest < 0) value = poly_mul(algebra, value, poly_of_atom(algebra, atom, -lowest));
    poly_t inside = atom->operands.items[0];
    if (atom->op == OP_ABS) inside = product(known, inside, inside);
    poly_t expanded = replaced(known, value, atom, atom->op == BRACKET ? 1 : 2, inside);
    if (!expanded) break;
    value = expanded;
  }
  return value;
}

/* A step comes before a size, whose two sides often cancel without a split. */
static void find_kink(case_t *known, poly_t value, GHashTable *seen, const atom_t **best) {
  FOR_EACH (term, value->terms) {
    FOR_EACH (power, term->monomial->powers) {
      const atom_t *atom = power->atom;
      if (!g_hash_table_add(seen, (void *)atom)) continue;
      FOR_EACH (operand, atom->operands) find_kink(known, *operand, seen, best);
      if (atom->op != OP_SIGN && atom->op != OP_ABS) continue;
      signs_t signs = signs_of(known, atom->operands.items[0]);
      if ((signs & (signs - 1)) == 0) continue;
      if (!*best || (atom->op == (*best)->op ? atom->id < (*best)->id : atom->op == OP_SIGN))
        *best = atom;
    }
  }
}

poly_t innermost_kink(case_t *known, poly_t value) {
  GHashTable *seen = g_hash_table_new(NULL, NULL);
  const atom_t *best = NULL;
  find_kink(known, value, seen, &best);
  g_hash_table_destroy(seen);
  return best ? best->operands.items[0] : NULL;
}
