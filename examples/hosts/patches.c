/* A host that cuts a grid of gas into 16 x 16 patches, each of 16 x 16 cells. It fills their ghost
 * cells once for each step of three stages, and gets the same bits as one grid. */
#include "air.h"
#include "blast.h"

#include <stdio.h>
#include <stdlib.h>

enum { PATCHES = 16, SIDE = 16, CELLS = PATCHES * SIDE, PADDED = SIDE + 2 * air_ghosts };

typedef struct {
  double values[UNKNOWNS][PADDED][PADDED];
} block;

/* The state at two times, which take turns to be the present one. */
static block levels[2][PATCHES][PATCHES];
static double expected[UNKNOWNS][CELLS * CELLS];

/* Cell (i, j) of the whole grid, in the patch that owns it. */
static double *owned(int level, int unknown, int i, int j) {
  i = (i + CELLS) % CELLS;
  j = (j + CELLS) % CELLS;
  block *owner = &levels[level][j / SIDE][i / SIDE];
  return &owner->values[unknown][air_ghosts + j % SIDE][air_ghosts + i % SIDE];
}

static void fill_ghosts(int level, int column, int row) {
  for (int k = 0; k < UNKNOWNS; k++)
    for (int j = 0; j < PADDED; j++)
      for (int i = 0; i < PADDED; i++)
        levels[level][row][column].values[k][j][i] =
            *owned(level, k, column * SIDE + i - air_ghosts, row * SIDE + j - air_ghosts);
}

static courant_patch patch_at(int column, int row) {
  return (courant_patch){.cells = {SIDE, SIDE},
                         .first = {(ptrdiff_t)column * SIDE, (ptrdiff_t)row * SIDE},
                         .spacing = {1.0 / CELLS, 1.0 / CELLS}};
}

static courant_status step_patch(int step, int column, int row, double *workspace) {
  const int now = step % 2, i = column * SIDE, j = row * SIDE;
  fill_ghosts(now, column, row);
  air_arrays arrays = {0};
  for (int k = 0; k < UNKNOWNS; k++) {
    arrays.u[k] = (courant_input){owned(now, k, i, j), {1, PADDED}};
    arrays.u_next[k] = (courant_output){owned(1 - now, k, i, j), {1, PADDED}};
  }
  const air_params params = air_default_params();
  const courant_patch patch = patch_at(column, row);
  const double dt = blast_step(CELLS);
  return air_step(&params, &patch, step * dt, dt, &arrays, workspace);
}

int main(void) {
  for (int cell = 0; cell < CELLS * CELLS; cell++) {
    double state[UNKNOWNS];
    blast_state(CELLS, cell % CELLS, cell / CELLS, state);
    for (int k = 0; k < UNKNOWNS; k++) *owned(0, k, cell % CELLS, cell / CELLS) = state[k];
  }

  const courant_patch any_patch = patch_at(0, 0);
  double *workspace = malloc(air_workspace_size(&any_patch) * sizeof *workspace);
  courant_status status = workspace ? COURANT_OK : COURANT_NO_MEMORY;
  for (int step = 0; step < STEPS; step++)
    for (int patch = 0; patch < PATCHES * PATCHES && status == COURANT_OK; patch++)
      status = step_patch(step, patch % PATCHES, patch / PATCHES, workspace);
  free(workspace);

  if (status == COURANT_OK)
    status =
        solve_on_one_grid(CELLS, (double *[]){expected[0], expected[1], expected[2], expected[3]});
  int different = 0;
  for (int k = 0; k < UNKNOWNS; k++)
    for (int cell = 0; cell < CELLS * CELLS; cell++)
      different += *owned(STEPS % 2, k, cell % CELLS, cell / CELLS) != expected[k][cell];
  printf("status %d; %d values differ from those of one grid\n", status, different);
  return status == COURANT_OK && different == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
