#include "blast.h"

#include "reference.h"

#include <stdio.h>

const courant_patch blast_patch = {.cells = {NX, NY}, .spacing = {1.0 / NX, 1.0 / NY}};
const double blast_dt = 1.0 / 512;

static int index_of(int unknown, int i, int j) {
  return (unknown * ROWS + j + gas_ghosts) * ROW + i + gas_ghosts;
}

static double initial_value(int unknown, int i, int j) {
  double x = (i + 0.5) / NX, y = (j + 0.5) / NY;
  const double rho_mx_my_E[] = {1, 0.5, -0.25, hypot(x - 0.8, y - 0.2) < 0.15 ? 10 : 1};
  return rho_mx_my_E[unknown];
}

void blast_start(double *state) {
  for (int unknown = 0; unknown < gas_unknowns; unknown++)
    for (int j = 0; j < NY; j++)
      for (int i = 0; i < NX; i++) state[index_of(unknown, i, j)] = initial_value(unknown, i, j);
}

static courant_status solve(double u[][NY][NX]) {
  const courant_boundary ring = {.rule = COURANT_PERIODIC};
  const courant_axis axes[] = {{.upper = 1, .cells = NX, .left = ring, .right = ring},
                               {.upper = 1, .cells = NY, .left = ring, .right = ring}};
  const reference_params params = reference_default_params();
  double *planes[] = {*u[0], *u[1], *u[2], *u[3]};
  reference_solver *solver = NULL;
  courant_status status =
      reference_create(&params, axes, (courant_timing){.dt = blast_dt}, &solver);
  if (status == COURANT_OK) status = reference_set_state(solver, 0, (const double *const *)planes);
  if (status == COURANT_OK) status = reference_advance(solver, STEPS * blast_dt);
  if (status == COURANT_OK) status = reference_get_state(solver, planes);
  reference_destroy(solver);
  return status;
}

/* The values are of size 1 to 10, and each of the 80 sweeps rounds them a few times. */
bool blast_agrees_with_solver(const double *state) {
  static double u[gas_unknowns][NY][NX];
  for (int unknown = 0; unknown < gas_unknowns; unknown++)
    for (int j = 0; j < NY; j++)
      for (int i = 0; i < NX; i++) u[unknown][j][i] = initial_value(unknown, i, j);
  if (solve(u) != COURANT_OK) return false;
  double distance = 0;
  for (int unknown = 0; unknown < gas_unknowns; unknown++)
    for (int j = 0; j < NY; j++)
      for (int i = 0; i < NX; i++)
        distance = courant_max(distance, fabs(state[index_of(unknown, i, j)] - u[unknown][j][i]));
  printf("After %d steps, the largest difference from the solver is %.2g.\n", STEPS, distance);
  return distance < 1e-12;
}
