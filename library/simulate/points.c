#include "library/simulate/points.h"

#include "library/simulate/ranks.h"
#include "runtime/boundaries/sides.h"

ptrdiff_t count_points(const simulation_t *simulation) {
  return courant_volume(&courant_solver_layout(simulation->solver)->grid);
}

double count_cells(const simulation_t *simulation) {
  const courant_axis *axes = simulation->instance->axes;
  return (double)axes[0].cells * (double)axes[1].cells * (double)axes[2].cells;
}

point_t grid_point(const simulation_t *simulation, const ptrdiff_t *at) {
  point_t point = {{at[0], at[1], at[2]}, .place.t = simulation->solver->report.t};
  courant_place_of(&simulation->solver->engine, at, &point.place);
  return point;
}

double width_at(const simulation_t *simulation, const point_t *point, int axis) {
  const courant_axis *along = &simulation->instance->axes[axis];
  return (courant_gap(along, point->at[axis] - 1) + courant_gap(along, point->at[axis])) / 2;
}

/* Gauss's rule of four points, along this axis and those after it. A constant stays exactly as it
 * is. */
static double mean_over(const simulation_t *simulation, const profile_t *profile,
                        const point_t *point, courant_place place, int axis) {
  static const double nodes[] = {0.1699905217924281324, 0.4305681557970262876},
                      outer_weight = 0.3478548451374538574;
  if (axis == simulation->instance->dimensions) return profile_at(profile, &place, NULL);
  double *coordinate = axis == 0   ? &place.x
                       : axis == 1 ? &place.y
                                   : &place.z,
         centre = *coordinate, pairs[2] = {0};
  for (int k = 0; k < 4; k++) {
    *coordinate = centre + (k % 2 ? 1 : -1) * nodes[k / 2] * width_at(simulation, point, axis);
    pairs[k / 2] += mean_over(simulation, profile, point, place, axis + 1) / 2;
  }
  return pairs[0] + outer_weight * (pairs[1] - pairs[0]);
}

double sample_profile(context_t *context, const simulation_t *simulation, const profile_t *profile,
                      const char *what, const point_t *point, int unknown) {
  courant_place place = point->place;
  place.unknown = unknown;
  double value = simulation->program->on_averages && !profile->is_tabulated
                     ? mean_over(simulation, profile, point, place, 0)
                     : profile_at(profile, &place, NULL);
  if (isfinite(value)) return value;
  report_error(context->log, profile->spans[unknown], "%s is %s at %s", what,
               isnan(value) ? "not a number" : "infinite",
               place_text(context->arena, simulation->instance, &place));
  report_help(context->log, "guard that point with 'if ... then ... else ...'");
  return NAN;
}

range_t own_range(const simulation_t *simulation, int unknown, int ghosts) {
  const courant_engine *engine = &simulation->solver->engine;
  courant_box box = courant_with_ghosts(engine, engine->layout.part, ghosts);
  range_t range = {INFINITY, -INFINITY};
  COURANT_FOR_ROWS (at, box) {
    const double *row = courant_at(&simulation->solver->state[unknown], at);
    for (ptrdiff_t i = 0; i < courant_width(&box, 0); i++)
      range = (range_t){MIN(row[i], range.lowest), MAX(row[i], range.highest)};
  }
  return range;
}

range_t state_range(const context_t *context, const simulation_t *simulation, int unknown,
                    int ghosts) {
  range_t own = own_range(simulation, unknown, ghosts);
  double ends[] = {-own.lowest, own.highest};
  take_largest(context, ends, 2);
  return (range_t){0 - ends[0], ends[1] + 0};
}

const char *place_text(arena_t *arena, const instance_t *instance, const courant_place *place) {
  GString *text = arena_string(arena);
  for (int axis = 0; axis < instance->dimensions; axis++)
    g_string_append_printf(text, "%s%s = %.6g", axis ? ", " : "", axis_name(axis),
                           axis == 0   ? place->x
                           : axis == 1 ? place->y
                                       : place->z);
  return text->str;
}

const char *cells_text(arena_t *arena, const instance_t *instance) {
  GString *text = arena_string(arena);
  for (int axis = 0; axis < instance->dimensions; axis++)
    g_string_append_printf(text, "%s%td", axis ? "x" : "", instance->axes[axis].cells);
  return text->str;
}
