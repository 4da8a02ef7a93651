/* Prints the nanoseconds that a cell of a square grid takes in each of the cases below. patches.py
 * emits the two kernels, and defines STATE as a value for each unknown. */
#include "whole.h"

#include "part.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
  ptrdiff_t side, patches;
  bool is_interleaved, is_bare;
  double *u, *next, *workspace;
  double least;
} case_t;

enum { ROUNDS = 15, CELLS_A_ROUND = 1 << 20 };
static const double DT = 0.01;

static ptrdiff_t row_of(const case_t *grid) { return grid->side + part_ghosts + part_ghosts; }

/* Where an unknown of a patch has its first ghost. */
static ptrdiff_t start_of(const case_t *grid, ptrdiff_t patch, int unknown) {
  ptrdiff_t points = row_of(grid) * row_of(grid);
  return patch * points * part_unknowns + unknown * (grid->is_interleaved ? 1 : points);
}

static courant_status step(const case_t *grid, ptrdiff_t number) {
  const ptrdiff_t along_x = grid->is_interleaved ? part_unknowns : 1;
  const ptrdiff_t along_y = along_x * row_of(grid);
  part_arrays arrays;
  const double *u[part_unknowns];
  double *next[part_unknowns];
  for (int k = 0; k < part_unknowns; k++) {
    ptrdiff_t first = start_of(grid, number, k) + part_ghosts * (along_x + along_y);
    arrays.u[k] = (courant_input){u[k] = grid->u + first, {along_x, along_y}};
    arrays.u_next[k] = (courant_output){next[k] = grid->next + first, {along_x, along_y}};
  }
  if (!grid->is_bare) {
    const part_params params = part_default_params();
    const courant_patch patch = {{grid->side, grid->side}, .spacing = {1, 1}};
    return part_step(&params, &patch, 0, DT, &arrays, grid->workspace);
  }
  const whole_params params = whole_default_params();
  const courant_axis axis = {.upper = (double)grid->side, .cells = grid->side};
  /* The bare step takes a list of arrays only for a system. */
  return whole_step(&params, (courant_axis[]){axis, axis}, 0, DT,
                    part_unknowns > 1 ? (const void *)u : u[0],
                    part_unknowns > 1 ? (void *)next : next[0], grid->workspace);
}

static void set_up(case_t *grid) {
  const double state[] = {STATE};
  const courant_axis axis = {.upper = (double)grid->side, .cells = grid->side};
  size_t count = (size_t)start_of(grid, grid->patches, 0);
  size_t doubles = grid->is_bare ? whole_workspace_size((courant_axis[]){axis, axis})
                                 : part_workspace_size(&(courant_patch){.cells = {1024, 1024}});
  /* One block, so that the two levels lie half a page apart wherever it is. */
  size_t length = count / 512 * 512 + 768;
  grid->u = calloc(2 * length + doubles, sizeof(double));
  if (!grid->u) abort();
  grid->next = grid->u + length;
  grid->workspace = grid->next + length;
  grid->least = INFINITY;
  for (ptrdiff_t patch = 0; patch < grid->patches; patch++)
    for (int k = 0; k < part_unknowns; k++)
      for (ptrdiff_t i = 0; i < row_of(grid) * row_of(grid); i++)
        grid->u[start_of(grid, patch, k) + i * (grid->is_interleaved ? part_unknowns : 1)] =
            state[k] * (1 + (double)((i + k) % 7) / 100);
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(void) {
  case_t cases[] = {{32, .patches = 1},
                    {128, .patches = 1},
                    {32, .patches = 1024},
                    {1024, .patches = 1},
                    {1024, 1, .is_interleaved = true},
                    {1024, 1, .is_bare = true}};
  const case_t *end = cases + sizeof cases / sizeof *cases;
  for (case_t *grid = cases; grid < end; grid++) set_up(grid);
  for (int round = 0; round < ROUNDS; round++) {
    for (case_t *grid = cases; grid < end; grid++) {
      double start = seconds();
      for (ptrdiff_t call = 0; call < CELLS_A_ROUND / (grid->side * grid->side); call++)
        if (step(grid, call % grid->patches) != COURANT_OK) return EXIT_FAILURE;
      grid->least = fmin(grid->least, seconds() - start);
    }
  }
  for (case_t *grid = cases; grid < end; grid++) {
    printf("%g\n", 1e9 * grid->least / CELLS_A_ROUND);
    free(grid->u);
  }
  return EXIT_SUCCESS;
}
