/* A run in; out, an error if a line of its equation that the compiler takes on trust is false at
 * the run's own states. This file gathers those states, so that every rank has the same ones. */
#include "library/watch/trusted_lines.h"

#include "compiler/lower/trusted.h"
#include "library/simulate/points.h"
#include "library/simulate/ranks.h"
#include "runtime/grid/grid.h"

#include <math.h>

enum { SPREAD_POINTS = 64, BOUNDARY_TIMES = 64 };

/* Multiples of these spread evenly over the axes and the time, however many are taken. */
static double share_of(int index, int axis) {
  static const double strides[AXIS_COUNT + 1] = {0.618034, 0.414214, 0.302776, 0.732051};
  return fmod(0.5 + index * strides[axis], 1);
}

static ptrdiff_t spread_point(const instance_t *instance, int index, int axis) {
  if (axis >= instance->dimensions) return 0;
  return (ptrdiff_t)(share_of(index, axis) * (double)courant_points(&instance->axes[axis]));
}

static courant_place spread_place(const instance_t *instance, int index) {
  double along[AXIS_COUNT] = {0};
  for (int axis = 0; axis < instance->dimensions; axis++)
    along[axis] = courant_position(&instance->axes[axis], spread_point(instance, index, axis));
  return (courant_place){.x = along[0], .y = along[1], .z = along[2]};
}

static void add_sample(arena_t *arena, const instance_t *instance, reached_t *reached,
                       courant_place place, const double *state) {
  int count = instance->equation->equation.unknown_count;
  placed_state_t sample = {.place = {place.x, place.y, place.z}, .t = place.t};
  for (int k = 0; k < count; k++)
    if (!isfinite(sample.state[k] = state[k])) return;
  for (int k = 0; k < count; k++) {
    bool is_first = reached->samples.count == 0;
    reached->lowest[k] = is_first ? state[k] : fmin(reached->lowest[k], state[k]);
    reached->highest[k] = is_first ? state[k] : fmax(reached->highest[k], state[k]);
  }
  LIST_PUSH(arena, reached->samples, sample);
}

static void add_profile(arena_t *arena, const instance_t *instance, reached_t *reached,
                        const profile_t *profile, courant_place place) {
  double state[LIMIT_UNKNOWNS] = {0};
  for (place.unknown = 0; place.unknown < instance->equation->equation.unknown_count;
       place.unknown++) {
    if (!profile->tapes[place.unknown]) return;
    state[place.unknown] = profile_at(profile, &place, NULL);
  }
  add_sample(arena, instance, reached, place, state);
}

/* The solution passes through all that lies between these and its last state. */
static reached_t given_states(arena_t *arena, const instance_t *instance) {
  reached_t reached = {0};
  for (int index = 0; index < SPREAD_POINTS; index++)
    add_profile(arena, instance, &reached, &instance->initial, spread_place(instance, index));
  for (int side = 0; side < 2 * instance->dimensions; side++) {
    const courant_axis *axis = &instance->axes[side / 2];
    const courant_boundary *boundary = side % 2 ? &axis->right : &axis->left;
    if (boundary->rule != COURANT_INFLOW && boundary->rule != COURANT_FIXED) continue;
    for (int index = 0; index < (boundary->function ? BOUNDARY_TIMES : 1); index++) {
      courant_place place = spread_place(instance, index);
      *(side < 2   ? &place.x
        : side < 4 ? &place.y
                   : &place.z) = side % 2 ? axis->upper : axis->lower;
      place.t = share_of(index, AXIS_COUNT) * instance->until;
      add_profile(arena, instance, &reached, &instance->sides[side / 2][side % 2], place);
    }
  }
  return reached;
}

/* Only the rank that owns the point knows its values. */
static void add_point(const context_t *context, const simulation_t *simulation, reached_t *reached,
                      const ptrdiff_t *at, int index) {
  const courant_solver *solver = simulation->solver;
  const courant_box *part = &courant_solver_layout(solver)->part;
  int count = simulation->program->unknown_names.count;
  bool is_own = true;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    is_own &= at[axis] >= part->first[axis] && at[axis] < part->end[axis];
  double state[LIMIT_UNKNOWNS] = {0};
  for (int k = 0; k < count; k++)
    state[k] = is_own ? *courant_at(&solver->state[k], at) : -INFINITY;
  take_largest(context, state, count);
  courant_place place = grid_point(simulation, at).place;
  place.t = share_of(index, AXIS_COUNT) * simulation->instance->until;
  add_sample(context->arena, simulation->instance, reached, place, state);
}

/* The last points of the grid at which an unknown is least and greatest. A narrow feature is then
 * not passed over. */
static void add_extremes(const context_t *context, const simulation_t *simulation,
                         reached_t *reached, int unknown) {
  const courant_layout *layout = courant_solver_layout(simulation->solver);
  const ptrdiff_t *size = layout->grid.end;
  range_t range = state_range(context, simulation, unknown, 0);
  double numbers[2] = {0};
  COURANT_FOR_ROWS (at, layout->part) {
    const double *row = courant_at(&simulation->solver->state[unknown], at);
    ptrdiff_t first = at[0] + size[0] * (at[1] + size[1] * at[2]);
    for (ptrdiff_t i = 0; i < courant_width(&layout->part, 0); i++) {
      if (row[i] == range.lowest) numbers[0] = (double)(first + i);
      if (row[i] == range.highest) numbers[1] = (double)(first + i);
    }
  }
  take_largest(context, numbers, 2);
  for (int end = 0; end < 2; end++) {
    ptrdiff_t number = (ptrdiff_t)numbers[end];
    add_point(
        context, simulation, reached,
        (ptrdiff_t[]){number % size[0], number / size[0] % size[1], number / size[0] / size[1]},
        end);
  }
}

bool simulation_confirm(context_t *context, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  if (!has_trusted_lines(instance, simulation->program)) return true;
  reached_t reached = given_states(context->arena, instance);
  for (int index = 0; index < SPREAD_POINTS; index++) {
    ptrdiff_t at[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++) at[axis] = spread_point(instance, index, axis);
    add_point(context, simulation, &reached, at, index);
  }
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    add_extremes(context, simulation, &reached, k);
  if (simulation->program->uses_sonic_list) {
    range_t with_ghosts = state_range(context, simulation, 0, 1);
    reached.lowest[0] = fmin(reached.lowest[0], with_ghosts.lowest);
    reached.highest[0] = fmax(reached.highest[0], with_ghosts.highest);
  }
  return verify_run(context->log, instance, simulation->program, &reached);
}

bool confirm_problem(diagnostics_t *log, const instance_t *instance) {
  if (!has_trusted_lines(instance, NULL)) return true;
  reached_t reached = given_states(log->arena, instance);
  return verify_run(log, instance, NULL, &reached);
}
