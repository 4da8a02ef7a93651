#include "compiler/proof/prover.h"

#include <math.h>

enum { WORK = 600000, MOST_SPLITS = 32, LONGEST_TO_EXPAND = 100 };

/* Of the terms that cancel. */
static const double ROUNDING_OF_COEFFICIENTS = 1e-12;

prover_t *prover_create(const ir_t *gaps) {
  arena_t *arena = arena_create();
  prover_t *prover = ARENA_NEW(arena, prover_t, 1);
  prover->algebra = algebra_create(arena, WORK);
  prover->general = case_create(&prover->algebra, gaps);
  return prover;
}

void prover_destroy(prover_t *prover) { arena_destroy(prover->algebra.arena); }

static bool differ_by_rounding(poly_t left, poly_t right) {
  bool is_close = left->terms.count == right->terms.count;
  for (int k = 0; is_close && k < left->terms.count; k++) {
    poly_term_t a = left->terms.items[k], b = right->terms.items[k];
    double size = exact_to_double(a.coefficient);
    is_close = a.monomial == b.monomial &&
               fabs(size - exact_to_double(b.coefficient)) < ROUNDING_OF_COEFFICIENTS * fabs(size);
  }
  return is_close;
}

static bool holds_in(prover_t *prover, case_t *known, ir_t left, ir_t right, int splits) {
  poly_t a = normal_form(known, left), b = normal_form(known, right);
  poly_t defect = poly_sub(&prover->algebra, a, b);
  if (poly_is_zero(defect)) return true;
  if (differ_by_rounding(a, b)) return prover->allowed_rounding = true;
  poly_t inside = innermost_kink(known, defect);
  if ((!inside || defect->terms.count <= LONGEST_TO_EXPAND) &&
      poly_is_zero(multiplied_out(known, defect)))
    return true;
  if (!inside || splits == MOST_SPLITS) return false;
  static const signs_t order[] = {POSITIVE, NEGATIVE, ZERO};
  for (size_t k = 0; k < G_N_ELEMENTS(order); k++) {
    case_t inner;
    if (case_within(known, inside, order[k], &inner) &&
        !holds_in(prover, &inner, left, right, splits + 1))
      return false;
  }
  return true;
}

bool prove_equal(prover_t *prover, ir_t left, ir_t right) {
  if (ir_same(left, right)) return true;
  bool allowed_before = prover->allowed_rounding;
  bool holds = holds_in(prover, &prover->general, left, right, 0) && prover->algebra.work_left >= 0;
  if (!holds) prover->allowed_rounding = allowed_before;
  return holds;
}

bool is_plainly_zero(prover_t *prover, ir_t e) {
  if (ir_is(e, OP_CONSTANT)) return ir_equals(e, 0);
  return poly_is_zero(normal_form(&prover->general, e)) && prover->algebra.work_left >= 0;
}
