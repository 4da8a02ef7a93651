#include "library/simulate/tally.h"

#include "library/plots/figure.h"
#include "library/simulate/points.h"

static bool is_at_side(const courant_axis *axis, ptrdiff_t point, int side) {
  return !courant_is_periodic(axis) && point == (side ? courant_points(axis) - 1 : 0);
}

/* Half the cell around an end node lies outside the domain. */
static double width_inside(const simulation_t *simulation, const point_t *point, int axis) {
  const courant_axis *along = &simulation->instance->axes[axis];
  bool is_end = is_at_side(along, point->at[axis], 0) || is_at_side(along, point->at[axis], 1);
  return width_at(simulation, point, axis) / (along->nodes && is_end ? 2 : 1);
}

static void include_given(range_t *given, const instance_t *instance, const point_t *point) {
  if (instance->exact.tapes[point->place.unknown])
    range_include(given, profile_at(&instance->exact, &point->place, NULL));
  for (int k = 0; k < 2 * instance->dimensions; k++) {
    int axis = k / 2, side = k % 2;
    const courant_axis *along = &instance->axes[axis];
    courant_rule rule = side ? along->right.rule : along->left.rule;
    if ((rule != COURANT_INFLOW && rule != COURANT_FIXED) ||
        !is_at_side(along, point->at[axis], side))
      continue;
    courant_place place = point->place;
    *(axis == 0 ? &place.x : axis == 1 ? &place.y : &place.z) = side ? along->upper : along->lower;
    range_include(given, profile_at(&instance->sides[axis][side], &place, NULL));
  }
}

/* To the next point along an axis. */
static double jump_after(const simulation_t *simulation, point_t point, int axis) {
  const courant_axis *along = &simulation->instance->axes[axis];
  const courant_array *state = &simulation->solver->state[point.place.unknown];
  if (is_at_side(along, point.at[axis], 1)) return 0;
  double here = *courant_at(state, point.at);
  point.at[axis] = (point.at[axis] + 1) % courant_points(along);
  return fabs(*courant_at(state, point.at) - here);
}

static tally_t tally_of(const simulation_t *simulation, int unknown) {
  const courant_box *grid = &courant_solver_layout(simulation->solver)->grid;
  int dimensions = simulation->instance->dimensions;
  tally_t tally = {.values = own_range(simulation, unknown, 0), .given = EMPTY_RANGE};
  long double mass = 0; /* or the rounding of this sum would pass for the scheme's drift */
  COURANT_FOR_ROWS (row, *grid) {
    for (ptrdiff_t i = 0; i < grid->end[0]; i++) {
      point_t point = grid_point(simulation, (ptrdiff_t[]){i, row[1], row[2]});
      point.place.unknown = unknown;
      double volume = 1;
      for (int axis = 0; axis < dimensions; axis++)
        volume *= width_inside(simulation, &point, axis);
      for (int axis = 0; axis < dimensions; axis++)
        tally.variation +=
            volume / width_inside(simulation, &point, axis) * jump_after(simulation, point, axis);
      mass += volume * *courant_at(&simulation->solver->state[unknown], point.at);
      include_given(&tally.given, simulation->instance, &point);
    }
  }
  tally.mass = (double)mass;
  return tally;
}

void simulation_tally(const simulation_t *simulation, tally_t tallies[LIMIT_UNKNOWNS]) {
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    tallies[k] = tally_of(simulation, k);
}
