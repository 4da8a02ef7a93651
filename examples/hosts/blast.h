/* A blast in a periodic square of gas, and the answer that courant's own solver gives for it. The
 * hosts that cut the square up must give the same bits. */
#ifndef BLAST_H
#define BLAST_H

#include "whole.h"

enum { UNKNOWNS = whole_unknowns, STEPS = 10 };

/* The cell widths and the step are powers of two, so every host finds the same ones. */
static inline double blast_step(int cells) { return 0.125 / cells; }

/* The density, two momenta and the energy in cell (i, j). The blast lies across a side. */
static inline void blast_state(int cells, int i, int j, double state[UNKNOWNS]) {
  const double x = (i + 0.5) / cells - 0.1, y = (j + 0.5) / cells - 0.6;
  const bool is_inside = x * x + y * y < 0.04;
  state[0] = is_inside ? 1 : 0.25 + 0.1 * x * y;
  state[1] = 0.3 * state[0];
  state[2] = -0.2 * state[0];
  state[3] = is_inside ? 2.5 : 0.5;
}

/* Fills an array of cells * cells values for each unknown with the state after STEPS steps. */
static inline courant_status solve_on_one_grid(int cells, double *const u[UNKNOWNS]) {
  for (int cell = 0; cell < cells * cells; cell++) {
    double state[UNKNOWNS];
    blast_state(cells, cell % cells, cell / cells, state);
    for (int k = 0; k < UNKNOWNS; k++) u[k][cell] = state[k];
  }
  const courant_boundary periodic = {.rule = COURANT_PERIODIC};
  const courant_axis axis = {.upper = 1, .cells = cells, .left = periodic, .right = periodic};
  const whole_params params = whole_default_params();
  const double dt = blast_step(cells);
  whole_solver *solver = NULL;
  courant_status status =
      whole_create(&params, (courant_axis[]){axis, axis}, (courant_timing){.dt = dt}, &solver);
  if (status == COURANT_OK) status = whole_set_state(solver, 0, (const double *const *)u);
  if (status == COURANT_OK) status = whole_advance(solver, STEPS * dt);
  if (status == COURANT_OK) status = whole_get_state(solver, u);
  whole_destroy(solver);
  return status;
}

#endif
