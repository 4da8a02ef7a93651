/* Cuts a grid into patches with COURANT_HOST sides, and compares their bare step with the whole
 * grid's. The arguments are the number of patches along each axis. For each choice of the outer
 * rules it prints "same", "differs" or "refused". */
#include "cut.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A cell's width is a power of two, so a patch finds the same coordinates as the grid. */
enum { CELLS = 64, GHOSTS = cut_ghosts, GHOSTS_Y = cut_dimensions > 1 ? GHOSTS : 0 };
static const double DT = 1e-3;

typedef struct {
  courant_axis axes[2];
  ptrdiff_t first[2], points[2], pitch;
  double *memory, *u[cut_unknowns], *next[cut_unknowns];
} patch;

/* Rough and periodic, near the state (1, 0.1, ..., 0.1, 3), which a gas may have. */
static double start(int unknown, ptrdiff_t i, ptrdiff_t j) {
  double mean = unknown == 0 ? 1 : unknown == cut_unknowns - 1 ? 3 : 0.1;
  ptrdiff_t x = (i + CELLS) % CELLS, y = (j + CELLS) % CELLS;
  return mean + sin((double)(x * x + 3 * y * y + x * y + unknown)) / 16;
}

static double given(void *context, const courant_place *place) {
  (void)context;
  return start(place->unknown, 0, 0) + sin(9 * place->x + 5 * place->y + 70 * place->t) / 16;
}

static patch cut_out(const courant_axis *whole, const int *counts, const int *number) {
  patch p = {.points = {1, 1}};
  for (int along = 0; along < cut_dimensions; along++) {
    courant_axis *axis = &p.axes[along];
    *axis = whole[along];
    axis->cells = CELLS / counts[along];
    p.first[along] = number[along] * axis->cells;
    axis->lower = (double)p.first[along] / CELLS;
    axis->upper = axis->lower + (double)axis->cells / CELLS;
    bool is_cut_ring = counts[along] > 1 && axis->left.rule == COURANT_PERIODIC;
    if (is_cut_ring || number[along] > 0) axis->left.rule = COURANT_HOST;
    if (is_cut_ring || number[along] + 1 < counts[along]) axis->right.rule = COURANT_HOST;
    p.points[along] = axis->cells + axis->nodes;
  }
  p.pitch = p.points[0] + GHOSTS + GHOSTS;
  ptrdiff_t size = p.pitch * (p.points[1] + GHOSTS_Y + GHOSTS_Y);
  p.memory = calloc((size_t)size * 2 * cut_unknowns, sizeof(double));
  if (!p.memory) exit(2);
  for (int k = 0; k < cut_unknowns; k++) {
    p.u[k] = p.memory + size * 2 * k + GHOSTS_Y * p.pitch + GHOSTS;
    p.next[k] = p.u[k] + size;
    for (ptrdiff_t j = -GHOSTS_Y; j < p.points[1] + GHOSTS_Y; j++)
      for (ptrdiff_t i = -GHOSTS; i < p.points[0] + GHOSTS; i++)
        p.u[k][j * p.pitch + i] = start(k, p.first[0] + i, p.first[1] + j);
  }
  return p;
}

/* The workspace is full of NaN, so that a value which nothing has computed shows. */
static courant_status step(patch *p) {
  cut_params params = cut_default_params();
  size_t bytes = (cut_workspace_size(p->axes) + 1) * sizeof(double);
  double *workspace = malloc(bytes);
  if (!workspace) exit(2);
  memset(workspace, 0xff, bytes);
#ifdef SYSTEM
  courant_status status =
      cut_step(&params, p->axes, 0.5, DT, (const double *const *)p->u, p->next, workspace);
#else
  courant_status status = cut_step(&params, p->axes, 0.5, DT, p->u[0], p->next[0], workspace);
#endif
  free(workspace);
  return status;
}

static bool agrees(const patch *p, const patch *grid) {
  for (int k = 0; k < cut_unknowns; k++)
    for (ptrdiff_t j = 0; j < p->points[1]; j++)
      if (memcmp(p->next[k] + j * p->pitch,
                 grid->next[k] + (p->first[1] + j) * grid->pitch + p->first[0],
                 (size_t)p->points[0] * sizeof(double)) != 0)
        return false;
  return true;
}

static bool solver_refuses(const patch *p) {
  cut_params params = cut_default_params();
  cut_solver *solver = NULL;
  return cut_create(&params, p->axes, (courant_timing){.dt = DT}, &solver) == COURANT_BAD_ARGUMENT;
}

static const char *compare(const courant_axis *whole, const int *counts) {
  patch grid = cut_out(whole, (int[]){1, 1}, (int[]){0, 0});
  const char *verdict = step(&grid) == COURANT_OK ? "same" : "fails";
  for (int k = 0; k < counts[0] * counts[1]; k++) {
    patch p = cut_out(whole, counts, (int[]){k % counts[0], k / counts[0]});
    courant_status status = step(&p);
    if (status == COURANT_BAD_ARGUMENT && cut_workspace_size(p.axes) == 0)
      verdict = "refused";
    else if (status != COURANT_OK || !agrees(&p, &grid) || !solver_refuses(&p))
      verdict = "differs";
    free(p.memory);
  }
  free(grid.memory);
  return verdict;
}

int main(int argc, char **argv) {
  static const courant_rule rules[][2] = {
      {COURANT_PERIODIC, COURANT_PERIODIC},
      {COURANT_INFLOW, COURANT_OUTFLOW},
      {COURANT_FIXED, COURANT_GRADIENT},
#ifdef SYSTEM
      {COURANT_WALL, COURANT_WALL},
#endif
  };
  int counts[] = {1, 1};
  for (int k = 1; k < argc && k <= 2; k++) counts[k - 1] = (int)strtol(argv[k], NULL, 10);
  /* Case 1 would be a periodic axis of nodes, whose last node is not a point. */
  for (size_t k = 0; k < 2 * (sizeof rules / sizeof *rules); k += k == 0 ? 2 : 1) {
    courant_axis axis = {.nodes = k % 2,
                         .left = {.rule = rules[k / 2][0], .function = given},
                         .right = {.rule = rules[k / 2][1], .function = given}};
    puts(compare((courant_axis[]){axis, axis}, counts));
  }
}
