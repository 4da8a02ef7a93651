/* A lowered program in; out, its steps on a tiny periodic grid, by the evaluator. This serves a
 * program that is wanted for a few steps only, where a kernel would cost far more to compile.
 *
 * Values are laid out as on a torus. Each axis starts at 0. A coordinate runs on past the ends of
 * its axis, so a coefficient need not be periodic. */
#ifndef COURANT_LIBRARY_TRIALS_INVARIANTS_INTERPRETER_H
#define COURANT_LIBRARY_TRIALS_INVARIANTS_INTERPRETER_H

#include "compiler/ir/program.h"

typedef struct {
  int cells[AXIS_COUNT];
  double widths[AXIS_COUNT];
  const double *positions; /* of the points along x, if the grid is stretched */
  const double *params;
  double dt;
  double top_speed; /* what `nu` is made of on a non-linear equation */
} interpreted_grid_t;

typedef struct interpreter interpreter_t;

/* For grids of this many points. The arena owns it. */
interpreter_t *interpreter_create(arena_t *arena, const program_t *program, int points);

typedef enum { STEPS_TAKEN, STEPS_NOT_FINITE, STEPS_UNSOLVED } steps_result_t;

/* Takes some steps from `values` at t = 0, and leaves the result there. */
steps_result_t interpret_steps(interpreter_t *interpreter, const interpreted_grid_t *grid,
                               int steps, double *values);

/* The operations that it has done so far. */
double interpreter_work(const interpreter_t *interpreter);

#endif
