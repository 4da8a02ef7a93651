/* Decides what is computed once for a strip of n cells and kept in a buffer, and in which loop:
 *
 *   u_next[i] = u[i] - s * (F[i+1/2] - F[i-1/2])
 *     ->    for -1 <= i < n:  F[i+1/2] = ...
 *           for  0 <= i < n:  u_next[i] = u[i] - s * (F[i+1/2] - F[i-1/2])
 *
 * Assumes shifts along x only, and the final operations. Changes no value. */
#include "compiler/cpu/passes/passes.h"

#include "compiler/optimise/passes.h"

enum { COST_OF_BUFFERING = 3 };

void schedule(stage_t *stage) {
  FOR_EACH (variant, stage->variants)
    plan_loops(variant, (store_policy_t){.cost = COST_OF_BUFFERING});
}
