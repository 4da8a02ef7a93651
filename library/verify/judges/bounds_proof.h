/* A scheme's analysis and ranges of nu and r in; out, whether it is proved to keep its bounds there
 * on the linear equation in one dimension, and else the numbers at which the proof fails. */
#ifndef COURANT_LIBRARY_VERIFY_JUDGES_BOUNDS_PROOF_H
#define COURANT_LIBRARY_VERIFY_JUDGES_BOUNDS_PROOF_H

#include "library/trials/bounds/bounds_step.h"
#include "library/verify/judges/ranges.h"

typedef struct {
  double nu, r;
} number_pair_t;
typedef LIST(number_pair_t) number_pairs_t;

typedef struct {
  bool is_proved;
  number_pairs_t doubts; /* one in each stretch where it fails */
} bounds_proof_t;

bounds_proof_t prove_linear_bounds(lab_t *lab, bounds_kind_t kind, claimed_ranges_t ranges);

#endif
