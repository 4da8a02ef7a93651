/* The bare step, from C: the program owns the arrays, the ghost cells and the time loop.
 * A jump in Burgers' equation must move at the mean of its two states. */
#include "burgers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 200, STEPS = 250 };

int main(void) {
  const double left = 1.5, right = 0.5, start = 0.25, dx = 1.0 / CELLS, dt = 0.4 * dx;
  const burgers_params params = burgers_default_params();
  const courant_axis axis = {.lower = 0, .upper = 1, .cells = CELLS};

  double storage[2][CELLS + 2 * burgers_ghosts];
  double *u = storage[0] + burgers_ghosts, *u_next = storage[1] + burgers_ghosts;
  for (int i = 0; i < CELLS; i++) u[i] = (i + 0.5) * dx < start ? left : right;

  double *workspace = malloc(burgers_workspace_size(&axis) * sizeof(double));
  courant_status status = workspace ? COURANT_OK : COURANT_NO_MEMORY;
  for (int n = 0; n < STEPS && status == COURANT_OK; n++) {
    for (int k = 1; k <= burgers_ghosts; k++) {
      u[-k] = left;
      u[CELLS - 1 + k] = right;
    }
    status = burgers_step(&params, &axis, n * dt, dt, u, u_next, workspace);
    double *old = u;
    u = u_next;
    u_next = old;
  }
  free(workspace);
  if (status != COURANT_OK) {
    fprintf(stderr, "a step failed with status %d\n", status);
    return EXIT_FAILURE;
  }

  /* Where a sharp jump of the same mass would stand. Conservation makes this right to rounding. */
  double place = 0;
  for (int i = 0; i < CELLS; i++) place += dx * (u[i] - right) / (left - right);
  const double exact = start + (left + right) / 2 * STEPS * dt;
  printf("the shock is at %.12f, and should be at %.12f\n", place, exact);
  return fabs(place - exact) < 1e-12 ? EXIT_SUCCESS : EXIT_FAILURE;
}
