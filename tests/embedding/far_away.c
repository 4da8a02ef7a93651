/* Runs the kernel `far` from a smooth state, and prints the result. Its arguments are the origin of
 * each axis, the time at the start, and 1 to stretch the grid. REAL is the kernel's type. */
#include "far.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 40, POINTS = far_dimensions == 1 ? CELLS : CELLS * CELLS };

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  static REAL u[far_unknowns][POINTS];
  double origin = strtod(argv[1], NULL), start = strtod(argv[2], NULL), positions[CELLS];
  for (int i = 0; i < CELLS; i++) positions[i] = origin + pow((i + 0.5) / CELLS, 1.3);
  for (int k = 0; k < POINTS; k++) u[0][k] = (REAL)(1 + sin(k % CELLS * 0.2) / 4);
  courant_boundary side = {.rule = far_unknowns > 1 ? COURANT_WALL : COURANT_OUTFLOW};
  courant_axis axis = {origin, origin + 1, CELLS, .left = side, .right = side};
  if (argv[3][0] == '1') axis.positions = positions;
#if UNKNOWNS == 1
  REAL *state = u[0];
  const REAL *given = state;
#else
  REAL *state[] = {u[0], u[1]};
  const REAL *given[] = {u[0], u[1]};
#endif
  far_params params = far_default_params();
  far_solver *solver = NULL;
  courant_status status =
      far_create(&params, (courant_axis[]){axis, axis}, (courant_timing){.dt = 1.0 / 256}, &solver);
  if (status == COURANT_OK) status = far_set_state(solver, start, given);
  if (status == COURANT_OK) status = far_advance(solver, start + 0.125);
  if (status == COURANT_OK) status = far_get_state(solver, state);
  far_destroy(solver);
  for (int k = 0; k < far_unknowns * POINTS; k++) printf("%.9g\n", u[k / POINTS][k % POINTS]);
  return (int)status;
}
