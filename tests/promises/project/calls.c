/* Calls every function as the manual of version 0.1 says. At a Courant number of 1, upwind moves
 * each wave by exactly one cell a step. */
#include "sound.h"
#include "wave.h"

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { CELLS = 8 };

/* The line x - 2t, times the number that the context holds. */
static double ramp(void *context, const courant_place *place) {
  assert(place->unknown == 0);
  return *(double *)context * (place->x - 2 * place->t);
}

static void a_ramp_flows_in(void) {
  double slope = 3, u[CELLS];
  for (int i = 0; i < CELLS; i++) u[i] = slope * (i + 0.5);
  wave_params params = wave_default_params();
  courant_axis axis = {0, CELLS, CELLS, false, {COURANT_INFLOW, 0, ramp, &slope}};
  wave_solver *solver = NULL;
  courant_report report;
  assert(params.c == 2);
  assert(wave_create(&params, &axis, (courant_timing){1, 0}, &solver) == COURANT_OK);
  assert(wave_set_state(solver, 0, u) == COURANT_OK);
  assert(wave_advance(solver, 1.5) == COURANT_OK);
  assert(wave_advance(solver, 1) == COURANT_BAD_ARGUMENT);
  assert(wave_get_state(solver, u) == COURANT_OK);
  assert(wave_report(solver, &report) == COURANT_OK);
  assert(report.t == 1.5 && report.dt == 0.5 && report.steps == 3 && report.retaken == 0);
  for (int i = 0; i < CELLS; i++) assert(fabs(u[i] - slope * (i + 0.5 - 3)) < 1e-13);
  u[2] = NAN;
  assert(wave_set_state(solver, 0, u) == COURANT_NOT_FINITE);
  assert(wave_report(solver, &report) == COURANT_OK && report.failed_x == 2.5);
  wave_destroy(solver);
  wave_destroy(NULL);
  assert(wave_advance(NULL, 1) == COURANT_BAD_ARGUMENT);
  assert(wave_get_state(NULL, u) == COURANT_BAD_ARGUMENT);
  assert(wave_create(&params, NULL, (courant_timing){1, 0}, &solver) == COURANT_BAD_ARGUMENT);
  assert(solver == NULL);
}

static void the_bare_step_reads_the_callers_ghosts(void) {
  double u[] = {9, 1, 2, 3, 7}, next[3] = {0};
  courant_axis axis = {.upper = 3, .cells = 3};
  double *workspace = malloc(wave_workspace_size(&axis) * sizeof *workspace);
  assert(wave_step(&(wave_params){-1}, &axis, 0, 1, u + 1, next, workspace) == COURANT_OK);
  assert(next[0] == 2 && next[1] == 3 && next[2] == 7);
  free(workspace);
}

/* A pulse that runs to the right, in the second of two rows, comes back from the wall. */
static void sound_is_reflected(void) {
  float p[2][CELLS] = {{0}, {[6] = 1}}, v[2][CELLS] = {{0}, {[6] = 1}};
  sound_params params = sound_default_params();
  courant_boundary wall = {.rule = COURANT_WALL}, ring = {.rule = COURANT_PERIODIC};
  courant_axis axes[] = {{0, CELLS, CELLS, .left = wall, .right = wall},
                         {0, 2, 2, .left = ring, .right = ring}};
  sound_solver *solver = NULL;
  assert(params.first == 3 && params.last == 4);
  assert(sound_create(&params, axes, (courant_timing){.dt = 1}, &solver) == COURANT_OK);
  assert(sound_set_state(solver, 0, (const float *[]){*p, *v}) == COURANT_OK);
  assert(sound_advance(solver, 4) == COURANT_OK);
  assert(sound_get_state(solver, (float *[]){*p, *v}) == COURANT_OK);
  sound_destroy(solver);
  for (int j = 0; j < 2; j++)
    for (int i = 0; i < CELLS; i++)
      assert(fabs(p[j][i] - (j == 1 && i == 5)) + fabs(p[j][i] + v[j][i]) < 1e-6);
}

int main(void) {
  a_ramp_flows_in();
  the_bare_step_reads_the_callers_ghosts();
  sound_is_reflected();
}
