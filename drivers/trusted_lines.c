/* A run in; out, an error if a line of its equation that the compiler takes on trust is false at
 * the run's own states. */
#include "drivers/points.h"

/* At states between the least and the greatest of the run, spread over its place and time. */
static bool flow_holds(context_t *context, const simulation_t *simulation) {
  enum { SAMPLES = 16 };
  range_t ranges[LIMIT_UNKNOWNS];
  int count = simulation->program->unknown_names.count;
  for (int unknown = 0; unknown < count; unknown++)
    ranges[unknown] = state_range(context, simulation, unknown, 1);
  for (int k = 0; k < SAMPLES; k++) {
    double share = (k + 0.37) / SAMPLES, state[LIMIT_UNKNOWNS];
    ptrdiff_t at[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
      at[axis] = (ptrdiff_t)(share * (double)simulation->solver->engine.layout.grid.end[axis]);
    courant_place place = grid_point(simulation, at).place;
    place.t = share * simulation->instance->until;
    for (int unknown = 0; unknown < count; unknown++)
      state[unknown] =
          ranges[unknown].lowest + share * (ranges[unknown].highest - ranges[unknown].lowest);
    if (!verify_flow(context->log, simulation->instance, state, &place)) return false;
  }
  return true;
}

bool simulation_confirm(context_t *context, const simulation_t *simulation) {
  if (simulation->program->uses_flow && !flow_holds(context, simulation)) return false;
  if (!simulation->program->uses_sonic_list) return true;
  range_t range = state_range(context, simulation, 0, 1);
  return verify_sonic_points(context->log, simulation->instance,
                             (double[]){range.lowest, range.highest});
}
