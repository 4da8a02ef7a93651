/* A host with a floating-point environment, threads and locks of its own. test_hosts.py builds it
 * with each kernel, and names the check to make. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "wave.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* So many cells keep two threads busy. */
enum { FEW = 64, MANY = 1 << 20, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static int failures, traps_in_force, calls, calls_in_other_environment;
static double padded[MANY + 2 * wave_ghosts], next[MANY], *const u = padded + wave_ghosts;

#define EXPECT(condition) expect(condition, #condition, __LINE__)
static void expect(int holds, const char *condition, int line) {
  if (holds) return;
#pragma omp atomic
  failures++;
  printf("line %d: %s\n", line, condition);
}

/* By what arithmetic does, since <fenv.h> may ask only one of the processor's two units. */
static int computes_as_the_host(void) {
  volatile double one = 1, tiny = DBL_MIN;
  return one + tiny > 1 && tiny / 2 > 0 && fegetexcept() == traps_in_force;
}

static double inflow(void *context, const courant_place *place) {
  (void)place;
#pragma omp critical
  {
    calls++;
    calls_in_other_environment += !computes_as_the_host();
  }
  return *(const double *)context;
}

static courant_axis channel(int cells, void *level) {
  courant_boundary side = {COURANT_INFLOW, .function = inflow, .context = level};
  for (int i = -wave_ghosts; i < cells + wave_ghosts; i++) u[i] = i < cells / 2;
  return (courant_axis){.upper = cells, .cells = cells, .left = side};
}

static courant_status solve(const courant_axis *axis, double dt, double until) {
  wave_params params = wave_default_params();
  wave_solver *solver = NULL;
  courant_status status = wave_create(&params, axis, (courant_timing){.dt = dt}, &solver);
  if (status == COURANT_OK) status = wave_set_state(solver, 0, u);
  if (status == COURANT_OK) status = wave_advance(solver, until);
  if (status == COURANT_OK) status = wave_get_state(solver, u);
  wave_destroy(solver);
  return status;
}

static courant_status step(const courant_axis *axis, double dt) {
  wave_params params = wave_default_params();
  double *workspace = malloc((wave_workspace_size(axis) + 1) * sizeof *workspace);
  courant_status status = wave_step(&params, axis, 0, dt, u, next, workspace);
  free(workspace);
  return status;
}

/* The jump moves at speed 1, so the mass grows by the time. */
static void expect_mass(int cells, double time) {
  double mass = 0;
  for (int i = 0; i < cells; i++) mass += u[i];
  EXPECT(fabs(mass - cells / 2.0 - time) < 1e-9);
}

static void failures_are_seen(void) {
  double level = 1;
  courant_axis axis = channel(FEW, &level);
  EXPECT(solve(&axis, 0.3, 3) == COURANT_OK);
  expect_mass(FEW, 3);
  EXPECT(solve(&axis, NAN, 3) == COURANT_BAD_ARGUMENT);
  EXPECT(solve(&axis, 0.5, NAN) == COURANT_BAD_ARGUMENT);
  EXPECT(step(&axis, NAN) == COURANT_BAD_ARGUMENT);
  axis.upper = NAN;
  EXPECT(solve(&axis, 0.5, 3) == COURANT_BAD_ARGUMENT);
  EXPECT(step(&axis, 0.5) == COURANT_BAD_ARGUMENT);
  axis = channel(FEW, &level);
  axis.left.rule = axis.right.rule = COURANT_PERIODIC;
  EXPECT(solve(&axis, 50, 50000) == COURANT_NOT_FINITE);
  for (int k = 0; k < 2; k++) {
    level = 1;
    axis = channel(FEW, &level);
    u[5] = k ? NAN : INFINITY;
    EXPECT(solve(&axis, 0.5, 3) == COURANT_NOT_FINITE);
    EXPECT(step(&axis, 0.5) == COURANT_NOT_FINITE);
    level = u[5];
    axis = channel(FEW, &level);
    EXPECT(solve(&axis, 0.5, 3) == COURANT_NOT_FINITE);
  }
}

static void set_own_environment(void) {
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  feraiseexcept(FE_UNDERFLOW);
  feenableexcept(TRAPS);
}

static void environment_is_kept(void) {
  static double nearest[FEW];
  double level = 1;
  courant_axis axis = channel(FEW, &level);
  EXPECT(solve(&axis, 0.3, 3) == COURANT_OK);
  memcpy(nearest, u, sizeof nearest);
#pragma omp parallel
  set_own_environment();
  set_own_environment(); /* LLVM's OpenMP undoes it at the end of the region */
  traps_in_force = fegetexcept();
  calls = calls_in_other_environment = 0;

  axis = channel(FEW, &level);
  EXPECT(solve(&axis, 0.3, 3) == COURANT_OK);
  EXPECT(step(&axis, 0.3) == COURANT_OK);
  for (int i = 0; i < FEW; i++) EXPECT(u[i] == nearest[i]);
  axis = channel(MANY, &level);
  EXPECT(solve(&axis, 0.5, 8) == COURANT_OK);
  EXPECT(fetestexcept(FE_ALL_EXCEPT) == FE_UNDERFLOW);
#pragma omp parallel
  {
    EXPECT(fetestexcept(TRAPS) == 0);
    EXPECT(computes_as_the_host());
  }
  EXPECT(calls > 0 && calls_in_other_environment == 0);
  fesetround(FE_TONEAREST);
  expect_mass(MANY, 8);
  failures_are_seen();
}

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "environment") == 0)
    environment_is_kept();
  else
    failures_are_seen();
  return failures > 0;
}
