/* A host, in C and in C++, that drives the device header cell.h of any scheme on a periodic unit
 * box. It reads the cells along each axis, dt, the number of steps, whether the grid is stretched,
 * then its positions if so, and then each unknown's values. It prints the unknowns after the steps,
 * or ends with the status of the first stage that fails. Arrays have no room to spare and start as
 * NaN, and the fields of a cell are interleaved. */
#include "cell.h"

#include <stdio.h>
#include <stdlib.h>

#ifdef IN_FLOATS
typedef float real;
typedef courant_float_input input;
typedef courant_float_output output;
#else
typedef double real;
typedef courant_input input;
typedef courant_output output;
#endif

#ifdef cell_has_start
enum { FIELDS = cell_unknowns + cell_carried };
#else
enum { FIELDS = cell_unknowns };
#endif

static courant_patch patch;
static courant_region inside, stored;
static cell_constants constants;
static cell_arrays arrays;
static real *previous, *now, *next, *workspace;
static double *positions;

#define FOR_CELLS(region)                                                                          \
  for (ptrdiff_t k = (region).first[2]; k < (region).end[2]; k++)                                  \
    for (ptrdiff_t j = (region).first[1]; j < (region).end[1]; j++)                                \
      for (ptrdiff_t i = (region).first[0]; i < (region).end[0]; i++)

static double read_number(void) {
  char text[64];
  if (scanf("%63s", text) != 1) abort();
  return strtod(text, NULL);
}

static void check(courant_status status) {
  if (status != COURANT_OK) exit((int)status);
}

static real *allocate(size_t count) {
  real *values = (real *)malloc(count * sizeof(real));
  if (!values) abort();
  for (size_t k = 0; k < count; k++) values[k] = (real)NAN;
  return values;
}

static ptrdiff_t width(int axis) { return stored.end[axis] - stored.first[axis]; }

static output output_of(real *level, int field) {
  output view = {NULL, {FIELDS, FIELDS * width(0), FIELDS * width(0) * width(1)}};
  view.data = level + field;
  for (int axis = 0; axis < 3; axis++) view.data -= stored.first[axis] * view.stride[axis];
  return view;
}

static input input_of(real *level, int field) {
  const output same = output_of(level, field);
  const input view = {same.data, {same.stride[0], same.stride[1], same.stride[2]}};
  return view;
}

static ptrdiff_t wrapped(ptrdiff_t index, int axis) {
  return (index % patch.cells[axis] + patch.cells[axis]) % patch.cells[axis];
}

static void bind_levels(void) {
  for (int field = 0; field < FIELDS; field++) {
    const output view = output_of(now, field);
    FOR_CELLS(stored)
    COURANT_AT3(view, i, j, k) = COURANT_AT3(view, wrapped(i, 0), wrapped(j, 1), wrapped(k, 2));
  }
  for (int field = 0; field < cell_unknowns; field++) {
    arrays.u[field] = input_of(now, field);
    arrays.u_next[field] = output_of(next, field);
#ifdef cell_has_first_step
    arrays.u_previous[field] = input_of(previous, field);
#endif
  }
#ifdef cell_has_start
  for (int field = 0; field < cell_carried; field++) {
    arrays.carried[field] = input_of(now, cell_unknowns + field);
    arrays.carried_next[field] = output_of(next, cell_unknowns + field);
  }
#endif
#ifdef cell_has_positions
  arrays.positions = patch.positions;
#endif
}

/* Launches a cell beyond each end of a region, as a device may. Returns the largest value. */
static double run(int begin, int end) {
  real largest = 0;
  for (int stage = begin; stage < end; stage++) {
    courant_region region = cell_region(stage, &constants);
    for (int axis = 0; axis < 3; axis++) region.first[axis]--, region.end[axis]++;
    FOR_CELLS(region) {
      real value = 0;
      check(cell_cell(stage, &constants, &arrays, workspace, i, j, k, &value));
      if (value > largest) largest = value;
    }
  }
  return (double)largest;
}

static void take_step(int n, double dt) {
  const cell_params params = cell_default_params();
  bind_levels();
  check(cell_prepare(&params, &patch, n * dt, dt, n, 0, &constants));
#ifdef cell_has_top_speed
  double top_speed = run(cell_top_speed_begin, cell_top_speed_end);
  check(cell_prepare(&params, &patch, n * dt, dt, n, top_speed, &constants));
#endif
#ifdef cell_has_start
  if (n == 0) {
    for (int field = 0; field < cell_carried; field++)
      arrays.carried_next[field] = output_of(now, cell_unknowns + field);
    run(cell_start_begin, cell_start_end);
    bind_levels();
  }
#endif
  int begin = cell_step_begin, end = cell_step_end;
#ifdef cell_has_first_step
  if (n == 0) begin = cell_first_step_begin, end = cell_first_step_end;
#endif
  run(begin, end);
  real *oldest = previous;
  previous = now;
  now = next;
  next = oldest;
}

static void read_positions(void) {
  positions = (double *)calloc((size_t)width(0), sizeof(double));
  if (!positions) abort();
  double *x = positions + cell_ghosts;
  FOR_CELLS(inside) x[i] = read_number();
  FOR_CELLS(stored) x[i] = x[wrapped(i, 0)] + floor((double)i / (double)patch.cells[0]);
  patch.positions = x;
}

int main(void) {
  for (int axis = 0; axis < 3; axis++) {
    int ghosts = axis < cell_dimensions ? cell_ghosts : 0;
    inside.end[axis] = patch.cells[axis] = ghosts ? (ptrdiff_t)read_number() : 1;
    patch.spacing[axis] = 1 / (double)patch.cells[axis];
    stored.first[axis] = -ghosts;
    stored.end[axis] = patch.cells[axis] + ghosts;
  }
  double dt = read_number();
  int steps = (int)read_number();
  if (read_number() != 0) read_positions();
  if (cell_workspace_size(&patch) == 0) check(COURANT_BAD_ARGUMENT);
  size_t size = (size_t)(FIELDS * width(0) * width(1) * width(2));
  previous = allocate(size), now = allocate(size), next = allocate(size);
  workspace = allocate(cell_workspace_size(&patch));
  for (int field = 0; field < cell_unknowns; field++)
    FOR_CELLS(inside) COURANT_AT3(output_of(now, field), i, j, k) = (real)read_number();
  for (int n = 0; n < steps; n++) take_step(n, dt);
  for (int field = 0; field < cell_unknowns; field++)
    FOR_CELLS(inside) printf("%.17g\n", (double)COURANT_AT3(output_of(now, field), i, j, k));
  return 0;
}
