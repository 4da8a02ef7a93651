/* Kernels that were emitted in floats, with a fixed param, and for a plane, against solutions that
 * are known. */
#include "plate.h"
#include "single.h"
#include "stiff.h"
#include "weno.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double PI = 3.14159265358979323846;

static int fails(const char *what, courant_status status, double error, double tolerance) {
  if (status == COURANT_OK && error <= tolerance) return 0;
  printf("%s: status %d, error %g\n", what, status, error);
  return 1;
}

/* Its speed is fixed at -2, and at a Courant number of 1 the scheme is a shift. */
static int shift_in_floats(void) {
  enum { CELLS = 100, SHIFT = 37 };
  float u[CELLS], moved[CELLS] = {0};
  for (int i = 0; i < CELLS; i++) u[i] = (float)(i % 7) / 7;
  single_params params = single_default_params();
  courant_axis axis = {.upper = CELLS,
                       .cells = CELLS,
                       .left.rule = COURANT_PERIODIC,
                       .right.rule = COURANT_PERIODIC};
  single_solver *solver = NULL;
  courant_status status = single_create(&params, &axis, (courant_timing){.cfl = 1}, &solver);
  if (status == COURANT_OK) status = single_set_state(solver, 0, u);
  if (status == COURANT_OK) status = single_advance(solver, SHIFT / 2.0);
  if (status == COURANT_OK) status = single_get_state(solver, moved);
  single_destroy(solver);
  double error = 0;
  for (int i = 0; i < CELLS; i++) error = fmax(error, fabsf(moved[i] - u[(i + SHIFT) % CELLS]));
  return fails("shift", status, error, 1e-5);
}

/* Rounding errors that lean one way would add up to 1e-4; a random walk stays below 1e-5. The size
 * is that of a pressure in pascals. */
static int mass_in_floats(void) {
  enum { CELLS = 64, STEPS = 4000, SIZE = 100000 };
  float u[CELLS];
  for (int i = 0; i < CELLS; i++) u[i] = i < CELLS / 2 ? 0.5F * SIZE : 1.5F * SIZE;
  weno_params params = weno_default_params();
  courant_axis axis = {.upper = CELLS,
                       .cells = CELLS,
                       .left.rule = COURANT_PERIODIC,
                       .right.rule = COURANT_PERIODIC};
  weno_solver *solver = NULL;
  courant_status status = weno_create(&params, &axis, (courant_timing){.dt = 0.4}, &solver);
  if (status == COURANT_OK) status = weno_set_state(solver, 0, u);
  if (status == COURANT_OK) status = weno_advance(solver, 0.4 * STEPS);
  if (status == COURANT_OK) status = weno_get_state(solver, u);
  weno_destroy(solver);
  double mean = 0;
  for (int i = 0; i < CELLS; i++) mean += (double)u[i] / CELLS;
  return fails("mass", status, fabs(mean / SIZE - 1), 1e-5);
}

/* On a constant the band solve does nothing, and backward Euler's root can be tried in its
 * relation. */
static int solves_in_floats(void) {
  enum { CELLS = 50 };
  float u[CELLS + 2 * stiff_ghosts], next[CELLS] = {0};
  for (int i = 0; i < CELLS + 2 * stiff_ghosts; i++) u[i] = 0.75F;
  stiff_params params = stiff_default_params();
  courant_axis axis = {.upper = 1, .cells = CELLS};
  double *workspace = malloc(stiff_workspace_size(&axis) * sizeof *workspace), dt = 0.002,
         error = 0;
  courant_status status = stiff_step(&params, &axis, 0, dt, u + stiff_ghosts, next, workspace);
  free(workspace);
  for (int i = 0; i < CELLS; i++)
    error = fmax(error,
                 fabs(next[i] - 0.75 + dt * params.mu * next[i] * (next[i] - 1) * (next[i] - 0.5)));
  return fails("solves", status, error, 1e-6);
}

/* A product of sines is a mode of each sweep. */
static int bare_step_on_a_plane(void) {
  enum { NX = 13, NY = 9, G = plate_ghosts };
  static double u[NY + 2 * G][NX + 2 * G], next[NY + 2 * G][NX + 2 * G];
  for (int j = -G; j < NY + G; j++)
    for (int i = -G; i < NX + G; i++)
      u[G + j][G + i] = sin(PI * (i + 0.5) / NX) * sin(PI * (j + 0.5) / NY);
  courant_boundary zero = {.rule = COURANT_FIXED};
  courant_axis axes[] = {{.upper = NX, .cells = NX, .left = zero, .right = zero},
                         {.upper = NY, .cells = NY, .left = zero, .right = zero}};
  plate_params params = plate_default_params();
  double *workspace = malloc(plate_workspace_size(axes) * sizeof *workspace), error = 0, growth = 1;
  courant_status status = plate_step(&params, axes, 0, 3, &u[G][G], &next[G][G], workspace);
  free(workspace);
  for (int axis = 0; axis < 2; axis++) {
    double half = 2 * 3 * pow(sin(PI / 2 / (double)axes[axis].cells), 2);
    growth *= (1 - half) / (1 + half);
  }
  for (int j = G; j < G + NY; j++)
    for (int i = G; i < G + NX; i++) error = fmax(error, fabs(next[j][i] - growth * u[j][i]));
  return fails("plane", status, error, 1e-14);
}

int main(void) {
  return shift_in_floats() + mass_in_floats() + solves_in_floats() + bare_step_on_a_plane();
}
