/* Marks for unrolling the loops that run in every step and are so short that counting and jumping
 * would be much of their work:
 *
 *   for each vector:                           for each four vectors:
 *     u_next[i] = u[i] - nu * (...)     ->       u_next[i] = u[i] - nu * (...), four times
 *
 * Assumes scheduled loops. Changes no value. */
#include "compiler/cpu/passes/passes.h"

#include "compiler/cpu/passes/work.h"

enum { MOST_COST_UNROLLED = 20 };

static bool runs_in_every_step(const stage_t *stage) {
  if (stage->phase == PHASE_RHS || stage->phase == PHASE_JACOBIAN) return true;
  return stage->phase == PHASE_STEP ? stage->kind != STAGE_MATRIX : stage->kind == STAGE_SPEED;
}

static void unroll_if_short(const variant_t *variant, loop_t *loop) {
  loop->unrolled = work_of_loop(variant, loop).cost <= MOST_COST_UNROLLED;
}

void unroll_short_loops(stage_t *stage) {
  if (!runs_in_every_step(stage)) return;
  FOR_EACH (variant, stage->variants) {
    FOR_EACH (loop, variant->loops) unroll_if_short(variant, loop);
    unroll_if_short(variant, &variant->last_loop);
  }
}
