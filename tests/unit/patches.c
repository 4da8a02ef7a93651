#include "tests/unit/patches.h"

#include "runtime/vectors/scalar.h"
#include "tests/unit/patch_oracle.h"

#include <stdio.h>
#include <string.h>

typedef enum { CONTIGUOUS, PADDED, INTERLEAVED, TRANSPOSED, REVERSED, LAYOUT_COUNT } layout_t;
static const char *const layout_names[] = {"contiguous", "padded", "interleaved", "transposed",
                                           "reversed"};

/* The values before and after every array, and the padding of its rows. They are NaN, so a read of
 * one spoils the result. */
enum { GUARD = 32, PADDING = 3 };

typedef struct {
  fixture_t *fixture;
  const program_t *lowered, *program;
  const host_t *host;
  int routine;
  courant_patch patch;
  ir_inputs_t inputs;
  patch_oracle_t *oracle;
} trial_t;

/* All of a host's arrays, in one block. */
typedef struct {
  LIST(double) values;
  LIST(courant_output) views;
} memory_t;

static int ghosts_along(const trial_t *trial, int axis, bool is_output) {
  return axis < trial->program->dimensions && !is_output ? program_ghosts(trial->program) : 0;
}

/* The points of the patch, with the ghosts of an input, are numbered with x running fastest. Gives
 * false after the last. */
static bool find_point(const trial_t *trial, bool is_output, ptrdiff_t number, shift_t *point) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    ptrdiff_t ghosts = ghosts_along(trial, axis, is_output),
              width = trial->patch.cells[axis] + 2 * ghosts;
    point->along[axis] = (int16_t)(number % width - ghosts);
    number /= width;
  }
  return number == 0;
}

static double *address_of(courant_output view, shift_t point) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) view.data += point.along[axis] * view.stride[axis];
  return view.data;
}

/* Places the fields of one of the host's arrays from `start` on, and gives where they end. Without
 * any values yet, it only measures. */
static ptrdiff_t place_array(const trial_t *trial, const host_array_t *array, layout_t layout,
                             ptrdiff_t start, memory_t *memory) {
  int count = array->fields.count;
  courant_output view = {0};
  ptrdiff_t volume = layout == INTERLEAVED ? count + 1 : 1, first_point = 0;
  for (int rank = 0; rank < AXIS_COUNT; rank++) {
    int axis = layout == TRANSPOSED ? AXIS_COUNT - 1 - rank : rank;
    ptrdiff_t ghosts = ghosts_along(trial, axis, array->is_output),
              width = trial->patch.cells[axis] + 2 * ghosts;
    view.stride[axis] = layout == REVERSED ? -volume : volume;
    first_point += volume * (layout == REVERSED ? width - 1 - ghosts : ghosts);
    volume *= width + (layout == PADDED && axis < trial->program->dimensions ? PADDING : 0);
  }
  ptrdiff_t between_fields = layout == INTERLEAVED ? 1 : volume + GUARD;
  for (int k = 0; memory->values.items && k < count; k++) {
    view.data = memory->values.items + start + k * between_fields + first_point;
    LIST_PUSH(trial->fixture->arena, memory->views, view);
  }
  return start + (count - 1) * between_fields + volume + GUARD;
}

static double *filled_with_nan(arena_t *arena, size_t count) {
  double *values = ARENA_NEW(arena, double, count);
  for (size_t k = 0; k < count; k++) values[k] = NAN;
  return values;
}

static const ir_field_t *as_lowered(const trial_t *trial, const ir_field_t *level) {
  return program_field(trial->lowered, level->role, level->slot);
}

static memory_t memory_with_inputs(const trial_t *trial, layout_t layout) {
  memory_t memory = {0};
  ptrdiff_t end = GUARD;
  FOR_EACH (array, trial->program->host.arrays)
    end = place_array(trial, array, layout, end, &memory);
  memory.values.items = filled_with_nan(trial->fixture->arena, (size_t)end);
  memory.values.count = (int)end;
  end = GUARD;
  FOR_EACH (array, trial->program->host.arrays) {
    int first = memory.views.count;
    end = place_array(trial, array, layout, end, &memory);
    g_assert(memory.views.items);
    shift_t point;
    for (int k = 0; !array->is_output && k < array->fields.count; k++)
      for (ptrdiff_t number = 0; find_point(trial, false, number, &point); number++)
        *address_of(memory.views.items[first + k], point) =
            patch_oracle_value(trial->oracle, as_lowered(trial, array->fields.items[k]), point);
  }
  return memory;
}

static double failure(const trial_t *trial, layout_t layout, const char *what) {
  const ptrdiff_t *cells = trial->patch.cells;
  printf("On %td x %td x %td %s cells, %s %s.\n", cells[0], cells[1], cells[2],
         layout_names[layout], trial->program->host.routines.items[trial->routine].name, what);
  return INFINITY;
}

typedef LIST(double) numbers_t;

/* Moves the outputs into `results`, and puts NaN back in their places. */
static double take_outputs(const trial_t *trial, const memory_t *memory, numbers_t *results) {
  double worst = 0;
  const courant_output *view = memory->views.items;
  FOR_EACH (array, trial->program->host.arrays) {
    for (int k = 0; k < array->fields.count; k++, view++) {
      const ir_field_t *field = as_lowered(trial, array->fields.items[k]);
      if (!patch_oracle_gives(trial->oracle, field)) continue;
      shift_t point;
      for (ptrdiff_t number = 0; find_point(trial, true, number, &point); number++) {
        double *value = address_of(*view, point),
               expected = patch_oracle_value(trial->oracle, field, point);
        worst = scalar_max(worst, fabs(*value - expected) / (1 + fabs(expected)));
        LIST_PUSH(trial->fixture->arena, *results, *value);
        *value = NAN;
      }
    }
  }
  return worst;
}

static bool same_bits(const double *a, const double *b, int count) {
  for (int k = 0; k < count; k++)
    if (courant_bits_of(a[k]) != courant_bits_of(b[k])) return false;
  return true;
}

static double run_in_layout(const trial_t *trial, layout_t layout, numbers_t *results) {
  arena_t *arena = trial->fixture->arena;
  memory_t memory = memory_with_inputs(trial, layout);
  size_t bytes = (size_t)memory.values.count * sizeof(double),
         size = trial->host->workspace_size(&trial->patch);
  const double *before = memcpy(arena_alloc(arena, bytes), memory.values.items, bytes);
  /* A workspace needs no alignment, so each layout starts it somewhere else. */
  double *workspace = filled_with_nan(arena, LAYOUT_COUNT + size + GUARD) + layout;
  ir_inputs_t in = trial->inputs;
  courant_status status =
      trial->host->run(trial->routine, &trial->patch, in.t, in.dt, (long long)in.n, in.top_speed,
                       memory.views.items, workspace);
  if (status != COURANT_OK)
    return failure(trial, layout, arena_printf(arena, "gives the status %d", (int)status));
  if (!same_bits(workspace + size, before, GUARD))
    return failure(trial, layout, "writes beyond its workspace");
  double worst = take_outputs(trial, &memory, results);
  if (!same_bits(memory.values.items, before, memory.values.count))
    return failure(trial, layout, "writes outside its outputs");
  return worst;
}

static double run_in_all_layouts(const trial_t *trial) {
  numbers_t contiguous = {0};
  double worst = run_in_layout(trial, CONTIGUOUS, &contiguous);
  if (isfinite(worst) && contiguous.count == 0) return failure(trial, CONTIGUOUS, "gives nothing");
  for (layout_t layout = PADDED; layout < LAYOUT_COUNT && isfinite(worst); layout++) {
    numbers_t results = {0};
    worst = scalar_max(worst, run_in_layout(trial, layout, &results));
    if (isfinite(worst) && !same_bits(results.items, contiguous.items, results.count))
      return failure(trial, layout, "differs from contiguous cells");
  }
  return worst;
}

/* Now and then a patch is so long, along one axis, that the kernel cuts it into tiles. */
static courant_patch random_patch(GRand *random, int dimensions, bool is_narrow) {
  static const int most_cells[][AXIS_COUNT] = {{90, 1, 1}, {26, 6, 1}, {18, 3, 3}};
  courant_patch patch = {.nodes = g_rand_boolean(random)};
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    patch.cells[axis] = g_rand_int_range(random, 1, most_cells[dimensions - 1][axis] + 1);
    patch.first[axis] = g_rand_int_range(random, -9, 10);
    patch.lower[axis] = g_rand_double_range(random, -1, 1);
    patch.spacing[axis] = g_rand_double_range(random, 1.0 / 20, 1.0 / 12);
  }
  patch.cells[0] = is_narrow ? g_rand_int_range(random, 1, 4) : patch.cells[0] + 7;
  if (g_rand_int_range(random, 0, 4) > 0) return patch;
  if (dimensions == 1 && !is_narrow) patch.cells[0] += 1600;
  if (dimensions > 1 && is_narrow)
    patch.cells[g_rand_int_range(random, 1, dimensions)] += dimensions == 2 ? 200 : 80;
  return patch;
}

static double compare_routine(trial_t trial, const char *name, phase_t phase) {
  const host_interface_t *interface = &trial.program->host;
  if (!program_has_phase(trial.lowered, phase)) return 0;
  while (trial.routine < interface->routines.count &&
         strcmp(interface->routines.items[trial.routine].name, name) != 0)
    trial.routine++;
  assert_in_range(trial.routine, 0, interface->routines.count - 1);
  GRand *random = trial.fixture->random;
  double worst = 0, dt = 1.0 / 128;
  /* The descriptions hold tests on the step's number, so the two patches take two in a row. */
  int n = g_rand_int_range(random, 0, 2);
  for (int is_narrow = 0; is_narrow <= 1; is_narrow++, n++) {
    trial.patch = random_patch(random, trial.program->dimensions, is_narrow);
    trial.inputs = (ir_inputs_t){fixture_params(trial.fixture, trial.lowered), .t = 0.25 + n * dt,
                                 .dt = dt, .top_speed = 1.7, .n = n};
    trial.oracle = patch_oracle_create(trial.lowered, phase, trial.patch, trial.inputs, random);
    worst = scalar_max(worst, run_in_all_layouts(&trial));
  }
  return worst;
}

double compare_on_patches(fixture_t *fixture, const program_t *lowered, const program_t *program,
                          const host_t *host) {
  trial_t trial = {fixture, lowered, program, .host = host};
  double worst = compare_routine(trial, "step", PHASE_STEP);
  worst = scalar_max(worst, compare_routine(trial, "first_step", PHASE_FIRST_STEP));
  return scalar_max(worst, compare_routine(trial, "start", PHASE_SETUP));
}
