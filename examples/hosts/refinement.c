/* A host with two levels of refinement, after Berger and Colella (1989). A wave of density drifts
 * through a periodic square of gas, whose middle has cells and steps half as large.
 *
 * The two levels disagree on what crosses the edge of the fine patch. Refluxing gives each coarse
 * cell beside that edge the fine fluxes in place of its own, so the totals change only by rounding.
 */
#include "refined.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Both grids have CELLS x CELLS cells. The fine one covers the coarse cells from LOW up to HIGH. */
enum { CELLS = 48, RATIO = 2, LOW = CELLS / 4, HIGH = LOW + CELLS / RATIO };
enum { UNKNOWNS = refined_unknowns, GHOSTS = refined_ghosts, PADDED = CELLS + 2 * GHOSTS };
static const double PI = 3.141592653589793, VX = 1, VY = 0.5, END = 0.25;

typedef struct {
  double values[UNKNOWNS][PADDED][PADDED];
} field;

typedef struct {
  courant_patch patch;
  long long steps; /* the scheme alternates the order of its sweeps */
  field u, next, fluxes[2];
} grid;

static grid coarse, fine;
static field mismatch[2]; /* the fine flux less the coarse one, at the coarse faces */
static double *workspace;

static double *at(field *f, int unknown, int i, int j) {
  return &f->values[unknown][GHOSTS + j][GHOSTS + i];
}

static double exact_density(const grid *g, int i, int j, double t) {
  const double x = ((double)g->patch.first[0] + i + 0.5) * g->patch.spacing[0],
               y = ((double)g->patch.first[1] + j + 0.5) * g->patch.spacing[1];
  return 1 + 0.2 * sin(2 * PI * (x - VX * t)) * cos(2 * PI * (y - VY * t) + 1);
}

static void set_up(grid *g, int first, int cells_across_square) {
  const double dx = 1.0 / cells_across_square;
  g->steps = 0;
  g->patch = (courant_patch){.cells = {CELLS, CELLS}, .first = {first, first}, .spacing = {dx, dx}};
  for (int j = 0; j < CELLS; j++) {
    for (int i = 0; i < CELLS; i++) {
      const double rho = exact_density(g, i, j, 0);
      const double state[] = {rho, rho * VX, rho * VY, 2.5 + rho * (VX * VX + VY * VY) / 2};
      for (int k = 0; k < UNKNOWNS; k++) *at(&g->u, k, i, j) = state[k];
    }
  }
}

static refined_arrays arrays_of(grid *g) {
  refined_arrays arrays = {0};
  for (int k = 0; k < UNKNOWNS; k++) {
    arrays.u[k] = (courant_input){at(&g->u, k, 0, 0), {1, PADDED}};
    arrays.u_next[k] = (courant_output){at(&g->next, k, 0, 0), {1, PADDED}};
    arrays.flux_x[k] = (courant_output){at(&g->fluxes[0], k, 0, 0), {1, PADDED}};
    arrays.flux_y[k] = (courant_output){at(&g->fluxes[1], k, 0, 0), {1, PADDED}};
  }
  return arrays;
}

static void require(courant_status status) {
  if (status == COURANT_OK) return;
  fprintf(stderr, "The kernel returned status %d.\n", status);
  exit(EXIT_FAILURE);
}

static void take_step(grid *g, double t, double dt) {
  const refined_params params = refined_default_params();
  const refined_arrays arrays = arrays_of(g);
  require(refined_step(&params, &g->patch, t, dt, g->steps++, &arrays, workspace));
}

static double stable_step(grid *g) {
  const refined_params params = refined_default_params();
  const refined_arrays arrays = arrays_of(g);
  double dt = 0;
  require(refined_stable_step(&params, &g->patch, &arrays, workspace, &dt));
  return dt;
}

static void fill_periodic_ghosts(field *f) {
  for (int k = 0; k < UNKNOWNS; k++)
    for (int j = -GHOSTS; j < CELLS + GHOSTS; j++)
      for (int i = -GHOSTS; i < CELLS + GHOSTS; i++)
        *at(f, k, i, j) = *at(f, k, (i + CELLS) % CELLS, (j + CELLS) % CELLS);
}

/* The value of a coarse field at the centre of fine cell (i, j), by centred slopes. */
static double interpolate(field *f, int k, int i, int j) {
  i += RATIO * LOW;
  j += RATIO * LOW;
  const double *cell = at(f, k, i / RATIO, j / RATIO);
  const double x = (i % RATIO + 0.5) / RATIO - 0.5, y = (j % RATIO + 0.5) / RATIO - 0.5;
  return *cell + x * (cell[1] - cell[-1]) / 2 + y * (cell[PADDED] - cell[-PADDED]) / 2;
}

/* `share` says how much of the coarse step has passed. */
static void fill_fine_ghosts(double share) {
  for (int k = 0; k < UNKNOWNS; k++)
    for (int j = -GHOSTS; j < CELLS + GHOSTS; j++)
      for (int i = -GHOSTS; i < CELLS + GHOSTS; i++)
        if (i < 0 || i >= CELLS || j < 0 || j >= CELLS)
          *at(&fine.u, k, i, j) = (1 - share) * interpolate(&coarse.u, k, i, j) +
                                  share * interpolate(&coarse.next, k, i, j);
}

/* Indexes a field along an axis and across it, so that x and y share their code. */
static double *along(field *f, int unknown, int axis, int index, int across) {
  return axis == 0 ? at(f, unknown, index, across) : at(f, unknown, across, index);
}

/* A coarse face has RATIO fine ones, each of which takes RATIO steps. */
static void add_fine_fluxes(int axis) {
  for (int k = 0; k < UNKNOWNS; k++)
    for (int face = 0; face <= CELLS; face += CELLS)
      for (int across = 0; across < CELLS; across++) {
        const int i = LOW + face / RATIO, j = LOW + across / RATIO;
        *along(&mismatch[axis], k, axis, i, j) +=
            (*along(&fine.fluxes[axis], k, axis, face, across) -
             *along(&coarse.fluxes[axis], k, axis, i, j)) /
            (RATIO * RATIO);
      }
}

static void reflux(int axis, double dt) {
  const double scale = dt / coarse.patch.spacing[axis];
  for (int k = 0; k < UNKNOWNS; k++)
    for (int across = LOW; across < HIGH; across++) {
      *along(&coarse.u, k, axis, LOW - 1, across) -=
          scale * *along(&mismatch[axis], k, axis, LOW, across);
      *along(&coarse.u, k, axis, HIGH, across) +=
          scale * *along(&mismatch[axis], k, axis, HIGH, across);
    }
}

/* The coarse cells under the fine patch take its means. */
static void average_down(void) {
  for (int k = 0; k < UNKNOWNS; k++)
    for (int j = 0; j < CELLS; j += RATIO)
      for (int i = 0; i < CELLS; i += RATIO) {
        const double *cell = at(&fine.u, k, i, j);
        *at(&coarse.u, k, LOW + i / RATIO, LOW + j / RATIO) =
            (cell[0] + cell[1] + cell[PADDED] + cell[PADDED + 1]) / 4;
      }
}

/* Returns the time that it has reached. */
static double advance(double t, bool refluxes) {
  fill_periodic_ghosts(&coarse.u);
  fill_fine_ghosts(0);
  const double dt = fmin(END - t, 0.8 * fmin(stable_step(&coarse), RATIO * stable_step(&fine)));
  take_step(&coarse, t, dt);
  mismatch[0] = mismatch[1] = (field){0};
  for (int part = 0; part < RATIO; part++) {
    fill_fine_ghosts((double)part / RATIO);
    take_step(&fine, t + part * dt / RATIO, dt / RATIO);
    fine.u = fine.next;
    for (int axis = 0; axis < 2; axis++) add_fine_fluxes(axis);
  }
  coarse.u = coarse.next;
  for (int axis = 0; axis < 2 && refluxes; axis++) reflux(axis, dt);
  average_down();
  return t + dt;
}

static double mean_of(int unknown) {
  long double sum = 0;
  for (int j = 0; j < CELLS; j++)
    for (int i = 0; i < CELLS; i++) sum += *at(&coarse.u, unknown, i, j);
  return (double)(sum / (CELLS * CELLS));
}

/* Runs to the end, and returns the largest change in the mean of any unknown. */
static double drift_of_run(bool refluxes) {
  set_up(&coarse, 0, CELLS);
  set_up(&fine, RATIO * LOW, RATIO * CELLS);
  average_down();
  double means[UNKNOWNS], drift = 0, t = 0;
  for (int k = 0; k < UNKNOWNS; k++) means[k] = mean_of(k);
  while (t < END) t = advance(t, refluxes);
  for (int k = 0; k < UNKNOWNS; k++) drift = fmax(drift, fabs(mean_of(k) - means[k]));
  return drift;
}

int main(void) {
  set_up(&coarse, 0, CELLS);
  workspace = malloc(refined_workspace_size(&coarse.patch) * sizeof *workspace);
  require(workspace ? COURANT_OK : COURANT_NO_MEMORY);
  const double leak = drift_of_run(false), drift = drift_of_run(true);
  free(workspace);

  double error = 0;
  for (int j = 0; j < CELLS; j++)
    for (int i = 0; i < CELLS; i++)
      error += fabs(*at(&coarse.u, 0, i, j) - exact_density(&coarse, i, j, END)) / (CELLS * CELLS);
  printf("The totals move by %.1e with refluxing, and by %.1e without.\n", drift, leak);
  printf("The mean error in the density is %.1e.\n", error);
  /* The means are about 1, and the wave is 0.2 high: the error may be 0.5% of that. */
  return drift < 1e-14 && leak > 1e-9 && error < 1e-3 ? EXIT_SUCCESS : EXIT_FAILURE;
}
