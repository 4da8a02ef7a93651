/* The stages of a step in; out, the change of one unknown as differences of terms across faces.
 *
 *   v = u - s (F[i+1/2] - F[i-1/2])                width (u_next - u) = Q[i+1/2] - Q[i-1/2],
 *   u_next = (u + v - s (G[i+1/2] - G[i-1/2]))/2   where Q = -s/2 F - s/2 G
 *
 * A weight passes down from u_next through all that is linear, and through the stages. It stops at
 * the first expression whose weights, under all its shifts, add up to zero: that is a flux as the
 * author wrote it. What never cancels must vanish without the equation's source. */
#ifndef COURANT_HOST_TELESCOPE_H
#define COURANT_HOST_TELESCOPE_H

#include "compiler/host/weights.h"
#include "compiler/ir/program.h"

typedef struct {
  ir_t value, weight;
} weighted_t;
typedef LIST(weighted_t) weighted_list_t;

typedef struct {
  weighted_list_t along[AXIS_COUNT]; /* the terms of Q on the face after cell i */
  ir_t left_over;                    /* no node, or a part of the change that is in no flux */
} telescoped_t;

/* `width` is that of a stretched cell, or else 1. */
telescoped_t telescope_step(const program_t *program, simplifier_t *simplifier, phase_t phase,
                            int unknown, ir_t width);

/* waves.c: some of `terms`, if their sum is proved to be that of the waves of a Riemann problem.
 * Each term must stand where its first read is at i. */
typedef struct {
  bool *is_member; /* for each term; NULL if no such sum was found */
  ir_t sum;        /* what the members add up to: a jump of the flux, as a rule */
} fluctuations_t;
fluctuations_t find_fluctuations(const program_t *program, int unknown, weighted_list_t terms);

/* The shift that puts the first read of `e`, along each axis, at i. */
static inline shift_t shift_to_corner(ir_t e) {
  return shift_difference(shift_by(0), shift_sum(e.shift, e.node->lowest));
}

/* With a prover of its own, so that one hard proof does not use up the work of the next. */
bool is_proved_equal(ir_t a, ir_t b);

#endif
