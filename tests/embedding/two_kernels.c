/* A user's program: `wave` is flux_limited for advection, `shock` is godunov for burgers. */
#include "shock.h"
#include "wave.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int failures;

static void expect(bool holds, int line) {
  if (!holds) printf("line %d does not hold\n", line);
  failures += !holds;
}
#define EXPECT(condition) expect(condition, __LINE__)

/* At Courant number 1 a step moves the data by exactly one cell. */
static void step_on_own_arrays(int cells, int direction) {
  courant_axis axis = {.upper = cells, .cells = cells};
  wave_params params = wave_default_params();
  params.c *= direction;
  double *padded = malloc(sizeof(double) * (size_t)(cells + 2 * wave_ghosts));
  double *next = malloc(sizeof(double) * (size_t)cells);
  double *workspace = malloc(sizeof(double) * wave_workspace_size(&axis));
  if (!padded || !next || !workspace) abort();
  double *u = padded + wave_ghosts;
  for (int i = -wave_ghosts; i < cells + wave_ghosts; i++) u[i] = i * i % 7;
  EXPECT(wave_step(&params, &axis, 0, 1, u, next, workspace) == COURANT_OK);
  for (int i = 0; i < cells; i++) EXPECT(next[i] == u[i - direction]);

  EXPECT(wave_step(&params, &axis, 0, -1, u, next, workspace) == COURANT_BAD_ARGUMENT);
  EXPECT(wave_step(&params, &axis, 0, 1, u, u, workspace) == COURANT_BAD_ARGUMENT);
  u[cells - 1] = NAN;
  EXPECT(wave_step(&params, &axis, 0, 1, u, next, workspace) == COURANT_NOT_FINITE);
  free(padded);
  free(next);
  free(workspace);
}

/* A unit inflow brings in mass at the rate 1/2. */
static void solve_with_boundaries(void) {
  enum { CELLS = 100 };
  courant_axis axis = {.upper = 1, .cells = CELLS, .left = {.rule = COURANT_INFLOW, .value = 1}};
  shock_params params = shock_default_params();
  shock_solver *solver = NULL;
  double u[CELLS] = {0}, mass = 0;
  courant_report report;
  EXPECT(shock_create(&params, &axis, (courant_timing){0}, &solver) == COURANT_BAD_ARGUMENT);
  EXPECT(shock_create(&params, &axis, (courant_timing){.cfl = 0.5}, &solver) == COURANT_OK);
  EXPECT(shock_advance(solver, 1) == COURANT_BAD_ARGUMENT); /* it has no state yet */
  EXPECT(shock_set_state(solver, 2, u) == COURANT_OK);
  EXPECT(shock_advance(solver, 2.25) == COURANT_OK && shock_advance(solver, 3) == COURANT_OK);
  EXPECT(shock_advance(solver, 2) == COURANT_BAD_ARGUMENT);
  EXPECT(shock_get_state(solver, u) == COURANT_OK && shock_report(solver, &report) == COURANT_OK);
  for (int i = 0; i < CELLS; i++) mass += u[i] / CELLS;
  EXPECT(report.t == 3 && report.steps == 200 && fabs(mass - 0.5) < 1e-14);
  shock_destroy(solver);
}

int main(void) {
  for (int cells = 1; cells < 1100; cells += cells == 20 ? 1000 : 1) {
    step_on_own_arrays(cells, 1);
    step_on_own_arrays(cells, -1);
  }
  solve_with_boundaries();
  return failures > 0;
}
