/* Polynomials with rational coefficients in any number of atoms, whose powers may be negative.
 *
 * An atom is an operation on other polynomials, or a leaf. Equal atoms are one object, so two
 * expressions that differ only by the rules of a ring get the same form. Values never change. */
#ifndef COURANT_PROOF_POLYNOMIAL_H
#define COURANT_PROOF_POLYNOMIAL_H

#include "compiler/ir/ir.h"

typedef const struct polynomial *poly_t;
typedef LIST(poly_t) poly_list_t;

typedef struct {
  int id; /* greater than that of any atom inside it */
  op_t op;
  poly_list_t operands;
  ir_t leaf; /* if it has no operands */
} atom_t;

typedef struct {
  const atom_t *atom;
  intptr_t exponent;
} atom_power_t;

typedef struct {
  int id;
  LIST(atom_power_t) powers; /* by rising id */
} monomial_t;

typedef struct {
  const monomial_t *monomial;
  const fmpq *coefficient;
} poly_term_t;

struct polynomial {
  LIST(poly_term_t) terms; /* by the rising id of their monomials; none is zero */
};

typedef struct {
  arena_t *arena;
  GHashTable *atoms, *monomials, *polynomials;
  long work_left; /* once it is negative, results mean nothing */
} algebra_t;

algebra_t algebra_create(arena_t *arena, long work);

poly_t poly_exact(algebra_t *algebra, const fmpq *value);
poly_t poly_fraction(algebra_t *algebra, long numerator, unsigned long denominator);
poly_t poly_of_atom(algebra_t *algebra, const atom_t *atom, intptr_t exponent);
poly_t poly_of_term(algebra_t *algebra, poly_term_t term);

poly_t poly_add(algebra_t *algebra, poly_t a, poly_t b);
poly_t poly_sub(algebra_t *algebra, poly_t a, poly_t b);
poly_t poly_mul(algebra_t *algebra, poly_t a, poly_t b);
poly_t poly_scale(algebra_t *algebra, poly_t a, long numerator, unsigned long denominator);

/* The one object that stands for all polynomials equal to `a`. */
poly_t poly_interned(algebra_t *algebra, poly_t a);

const atom_t *atom_of(algebra_t *algebra, op_t op, poly_list_t operands);
const atom_t *atom_of_leaf(algebra_t *algebra, ir_t leaf);

intptr_t monomial_exponent(const monomial_t *monomial, const atom_t *atom);
intptr_t poly_lowest_exponent(poly_t a, const atom_t *atom);

static inline bool poly_is_zero(poly_t a) { return a->terms.count == 0; }
static inline bool poly_is_constant(poly_t a) {
  return poly_is_zero(a) || (a->terms.count == 1 && a->terms.items[0].monomial->powers.count == 0);
}

/* The atom that `a` is, or NULL. */
const atom_t *poly_as_atom(poly_t a);

#endif
