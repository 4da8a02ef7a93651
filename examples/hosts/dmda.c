/* A PETSc host. A DMDA shares a grid of gas among the ranks, and keeps the unknowns of a cell side
 * by side. The kernel works on those arrays as they are, and gives the same bits as one grid. */
#include "air.h"
#include "blast.h"

#include <petscdmda.h>

enum { CELLS = 64 };

static double expected[UNKNOWNS][CELLS * CELLS];

static PetscErrorCode set_blast(DM grid, const DMDALocalInfo *part, Vec state) {
  PetscScalar ***u = NULL;
  PetscCall(DMDAVecGetArrayDOF(grid, state, &u));
  for (PetscInt j = part->ys; j < part->ys + part->ym; j++)
    for (PetscInt i = part->xs; i < part->xs + part->xm; i++) blast_state(CELLS, i, j, u[j][i]);
  return DMDAVecRestoreArrayDOF(grid, state, &u);
}

/* The step reads this rank's copy of the state, which has ghosts, and writes the state itself. */
static PetscErrorCode take_step(DM grid, const DMDALocalInfo *part, const courant_patch *patch,
                                double t, Vec state, double *workspace) {
  Vec copy = NULL;
  PetscScalar ***u = NULL, ***next = NULL;
  PetscCall(DMGetLocalVector(grid, &copy));
  PetscCall(DMGlobalToLocal(grid, state, INSERT_VALUES, copy));
  PetscCall(DMDAVecGetArrayDOFRead(grid, copy, &u));
  PetscCall(DMDAVecGetArrayDOF(grid, state, &next));
  air_arrays arrays = {0};
  for (int k = 0; k < UNKNOWNS; k++) {
    arrays.u[k] =
        (courant_input){&u[part->ys][part->xs][k], {UNKNOWNS, (ptrdiff_t)UNKNOWNS * part->gxm}};
    arrays.u_next[k] =
        (courant_output){&next[part->ys][part->xs][k], {UNKNOWNS, (ptrdiff_t)UNKNOWNS * part->xm}};
  }
  const air_params params = air_default_params();
  const courant_status status = air_step(&params, patch, t, blast_step(CELLS), &arrays, workspace);
  PetscCheck(status == COURANT_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "The step gave status %d",
             (int)status);
  PetscCall(DMDAVecRestoreArrayDOF(grid, state, &next));
  PetscCall(DMDAVecRestoreArrayDOFRead(grid, copy, &u));
  return DMRestoreLocalVector(grid, &copy);
}

/* Counts the values, on all ranks, that differ from those of one grid. */
static PetscErrorCode count_differences(DM grid, const DMDALocalInfo *part, Vec state, int *count) {
  const courant_status status =
      solve_on_one_grid(CELLS, (double *[]){expected[0], expected[1], expected[2], expected[3]});
  PetscCheck(status == COURANT_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "The solver gave status %d",
             (int)status);
  PetscScalar ***u = NULL;
  int own = 0;
  PetscCall(DMDAVecGetArrayDOFRead(grid, state, &u));
  for (PetscInt j = part->ys; j < part->ys + part->ym; j++)
    for (PetscInt i = part->xs; i < part->xs + part->xm; i++)
      for (int k = 0; k < UNKNOWNS; k++) own += u[j][i][k] != expected[k][j * CELLS + i];
  PetscCallMPI(MPI_Allreduce(&own, count, 1, MPI_INT, MPI_SUM, PETSC_COMM_WORLD));
  return DMDAVecRestoreArrayDOFRead(grid, state, &u);
}

int main(int argc, char **argv) {
  DM grid = NULL;
  Vec state = NULL;
  DMDALocalInfo part;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_PERIODIC, DM_BOUNDARY_PERIODIC,
                         DMDA_STENCIL_BOX, CELLS, CELLS, PETSC_DECIDE, PETSC_DECIDE, UNKNOWNS,
                         air_ghosts, NULL, NULL, &grid));
  PetscCall(DMSetUp(grid));
  PetscCall(DMDAGetLocalInfo(grid, &part));
  PetscCall(DMCreateGlobalVector(grid, &state));
  PetscCall(set_blast(grid, &part, state));

  const courant_patch patch = {.cells = {part.xm, part.ym},
                               .first = {part.xs, part.ys},
                               .spacing = {1.0 / CELLS, 1.0 / CELLS}};
  double *workspace = NULL;
  PetscCall(PetscMalloc1(air_workspace_size(&patch), &workspace));
  for (int step = 0; step < STEPS; step++)
    PetscCall(take_step(grid, &part, &patch, step * blast_step(CELLS), state, workspace));
  PetscCall(PetscFree(workspace));

  int different = 0, ranks = 0;
  PetscCall(count_differences(grid, &part, state, &different));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "On %d ranks, %d values differ from those of one grid.\n",
                        ranks, different));
  PetscCall(VecDestroy(&state));
  PetscCall(DMDestroy(&grid));
  PetscCall(PetscFinalize());
  return different == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
