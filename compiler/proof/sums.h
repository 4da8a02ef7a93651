/* The weighted sum of a field over a periodic grid in; out, the same sum in terms of what the field
 * is computed from.
 *
 * The sum of w[i] f[i+1] is that of w[i-1] f[i]. So a weight passes down through every operation
 * that is linear, with coefficients that may vary with the place, and collects on the parts that
 * are not linear and on the fields at the start of the step. Where fluxes telescope, their weights
 * cancel. */
#ifndef COURANT_PROOF_SUMS_H
#define COURANT_PROOF_SUMS_H

#include "compiler/proof/periodic.h"
#include "compiler/proof/prover.h"

typedef struct {
  ir_t part; /* unshifted */
  ir_t weight;
} weighted_part_t;
typedef LIST(weighted_part_t) weighted_parts_t;

typedef struct {
  prover_t *prover;
  const program_t *program;
  stages_t stages; /* its periodic ones */
} summer_t;

/* The parts whose weights are not proved to cancel, for a field that a phase computes. */
weighted_parts_t sum_by_parts(const summer_t *summer, phase_t phase, weighted_part_t field);

/* Of a cell; 1 if all are equal. */
ir_t cell_weight(const program_t *program);

/* A weight's value on a grid whose gaps are all 1, at the origin. */
ir_t uniform_share(ir_t weight);

#endif
