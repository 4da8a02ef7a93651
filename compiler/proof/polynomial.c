#include "compiler/proof/polynomial.h"

#include <stdlib.h>
#include <string.h>

enum { HASH_FACTOR = 1000003 };

static guint monomial_hash(gconstpointer key) {
  const monomial_t *monomial = key;
  guint hash = 0;
  FOR_EACH (power, monomial->powers)
    hash = hash * HASH_FACTOR + (guint)power->atom->id * 31U + (guint)power->exponent;
  return hash;
}

static gboolean monomials_equal(gconstpointer first, gconstpointer second) {
  const monomial_t *a = first, *b = second;
  return a->powers.count == b->powers.count &&
         (a->powers.count == 0 || memcmp(a->powers.items, b->powers.items,
                                         sizeof(atom_power_t) * (size_t)a->powers.count) == 0);
}

static guint polynomial_hash(gconstpointer key) {
  guint hash = 0;
  FOR_EACH (term, ((poly_t)key)->terms)
    hash = hash * HASH_FACTOR + (guint)term->monomial->id * 31U +
           (guint)fmpz_fdiv_ui(fmpq_numref(term->coefficient), HASH_FACTOR);
  return hash;
}

static gboolean polynomials_equal(gconstpointer first, gconstpointer second) {
  poly_t a = first, b = second;
  bool equal = a->terms.count == b->terms.count;
  for (int k = 0; equal && k < a->terms.count; k++)
    equal = a->terms.items[k].monomial == b->terms.items[k].monomial &&
            fmpq_equal(a->terms.items[k].coefficient, b->terms.items[k].coefficient);
  return equal;
}

static guint atom_hash(gconstpointer key) {
  const atom_t *atom = key;
  guint hash = atom->op + g_direct_hash(atom->leaf.node);
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    hash = hash * HASH_FACTOR + (guint)atom->leaf.shift.along[axis];
  FOR_EACH (operand, atom->operands) hash = hash * HASH_FACTOR + g_direct_hash(*operand);
  return hash;
}

static gboolean atoms_equal(gconstpointer first, gconstpointer second) {
  const atom_t *a = first, *b = second;
  bool equal =
      a->op == b->op && ir_same(a->leaf, b->leaf) && a->operands.count == b->operands.count;
  for (int k = 0; equal && k < a->operands.count; k++)
    equal = a->operands.items[k] == b->operands.items[k];
  return equal;
}

algebra_t algebra_create(arena_t *arena, long work) {
  return (algebra_t){arena, arena_table(arena, atom_hash, atoms_equal),
                     arena_table(arena, monomial_hash, monomials_equal),
                     arena_table(arena, polynomial_hash, polynomials_equal), work};
}

static const atom_t *interned_atom(algebra_t *algebra, atom_t wanted) {
  atom_t *atom = g_hash_table_lookup(algebra->atoms, &wanted);
  if (atom) return atom;
  atom = ARENA_NEW(algebra->arena, atom_t, 1);
  *atom = wanted;
  atom->id = (int)g_hash_table_size(algebra->atoms);
  g_hash_table_add(algebra->atoms, atom);
  return atom;
}

const atom_t *atom_of(algebra_t *algebra, op_t op, poly_list_t operands) {
  atom_t wanted = {.op = op};
  FOR_EACH (operand, operands)
    LIST_PUSH(algebra->arena, wanted.operands, poly_interned(algebra, *operand));
  return interned_atom(algebra, wanted);
}

const atom_t *atom_of_leaf(algebra_t *algebra, ir_t leaf) {
  return interned_atom(algebra, (atom_t){.op = leaf.node->op, .leaf = leaf});
}

poly_t poly_interned(algebra_t *algebra, poly_t a) {
  poly_t known = g_hash_table_lookup(algebra->polynomials, a);
  if (!known) g_hash_table_add(algebra->polynomials, (void *)a);
  return known ? known : a;
}

/* A sign is -1, 0 or 1, so its cube is itself. */
static const monomial_t *monomial_of(algebra_t *algebra, atom_power_t *powers, int count) {
  monomial_t wanted = {.powers.items = powers};
  for (int k = 0; k < count; k++) {
    if (powers[k].atom->op == OP_SIGN && powers[k].exponent > 2)
      powers[k].exponent = 2 - powers[k].exponent % 2;
    if (powers[k].exponent != 0) powers[wanted.powers.count++] = powers[k];
    if (labs(powers[k].exponent) > INT16_MAX) algebra->work_left = -1;
  }
  monomial_t *monomial = g_hash_table_lookup(algebra->monomials, &wanted);
  if (monomial) return monomial;
  monomial = ARENA_NEW(algebra->arena, monomial_t, 1);
  monomial->id = (int)g_hash_table_size(algebra->monomials);
  FOR_EACH (power, wanted.powers) LIST_PUSH(algebra->arena, monomial->powers, *power);
  g_hash_table_add(algebra->monomials, monomial);
  return monomial;
}

static const monomial_t *monomial_product(algebra_t *algebra, const monomial_t *a,
                                          const monomial_t *b) {
  if (a->powers.count == 0 || b->powers.count == 0) return a->powers.count ? a : b;
  atom_power_t *powers = g_newa(atom_power_t, (size_t)(a->powers.count + b->powers.count));
  int count = 0;
  for (int j = 0, k = 0; j < a->powers.count || k < b->powers.count; count++) {
    int order = j == a->powers.count   ? 1
                : k == b->powers.count ? -1
                                       : a->powers.items[j].atom->id - b->powers.items[k].atom->id;
    powers[count] = order <= 0 ? a->powers.items[j++] : b->powers.items[k++];
    if (order == 0) powers[count].exponent += b->powers.items[k++].exponent;
  }
  return monomial_of(algebra, powers, count);
}

static int by_monomial(const void *a, const void *b) {
  return ((const poly_term_t *)a)->monomial->id - ((const poly_term_t *)b)->monomial->id;
}

/* Takes the terms in any order, and keeps the array. */
static poly_t collected(algebra_t *algebra, poly_term_t *terms, int count) {
  struct polynomial *sum = ARENA_NEW(algebra->arena, struct polynomial, 1);
  algebra->work_left -= count + 1;
  if (algebra->work_left < 0 || count == 0) return sum;
  qsort(terms, (size_t)count, sizeof *terms, by_monomial);
  sum->terms.items = terms;
  for (int k = 0; k < count;) {
    poly_term_t term = terms[k++];
    for (; k < count && terms[k].monomial == term.monomial; k++) {
      fmpq *total = exact_create(algebra->arena);
      fmpq_add(total, term.coefficient, terms[k].coefficient);
      term.coefficient = total;
    }
    if (!fmpq_is_zero(term.coefficient)) terms[sum->terms.count++] = term;
  }
  return sum;
}

poly_t poly_of_term(algebra_t *algebra, poly_term_t term) {
  poly_term_t *terms = ARENA_NEW(algebra->arena, poly_term_t, 1);
  *terms = term;
  return collected(algebra, terms, 1);
}

poly_t poly_exact(algebra_t *algebra, const fmpq *value) {
  return poly_of_term(algebra, (poly_term_t){monomial_of(algebra, NULL, 0), value});
}

poly_t poly_fraction(algebra_t *algebra, long numerator, unsigned long denominator) {
  fmpq *value = exact_create(algebra->arena);
  fmpq_set_si(value, numerator, denominator);
  return poly_exact(algebra, value);
}

poly_t poly_of_atom(algebra_t *algebra, const atom_t *atom, intptr_t exponent) {
  static const fmpq one = {1, 1};
  return poly_of_term(
      algebra, (poly_term_t){monomial_of(algebra, &(atom_power_t){atom, exponent}, 1), &one});
}

poly_t poly_add(algebra_t *algebra, poly_t a, poly_t b) {
  if (poly_is_zero(a) || poly_is_zero(b)) return poly_is_zero(a) ? b : a;
  poly_term_t *terms = ARENA_NEW(algebra->arena, poly_term_t, a->terms.count + b->terms.count);
  int count = 0;
  FOR_EACH (term, a->terms) terms[count++] = *term;
  FOR_EACH (term, b->terms) terms[count++] = *term;
  return collected(algebra, terms, count);
}

static const fmpq *coefficient_product(algebra_t *algebra, const fmpq *a, const fmpq *b) {
  if (fmpq_is_one(a) || fmpq_is_one(b)) return fmpq_is_one(a) ? b : a;
  fmpq *product = exact_create(algebra->arena);
  fmpq_mul(product, a, b);
  algebra->work_left -= (long)fmpq_height_bits(product) / 64;
  return product;
}

poly_t poly_mul(algebra_t *algebra, poly_t a, poly_t b) {
  long size = (long)a->terms.count * b->terms.count;
  if (size > algebra->work_left) algebra->work_left = -1;
  if (algebra->work_left < 0) return collected(algebra, NULL, 0);
  poly_term_t *terms = ARENA_NEW(algebra->arena, poly_term_t, size + 1);
  int count = 0;
  FOR_EACH (left, a->terms)
    FOR_EACH (right, b->terms)
      terms[count++] =
          (poly_term_t){monomial_product(algebra, left->monomial, right->monomial),
                        coefficient_product(algebra, left->coefficient, right->coefficient)};
  return collected(algebra, terms, count);
}

poly_t poly_scale(algebra_t *algebra, poly_t a, long numerator, unsigned long denominator) {
  return poly_mul(algebra, a, poly_fraction(algebra, numerator, denominator));
}

poly_t poly_sub(algebra_t *algebra, poly_t a, poly_t b) {
  return poly_add(algebra, a, poly_scale(algebra, b, -1, 1));
}

intptr_t monomial_exponent(const monomial_t *monomial, const atom_t *atom) {
  FOR_EACH (power, monomial->powers)
    if (power->atom == atom) return power->exponent;
  return 0;
}

intptr_t poly_lowest_exponent(poly_t a, const atom_t *atom) {
  intptr_t lowest = poly_is_zero(a) ? 0 : INTPTR_MAX;
  FOR_EACH (term, a->terms) lowest = MIN(lowest, monomial_exponent(term->monomial, atom));
  return lowest;
}

const atom_t *poly_as_atom(poly_t a) {
  if (a->terms.count != 1 || !fmpq_is_one(a->terms.items[0].coefficient)) return NULL;
  const monomial_t *monomial = a->terms.items[0].monomial;
  return monomial->powers.count == 1 && monomial->powers.items[0].exponent == 1
             ? monomial->powers.items[0].atom
             : NULL;
}
