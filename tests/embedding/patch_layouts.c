/* A host that steps a periodic grid with the kernel `k`, in patches of many sizes and layouts. It
 * fails unless all give the same bits, and prints the result. Every array and workspace is a block
 * of exactly the size that the header asks for, so AddressSanitizer sees any access beyond it.
 *
 *   patch_layouts STEPS DT LOWER NX NY NZ < state
 *
 * Cells are 1/8 wide. The state lists each unknown's values in turn, with x running fastest; the
 * positions of a stretched grid may follow. test_patches.py defines the macros that say which
 * routines the kernel has, and what they take. */
#include "k.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef IN_FLOATS
typedef float real;
typedef courant_float_output view;
#else
typedef double real;
typedef courant_output view;
#endif

#ifdef start_takes
enum { STATES = k_unknowns + k_carried };
#else
enum { STATES = k_unknowns };
#endif

enum { THREADS = 3 };
typedef enum { PLAIN, INTERLEAVED, TRANSPOSED, REVERSED, ROWS_REVERSED } layout_t;
typedef enum { TOP_SPEED, START, FIRST_STEP, STEP } routine_t;

typedef struct {
  ptrdiff_t size; /* of a patch along each axis */
  layout_t inputs, outputs;
  int threads;
} cut_t;

static ptrdiff_t cells[3], points;
static double lower, dt, *positions;

/* One routine on every patch, or on one thread's share of them. */
typedef struct {
  cut_t cut;
  routine_t routine;
  long long n;
  real *previous, *state, *next;
  double top_speed;
  int thread;
} sweep_t;

static void *allocate(size_t count, size_t size) {
  void *block = calloc(count, size);
  if (!block) abort();
  return block;
}

static ptrdiff_t ghosts_along(int axis, ptrdiff_t ghosts) {
  return axis < k_dimensions ? ghosts : 0;
}

/* Returns the block that the views of `count` arrays point into. */
static real *make_views(view *views, int count, const courant_patch *patch, ptrdiff_t ghosts,
                        layout_t layout) {
  ptrdiff_t stride[3], length = layout == INTERLEAVED ? count : 1, offset = 0;
  for (int rank = 0; rank < 3; rank++) {
    int axis = layout == TRANSPOSED ? 2 - rank : rank;
    ptrdiff_t margin = ghosts_along(axis, ghosts), width = patch->cells[axis] + 2 * margin;
    bool reversed = layout == REVERSED || (layout == ROWS_REVERSED && axis > 0);
    stride[axis] = reversed ? -length : length;
    offset += length * (reversed ? width - 1 - margin : margin);
    length *= width;
  }
  real *block = allocate((size_t)(layout == INTERLEAVED ? length : length * count), sizeof(real));
  for (int k = 0; k < count; k++)
    views[k] = (view){block + offset + k * (layout == INTERLEAVED ? 1 : length),
                      {stride[0], stride[1], stride[2]}};
  return block;
}

static ptrdiff_t wrapped(const courant_patch *patch, int axis, ptrdiff_t point) {
  return ((patch->first[axis] + point) % cells[axis] + cells[axis]) % cells[axis];
}

/* With ghosts, from the grid to the views; without, the other way. */
static void exchange(const view *views, int count, const courant_patch *patch, ptrdiff_t ghosts,
                     real *grid) {
  const ptrdiff_t *size = patch->cells;
  for (const view *array = views; array < views + count; array++, grid += points)
    for (ptrdiff_t k = -ghosts_along(2, ghosts); k < size[2] + ghosts_along(2, ghosts); k++)
      for (ptrdiff_t j = -ghosts_along(1, ghosts); j < size[1] + ghosts_along(1, ghosts); j++) {
        real *row = grid + (wrapped(patch, 2, k) * cells[1] + wrapped(patch, 1, j)) * cells[0];
        real *own = array->data + j * array->stride[1] + k * array->stride[2];
        for (ptrdiff_t i = -ghosts; i < size[0] + ghosts; i++) {
          if (ghosts > 0)
            own[i * array->stride[0]] = row[wrapped(patch, 0, i)];
          else
            row[patch->first[0] + i] = own[i * array->stride[0]];
        }
      }
}

static courant_status call(sweep_t *sweep, const courant_patch *patch, const k_arrays *arrays,
                           double *workspace) {
  const k_params params = k_default_params();
  const long long n = sweep->n;
  const double t = (double)n * dt, top_speed = sweep->top_speed;
  (void)top_speed;
#ifdef top_speed_takes
  if (sweep->routine == TOP_SPEED) {
    double share = 0;
    courant_status status = k_top_speed(&params, patch, top_speed_takes, &share);
    sweep->top_speed = share > top_speed ? share : top_speed;
    return status;
  }
#endif
#ifdef start_takes
  if (sweep->routine == START) return k_start(&params, patch, start_takes);
#endif
#ifdef first_step_takes
  if (sweep->routine == FIRST_STEP) return k_first_step(&params, patch, first_step_takes);
#endif
  return k_step(&params, patch, step_takes);
}

#ifdef WITH_FLUXES
static double value_at(view array, ptrdiff_t i, ptrdiff_t j) {
  return array.data[i * array.stride[0] + j * array.stride[1]];
}

/* For one unknown in two dimensions. Values are near 1, so the tolerance is a few roundings. */
static void check_fluxes(const courant_patch *patch, view u, const k_arrays *arrays) {
  const view across_x = arrays->flux_x[0], across_y = arrays->flux_y[0];
  for (ptrdiff_t j = 0; j < patch->cells[1]; j++)
    for (ptrdiff_t i = 0; i < patch->cells[0]; i++) {
      double outflow = value_at(across_x, i + 1, j) - value_at(across_x, i, j) +
                       value_at(across_y, i, j + 1) - value_at(across_y, i, j);
      double misfit = value_at(arrays->u_next[0], i, j) - value_at(u, i, j) + 8 * dt * outflow;
      if (!(fabs(misfit) < 2e-15)) abort();
    }
}
#endif

static void update_patch(sweep_t *sweep, courant_patch patch) {
  view state[STATES], previous[k_unknowns], next[STATES];
  real *blocks[] = {make_views(state, STATES, &patch, k_ghosts, sweep->cut.inputs),
                    make_views(previous, k_unknowns, &patch, k_ghosts, sweep->cut.inputs),
                    make_views(next, STATES, &patch, 0, sweep->cut.outputs)};
  exchange(state, STATES, &patch, k_ghosts, sweep->state);
  k_arrays arrays = {0};
  memcpy(arrays.u, state, sizeof arrays.u);
  memcpy(arrays.u_next, next, sizeof arrays.u_next);
#ifdef first_step_takes
  exchange(previous, k_unknowns, &patch, k_ghosts, sweep->previous);
  if (sweep->routine == STEP) memcpy(arrays.u_previous, previous, sizeof arrays.u_previous);
#endif
#ifdef start_takes
  memcpy(arrays.carried, state + k_unknowns, sizeof arrays.carried);
  memcpy(arrays.carried_next, next + k_unknowns, sizeof arrays.carried_next);
#endif
  double *places = allocate((size_t)(patch.cells[0] + k_ghosts + k_ghosts), sizeof *places);
  for (ptrdiff_t i = -k_ghosts; positions && i < patch.cells[0] + k_ghosts; i++) {
    ptrdiff_t point = wrapped(&patch, 0, i);
    places[k_ghosts + i] = positions[point] + (double)(patch.first[0] + i - point) / 8;
    patch.positions = places + k_ghosts;
  }
  size_t doubles = k_workspace_size(&patch);
  double *workspace = allocate(doubles, sizeof *workspace);
  memset(workspace, 0xFF, doubles * sizeof *workspace); /* NaN, which no result may depend on */
#ifdef WITH_FLUXES
  courant_patch faces[] = {patch, patch};
  faces[0].cells[0]++, faces[1].cells[1]++;
  real *fluxes[] = {make_views(arrays.flux_x, 1, &faces[0], 0, sweep->cut.outputs),
                    make_views(arrays.flux_y, 1, &faces[1], 0, sweep->cut.outputs)};
#endif
  courant_status status = call(sweep, &patch, &arrays, workspace);
  if (status != COURANT_OK) {
    printf("status %d on patches of %td\n", status, sweep->cut.size);
    abort();
  }
#ifdef WITH_FLUXES
  check_fluxes(&patch, state[0], &arrays);
  for (int axis = 0; axis < 2; axis++) free(fluxes[axis]);
#endif
  if (sweep->routine != TOP_SPEED) exchange(next, STATES, &patch, 0, sweep->next);
  for (int k = 0; k < 3; k++) free(blocks[k]);
  free(places);
  free(workspace);
}

static void *update_patches(void *argument) {
  sweep_t *sweep = argument;
  const ptrdiff_t size = sweep->cut.size;
  int number = 0;
  for (ptrdiff_t k = 0; k < cells[2]; k += size)
    for (ptrdiff_t j = 0; j < cells[1]; j += size)
      for (ptrdiff_t i = 0; i < cells[0]; i += size) {
        courant_patch patch = {.first = {i, j, k}, {lower, lower, lower}, {0.125, 0.125, 0.125}};
        for (int axis = 0; axis < 3; axis++) {
          ptrdiff_t remaining = cells[axis] - patch.first[axis];
          patch.cells[axis] = remaining < size ? remaining : size;
        }
        if (number++ % sweep->cut.threads == sweep->thread) update_patch(sweep, patch);
      }
  return NULL;
}

/* Gives the largest of the threads' top speeds. */
static double run_routine(sweep_t sweep, routine_t routine) {
  sweep_t shares[THREADS];
  pthread_t threads[THREADS];
  sweep.routine = routine;
  for (sweep.thread = 0; sweep.thread < sweep.cut.threads; sweep.thread++) {
    shares[sweep.thread] = sweep;
    if (pthread_create(&threads[sweep.thread], NULL, update_patches, &shares[sweep.thread]))
      abort();
  }
  for (int k = 0; k < sweep.cut.threads; k++) {
    pthread_join(threads[k], NULL);
    if (shares[k].top_speed > sweep.top_speed) sweep.top_speed = shares[k].top_speed;
  }
  return sweep.top_speed;
}

static void simulate(cut_t cut, long long steps, real *state) {
  const size_t all = (size_t)(STATES * points) * sizeof(real);
  sweep_t sweep = {cut, .previous = allocate(all, 1), state, allocate(all, 1)};
  for (; sweep.n < steps; sweep.n++) {
#ifdef top_speed_takes
    sweep.top_speed = 0;
    sweep.top_speed = run_routine(sweep, TOP_SPEED);
#endif
#ifdef start_takes
    if (sweep.n == 0) {
      run_routine(sweep, START);
      memcpy(state + k_unknowns * points, sweep.next + k_unknowns * points,
             (size_t)(k_carried * points) * sizeof(real));
    }
#endif
    run_routine(sweep, sweep.n == 0 ? FIRST_STEP : STEP);
    memcpy(sweep.previous, state, all);
    memcpy(state, sweep.next, all);
  }
  free(sweep.previous);
  free(sweep.next);
}

static bool read_number(double *number) {
  char line[64];
  if (!fgets(line, sizeof line, stdin)) return false;
  *number = strtod(line, NULL);
  return true;
}

int main(int count, char **words) {
  if (count != 7) return EXIT_FAILURE;
  long long steps = strtoll(words[1], NULL, 10);
  dt = strtod(words[2], NULL);
  lower = strtod(words[3], NULL);
  for (int axis = 0; axis < 3; axis++) cells[axis] = strtol(words[4 + axis], NULL, 10);
  points = cells[0] * cells[1] * cells[2];
  const size_t all = (size_t)(STATES * points) * sizeof(real);
  real *initial = allocate(all, 1), *expected = allocate(all, 1), *state = allocate(all, 1);
  double number = 0;
  for (ptrdiff_t k = 0; k < k_unknowns * points && read_number(&number); k++)
    initial[k] = (real)number;
  for (ptrdiff_t i = 0; i < cells[0] && read_number(&number); i++) {
    if (i == 0) positions = allocate((size_t)cells[0], sizeof *positions);
    positions[i] = number;
  }

  /* The first two take the whole grid. The last two are for small grids only. */
  const cut_t cuts[] = {{points, PLAIN, PLAIN, 1},
                        {points, INTERLEAVED, REVERSED, 1},
                        {19, TRANSPOSED, ROWS_REVERSED, THREADS},
                        {3, ROWS_REVERSED, INTERLEAVED, 1},
                        {1, REVERSED, TRANSPOSED, THREADS}};
  int failures = 0;
  for (int k = 0; k < (points <= 300 ? 5 : 3); k++) {
    memcpy(state, initial, all);
    simulate(cuts[k], steps, state);
    if (k == 0) memcpy(expected, state, all);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the bits are what is compared */
    if (memcmp(state, expected, all) != 0) failures += printf("cut %d differs\n", k) > 0;
  }
  for (ptrdiff_t k = 0; !failures && k < k_unknowns * points; k++) printf("%.17g\n", state[k]);
  free(initial);
  free(expected);
  free(state);
  return failures;
}
