/* What kernels for patches refuse and report, and what they leave as it was. It links a gas in
 * doubles, a wave in floats, a stiff reaction and a whole solver into one program. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "patch_gas.h"

#include "patch_stiff.h"
#include "patch_wave.h"
#include "whole.h"

#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 20, GHOSTS = 4, LENGTH = CELLS + 2 * GHOSTS };

static int failures;
#define EXPECT(condition) (failures += !(condition) && puts(#condition) >= 0)

static double workspace[1 << 15], state[3][LENGTH], next[3][CELLS];

typedef struct {
  patch_gas_params params;
  courant_patch patch;
  double t, dt;
  patch_gas_arrays arrays;
} gas_t;

/* Gas at rest. */
static gas_t gas_on(ptrdiff_t cells) {
  gas_t gas = {patch_gas_default_params(), {{cells}, .spacing = {1}}, .dt = 0.1};
  for (int k = 0; k < 3; k++) {
    for (int i = 0; i < LENGTH; i++) state[k][i] = k == 1 ? 0 : 1;
    gas.arrays.u[k] = (courant_input){state[k] + GHOSTS, {1}};
    gas.arrays.u_next[k] = (courant_output){next[k], {1}};
  }
  return gas;
}

static courant_status step_gas(const gas_t *gas) {
  return patch_gas_step(&gas->params, &gas->patch, gas->t, gas->dt, &gas->arrays, workspace);
}

#define EXPECT_AFTER(cells, change, status)                                                        \
  (gas = gas_on(cells), (change), failures += step_gas(&gas) != (status) && puts(#change) >= 0)
#define EXPECT_REFUSAL(change) EXPECT_AFTER(CELLS, change, COURANT_BAD_ARGUMENT)

static void check_arguments(void) {
  gas_t gas = gas_on(CELLS);
  EXPECT(patch_gas_workspace_size(&gas.patch) <= sizeof workspace / sizeof *workspace);
  EXPECT(patch_gas_workspace_size(NULL) == 0);
  EXPECT(step_gas(&gas) == COURANT_OK && next[0][0] == 1 && next[1][CELLS - 1] == 0);
  EXPECT(patch_gas_step(NULL, &gas.patch, 0, 1, &gas.arrays, workspace) == COURANT_BAD_ARGUMENT);
  EXPECT(patch_gas_step(&gas.params, NULL, 0, 1, &gas.arrays, workspace) == COURANT_BAD_ARGUMENT);
  EXPECT(patch_gas_step(&gas.params, &gas.patch, 0, 1, NULL, workspace) == COURANT_BAD_ARGUMENT);
  EXPECT(patch_gas_step(&gas.params, &gas.patch, 0, 1, &gas.arrays, NULL) == COURANT_BAD_ARGUMENT);
  EXPECT_REFUSAL(gas.params.gamma = NAN);
  EXPECT_REFUSAL(gas.t = INFINITY);
  EXPECT_REFUSAL(gas.dt = 0);
  EXPECT_REFUSAL(gas.dt = NAN);
  EXPECT_REFUSAL(gas.patch.cells[0] = 0);
  EXPECT_REFUSAL(gas.patch.spacing[0] = 0);
  EXPECT_REFUSAL(gas.patch.lower[0] = NAN);
  EXPECT_REFUSAL(gas.patch.positions = state[0] + GHOSTS);
  EXPECT_REFUSAL(gas.arrays.u[2].data = NULL);
  EXPECT_REFUSAL(gas.arrays.u_next[1].data = NULL);
  EXPECT_REFUSAL(gas.arrays.u_next[1].data = state[0] + GHOSTS);
  EXPECT_REFUSAL(gas.arrays.u_next[1].data = next[2]);
  EXPECT_REFUSAL(gas.arrays.u_next[0].stride[0] = 0);
  EXPECT_AFTER(CELLS, gas.arrays.u[0].stride[0] = 0, COURANT_OK);
  EXPECT_AFTER(CELLS, gas.patch.spacing[1] = NAN, COURANT_OK);
}

/* A patch of one cell is narrower than any vector. */
static void check_failures(ptrdiff_t cells) {
  gas_t gas;
  const ptrdiff_t last = GHOSTS + cells - 1;
  EXPECT_AFTER(cells, state[2][last] = NAN, COURANT_NOT_FINITE);
  EXPECT_AFTER(cells, state[0][last + 1] = INFINITY, COURANT_NOT_FINITE);
  EXPECT_AFTER(cells, state[0][last + patch_gas_ghosts + 1] = NAN, COURANT_OK);
  EXPECT_AFTER(cells, (state[0][last] = 2, gas.dt = 100), COURANT_INADMISSIBLE);

  /* Backward Euler for u' = 1 + u^2 from 0 has the solution 1/2 for dt = 2/5, and none for 0.7. */
  const patch_stiff_params params = patch_stiff_default_params();
  gas = gas_on(cells);
  const patch_stiff_arrays arrays = {{gas.arrays.u[1]}, {gas.arrays.u_next[0]}};
  EXPECT(patch_stiff_step(&params, &gas.patch, 0, 0.4, &arrays, workspace) == COURANT_OK);
  EXPECT(fabs(next[0][cells - 1] - 0.5) < 1e-14);
  EXPECT(patch_stiff_step(&params, &gas.patch, 0, 0.7, &arrays, workspace) ==
         COURANT_NO_CONVERGENCE);
}

/* Van Leer's limiter divides 0 by 0 in a branch that it drops. */
static void check_environment(void) {
  static float u[LENGTH], nearest[CELLS], upward[CELLS];
  for (int i = 0; i < LENGTH; i++) u[i] = i < CELLS / 2 ? 0 : 1 / (float)i;
  u[GHOSTS] = 1e-40F;
  const patch_wave_params params = patch_wave_default_params();
  const courant_patch patch = {{CELLS}, .spacing = {3}};
  patch_wave_arrays arrays = {{{u + GHOSTS, {1}}}, {{nearest, {1}}}};
  EXPECT(patch_wave_step(&params, &patch, 0, 1, &arrays, workspace) == COURANT_OK);
  EXPECT(nearest[1] == 0); /* a subnormal number counts as zero */

  arrays.u_next[0].data = upward;
  feclearexcept(FE_ALL_EXCEPT);
  fesetround(FE_UPWARD);
  feenableexcept(FE_INVALID | FE_DIVBYZERO);
  EXPECT(patch_wave_step(&params, &patch, 0, 1, &arrays, workspace) == COURANT_OK);
  EXPECT(patch_wave_step(&params, &patch, 0, NAN, &arrays, workspace) == COURANT_BAD_ARGUMENT);
  EXPECT(fetestexcept(FE_ALL_EXCEPT) == 0);
  volatile double tiny = 1e-310, three = 3;
  EXPECT(tiny * three > 0 && 1 / three > 0.33333333333333331);
  fesetenv(FE_DFL_ENV);
  for (int i = 0; i < CELLS; i++) EXPECT(upward[i] == nearest[i]);
}

int main(void) {
  EXPECT(whole_default_params().c == patch_wave_default_params().c);
  check_arguments();
  check_failures(1);
  check_failures(CELLS);
  check_environment();
  return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
