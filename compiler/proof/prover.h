/* Two expressions of one graph in; out, whether they are proved equal.
 *
 * The proof is in real arithmetic, for every value of the leaves at which neither side divides by
 * zero, with dt and the spacings positive. It compares their normal forms, and where those differ
 * it tries each sign of what is in a kink, zero included. Functions such as exp are opaque. So
 * false means only "not proved"; that is also the answer once the prover's work is spent. */
#ifndef COURANT_PROOF_PROVER_H
#define COURANT_PROOF_PROVER_H

#include "compiler/proof/normal_form.h"

typedef struct {
  algebra_t algebra;
  case_t general;
  bool allowed_rounding; /* some proof took a defect for the rounding of published coefficients */
} prover_t;

/* `gaps` is as in case_t. It has an arena of its own. */
prover_t *prover_create(const ir_t *gaps);
void prover_destroy(prover_t *prover);

bool prove_equal(prover_t *prover, ir_t left, ir_t right);

/* The same without a split or an allowance, and so at little cost. */
bool is_plainly_zero(prover_t *prover, ir_t e);

#endif
