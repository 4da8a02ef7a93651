#include "library/simulate/points.h"

#include "library/simulate/formulas.h"
#include "library/simulate/ranks.h"
#include "runtime/stepping/inspect.h"

ptrdiff_t count_points(const simulation_t *simulation) {
  return courant_volume(&courant_solver_layout(simulation->solver)->grid);
}

double count_cells(const simulation_t *simulation) {
  const courant_axis *axes = simulation->instance->axes;
  return (double)axes[0].cells * (double)axes[1].cells * (double)axes[2].cells;
}

point_t grid_point(const simulation_t *simulation, const ptrdiff_t *at) {
  point_t point = {{at[0], at[1], at[2]}, .place.t = simulation->solver->report.t};
  courant_solver_place(simulation->solver, at, &point.place);
  return point;
}

double width_at(const simulation_t *simulation, const point_t *point, int axis) {
  const courant_axis *along = &simulation->instance->axes[axis];
  return (courant_gap(along, point->at[axis] - 1) + courant_gap(along, point->at[axis])) / 2;
}

/* A profile that is wanted for all the unknowns at once, or for that of the place. */
typedef struct {
  const profile_t *profile;
  int averaged_axes;
  bool is_for_all;
  int count; /* of the values that it gives */
  double widths[AXIS_COUNT];
} sampler_t;

static int count_averaged_axes(const simulation_t *simulation, const profile_t *profile) {
  return simulation->program->on_averages && !profile->is_tabulated
             ? simulation->instance->dimensions
             : 0;
}

enum { GAUSS_POINTS = 4 };

/* Gauss's rule, along this axis and those after it. A constant stays exactly as it is. */
static void mean_over(const sampler_t *sampler, courant_place place, int axis, double *means) {
  static const double nodes[] = {0.1699905217924281324, 0.4305681557970262876},
                      outer_weight = 0.3478548451374538574;
  if (axis == sampler->averaged_axes) {
    if (sampler->is_for_all)
      profile_of_all_at(sampler->profile, &place, sampler->count, means);
    else
      means[0] = profile_at(sampler->profile, &place, NULL);
    return;
  }
  double *coordinate = axis == 0   ? &place.x
                       : axis == 1 ? &place.y
                                   : &place.z,
         centre = *coordinate, pairs[2][LIMIT_UNKNOWNS] = {{0}}, values[LIMIT_UNKNOWNS] = {0};
  for (int k = 0; k < GAUSS_POINTS; k++) {
    *coordinate = centre + (k % 2 ? 1 : -1) * nodes[k / 2] * sampler->widths[axis];
    mean_over(sampler, place, axis + 1, values);
    for (int m = 0; m < sampler->count; m++) pairs[k / 2][m] += values[m] / 2;
  }
  for (int m = 0; m < sampler->count; m++)
    means[m] = pairs[0][m] + outer_weight * (pairs[1][m] - pairs[0][m]);
}

static void sample_at(const simulation_t *simulation, sampler_t *sampler, const point_t *point,
                      double *values) {
  for (int axis = 0; axis < sampler->averaged_axes; axis++)
    sampler->widths[axis] = width_at(simulation, point, axis);
  mean_over(sampler, point->place, 0, values);
}

void prepare_to_sample(const simulation_t *simulation, const profile_t *profile, ptrdiff_t points) {
  compile_if_it_pays(profile,
                     (double)points * pow(GAUSS_POINTS, count_averaged_axes(simulation, profile)));
}

double sample_profile(context_t *context, const simulation_t *simulation, const profile_t *profile,
                      const char *what, const point_t *point, int unknown) {
  sampler_t sampler = {profile, count_averaged_axes(simulation, profile), .count = 1};
  point_t own = *point;
  own.place.unknown = unknown;
  double value = 0;
  sample_at(simulation, &sampler, &own, &value);
  if (isfinite(value)) return value;
  report_error(context->log, profile->spans[unknown], "%s is %s at %s", what,
               isnan(value) ? "not a number" : "infinite",
               place_text(context->arena, simulation->instance, &own.place));
  report_help(context->log, "guard that point with 'if ... then ... else ...'");
  return NAN;
}

bool set_initial_data(context_t *context, const simulation_t *simulation) {
  const profile_t *initial = &simulation->instance->initial;
  const courant_box *part = &courant_solver_layout(simulation->solver)->part;
  sampler_t sampler = {initial, count_averaged_axes(simulation, initial), true,
                       .count = simulation->program->unknown_names.count};
  prepare_to_sample(simulation, initial, courant_volume(part));
  COURANT_FOR_ROWS (row, *part) {
    for (point_t point = grid_point(simulation, row); point.at[0] < part->end[0]; point.at[0]++) {
      double values[LIMIT_UNKNOWNS] = {0};
      point.place.x = courant_position(courant_solver_axes(simulation->solver), point.at[0]);
      sample_at(simulation, &sampler, &point, values);
      for (int k = 0; k < sampler.count; k++) {
        if (!isfinite(values[k])) {
          sample_profile(context, simulation, initial, "the initial value", &point, k);
          return false;
        }
        *courant_at(&simulation->solver->state[k], point.at) = values[k];
      }
    }
  }
  return true;
}

range_t own_range(const simulation_t *simulation, int unknown, int ghosts) {
  const courant_solver *solver = simulation->solver;
  courant_box box = courant_solver_with_ghosts(solver, courant_solver_layout(solver)->part, ghosts);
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
