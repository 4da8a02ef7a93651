/* An expression, and the signs that are assumed, in; out, a polynomial that equals it.
 *
 * Every kink is written with two kinds of atom, sign(p) and abs(p), for a polynomial p without a
 * common factor. So max(a, b) is (a + b + abs(a - b))/2, and a < b is (s^2 + s)/2 for
 * s = sign(b - a). An atom whose sign is assumed or evident disappears. A sum that is divided by,
 * or is too long to multiply out, stands in a bracket, which is an atom too.
 *
 * The two are equal in real arithmetic wherever the branches that are taken are defined. */
#ifndef COURANT_PROOF_NORMAL_FORM_H
#define COURANT_PROOF_NORMAL_FORM_H

#include "compiler/ir/walk.h"
#include "compiler/proof/polynomial.h"

/* A set of signs. */
typedef unsigned signs_t;
enum { NEGATIVE = 1, ZERO = 2, POSITIVE = 4, ANY_SIGN = 7 };

typedef struct {
  poly_t value; /* interned, and without a common factor */
  signs_t signs;
} assumption_t;

typedef struct {
  const atom_t *atom;
  poly_t value;
} elimination_t;

/* One case of a proof. */
typedef struct {
  algebra_t *algebra;
  const ir_t *gaps; /* if not NULL, for each axis: coordinates then differ by sums of these */
  LIST(assumption_t) assumptions;
  LIST(elimination_t) eliminations; /* what follows from those that are equations */
  ir_table_t forms;
} case_t;

case_t case_create(algebra_t *algebra, const ir_t *gaps);

/* `outer` with one assumption more. False if that is seen to be impossible. */
bool case_within(const case_t *outer, poly_t value, signs_t signs, case_t *inner);

poly_t normal_form(case_t *known, ir_t e);

/* Those that it may have. */
signs_t signs_of(case_t *known, poly_t value);

/* A multiple of `value`, by factors that are divided by in it, with its brackets multiplied out and
 * its roots squared. It stops early rather than grow very long. */
poly_t multiplied_out(case_t *known, poly_t value);

/* What is in the innermost kink of `value`, on whose sign a proof can split; NULL if none. */
poly_t innermost_kink(case_t *known, poly_t value);

#endif
