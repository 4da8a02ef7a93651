#include "library/watch/posedness.h"

#include "compiler/lower/term_profiles.h"
#include "library/simulate/points.h"
#include "library/simulate/ranks.h"
#include "library/support/eigenvalues.h"

#include <math.h>

/* A diffusivity may be below 0 by this share of the largest, as rounding leaves it. */
static const double ROUNDING = 1e-9;

typedef struct {
  double lowest, highest;
  courant_place place; /* of the lowest */
} diffusivities_t;

static diffusivities_t own_diffusivities(const simulation_t *simulation,
                                         const term_profiles_t *terms) {
  const courant_solver *solver = simulation->solver;
  const courant_box *part = &courant_solver_layout(solver)->part;
  int count = simulation->program->unknown_names.count;
  diffusivities_t found = {0};
  COURANT_FOR_ROWS (row, *part) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < part->end[0]; at[0]++) {
      courant_place place = grid_point(simulation, at).place;
      double state[LIMIT_UNKNOWNS];
      for (int k = 0; k < count; k++) state[k] = *courant_at(&solver->state[k], at);
      for (; place.unknown < count && terms->diffusivity.tapes[place.unknown]; place.unknown++) {
        double value = profile_at(&terms->diffusivity, &place, state);
        if (value < found.lowest) found = (diffusivities_t){value, found.highest, place};
        found.highest = fmax(found.highest, value);
      }
      if (!terms->diffusivity_varies) return found;
    }
  }
  return found;
}

static bool warn_of_negative_diffusivity(context_t *context, const simulation_t *simulation,
                                         const term_profiles_t *terms) {
  diffusivities_t own = own_diffusivities(simulation, terms);
  double sizes[] = {-own.lowest, own.highest};
  take_largest(context, sizes, 2);
  if (!(sizes[0] > ROUNDING * sizes[1])) return false;
  double first_rank = -own.lowest == sizes[0] ? -own_rank(context) : -DBL_MAX;
  take_largest(context, &first_rank, 1);
  double place[] = {own.place.x, own.place.y, own.place.z};
  for (int axis = 0; axis < AXIS_COUNT && -first_rank != own_rank(context); axis++)
    place[axis] = -DBL_MAX;
  take_largest(context, place, AXIS_COUNT);
  if (own_rank(context) > 0) return true;
  const instance_t *instance = simulation->instance;
  report_warning(context->log, instance->problem->problem.equation->span,
                 "the diffusivity is negative: it is %.3g %s%s, but the run goes on", -sizes[0],
                 terms->diffusivity_varies ? "at " : "everywhere",
                 terms->diffusivity_varies
                     ? place_text(context->arena, instance,
                                  &(courant_place){.x = place[0], .y = place[1], .z = place[2]})
                     : "");
  report_help(context->log,
              "short waves then grow without bound, whatever the scheme; check its sign");
  return true;
}

/* 1 if every wave of a linear flux goes up the axis, -1 if every one goes down it, and else 0. */
static int direction_of_waves(const simulation_t *simulation, const profile_t *flux) {
  small_matrix_t slopes = {.size = simulation->program->unknown_names.count};
  const double zero[LIMIT_UNKNOWNS] = {0};
  double size = 0;
  for (int by = 0; by < slopes.size; by++) {
    double unit[LIMIT_UNKNOWNS] = {0};
    unit[by] = 1;
    for (courant_place place = {0}; place.unknown < slopes.size; place.unknown++)
      slopes.at[place.unknown][by] =
          profile_at(flux, &place, unit) - profile_at(flux, &place, zero);
  }
  double complex speeds[LIMIT_UNKNOWNS];
  if (!find_eigenvalues(slopes, speeds)) return 0;
  int sum = 0;
  for (int k = 0; k < slopes.size; k++) size = fmax(size, cabs(speeds[k]));
  for (int k = 0; k < slopes.size; k++)
    sum += (creal(speeds[k]) > ROUNDING * size) - (creal(speeds[k]) < -ROUNDING * size);
  return sum / slopes.size;
}

static bool has_inflow_facing_outflow(const courant_axis *along) {
  return (along->left.rule == COURANT_INFLOW && along->right.rule == COURANT_OUTFLOW) ||
         (along->left.rule == COURANT_OUTFLOW && along->right.rule == COURANT_INFLOW);
}

static void warn_of_inflow_at_exit(context_t *context, const simulation_t *simulation,
                                   const term_profiles_t *terms, int axis) {
  const instance_t *instance = simulation->instance;
  int side = instance->axes[axis].right.rule == COURANT_INFLOW;
  if (!terms->flux_is_linear[axis] || simulation->solver->largest.diffusivity > 0 ||
      direction_of_waves(simulation, &terms->flux[axis]) != (side ? 1 : -1))
    return;
  report_warning(context->log, instance->problem->problem.sides[axis][side].span,
                 "every wave leaves by the %s side, so this inflow value does not enter",
                 side_name(axis, side));
  report_help(context->log, "waves enter by the %s side, which is 'outflow'; swap the two rules",
              side_name(axis, !side));
}

bool warn_if_ill_posed(context_t *context, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  const term_profiles_t *terms = NULL;
  for (int axis = 0; axis < instance->dimensions && own_rank(context) == 0; axis++) {
    if (!has_inflow_facing_outflow(&instance->axes[axis])) continue;
    if (!terms) terms = lower_term_profiles(context->arena, instance);
    warn_of_inflow_at_exit(context, simulation, terms, axis);
  }
  return instance->equation->equation.terms[TERM_DIFFUSIVITY] &&
         warn_of_negative_diffusivity(
             context, simulation, terms ? terms : lower_term_profiles(context->arena, instance));
}
