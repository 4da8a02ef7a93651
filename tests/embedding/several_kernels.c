/* A user's program, with four kernels that tests/CMakeLists.txt emits. */
#include "leap.h"
#include "rod.h"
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

/* Backward Euler at r = 1 on a ring of four. */
static void implicit_step_on_own_arrays(void) {
  courant_axis axis = {.upper = 4, .cells = 4};
  axis.left.rule = axis.right.rule = COURANT_PERIODIC;
  rod_params params = rod_default_params();
  double u[4 + 2 * rod_ghosts] = {0, 1, 0, 0, 0, 1}, next[4], fifteenths[] = {7, 3, 2, 3};
  double *workspace = malloc(sizeof(double) * rod_workspace_size(&axis));
  EXPECT(rod_step(&params, &axis, 0, 1, u + rod_ghosts, next, workspace) == COURANT_OK);
  for (int i = 0; i < 4; i++) EXPECT(fabs(15 * next[i] - fifteenths[i]) < 1e-14);
  axis.positions = (const double[]){0, 1, 2, 3.5};
  EXPECT(rod_step(&params, &axis, 0, 1, u + rod_ghosts, next, workspace) == COURANT_BAD_ARGUMENT);
  free(workspace);
}

static double line(void *context, const courant_place *place) {
  (void)context;
  return place->x - place->t;
}

/* A level n-1 that is not one step old would bend the line. */
static void three_levels_with_uneven_stops(void) {
  courant_axis axis = {.upper = 8, .cells = 8, .nodes = true};
  axis.left = axis.right = (courant_boundary){.rule = COURANT_FIXED, .function = line};
  leap_params params = leap_default_params();
  leap_solver *solver = NULL;
  double u[9] = {0, 1, 2, 3, 4, 5, 6, 7, 8}, stops[] = {1, 2, 2.1, 3.9};
  EXPECT(leap_create(&params, &axis, (courant_timing){.dt = 0.5}, &solver) == COURANT_OK);
  EXPECT(leap_set_state(solver, 0, u) == COURANT_OK);
  for (int k = 0; k < 4; k++) EXPECT(leap_advance(solver, stops[k]) == COURANT_OK);
  EXPECT(leap_get_state(solver, u) == COURANT_OK);
  for (int i = 0; i < 9; i++) EXPECT(fabs(u[i] - (i - 3.9)) < 1e-14);
  leap_destroy(solver);
}

int main(void) {
  for (int cells = 1; cells < 1100; cells += cells == 20 ? 1000 : 1) {
    step_on_own_arrays(cells, 1);
    step_on_own_arrays(cells, -1);
  }
  solve_with_boundaries();
  implicit_step_on_own_arrays();
  three_levels_with_uneven_stops();
  return failures > 0;
}
