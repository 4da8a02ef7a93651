/* A scheme's program on an equation of one dimension in; out, how much of its consistency is
 * proved. The step must be explicit, and equal to u - dt/dx (F[i+1/2] - F[i-1/2]).
 *
 * F(u, ..., u) = f(u) does not give first order by itself. The flux f(l) + sqrt(abs(r - l)) meets
 * it, and has a truncation error of the size of sqrt(dx). So the order is proved only if F is also
 * smooth enough: its kinks must be multiplied by a jump, as the wave speed is in Rusanov's flux. */
#ifndef COURANT_ANALYSIS_FLUX_CONSISTENCY_H
#define COURANT_ANALYSIS_FLUX_CONSISTENCY_H

#include "compiler/ir/program.h"
#include "compiler/lower/term_profiles.h"

typedef enum {
  FLUX_UNPROVED,
  FLUX_CONSISTENT,  /* F(u, ..., u) = f(u) at each admissible state at which F is defined */
  FLUX_FIRST_ORDER, /* and at a fixed dt/dx, the truncation error on smooth solutions is O(dx) */
} flux_proof_t;

/* The proof is for the instance's params. Algebra would cancel a 0/0, so F must also evaluate to a
 * finite number on constant data, at each of `samples`. */
flux_proof_t prove_flux_consistency(const program_t *program, const instance_t *instance,
                                    states_t samples);

#endif
