#include "library/watch/outlets.h"

#include "library/simulate/points.h"
#include "library/simulate/ranks.h"

#include <math.h>

/* A slope below this share of the field's range over the domain's length is level, as the far tail
 * of a bump is. The same share of the first unknown is a change. */
static const double NOTICEABLE = 1e-3;

enum { SAMPLES_ALONG_AXIS = 32 };

/* A point on an open side at which a field slopes. */
typedef struct {
  point_t point;
  int axis, side, field;
  double first_value;
} outlet_t;

struct outlet_watch {
  LIST(outlet_t) outlets;
};

static bool slopes_at(const profile_t *field, const courant_axis *axis, int along, point_t point) {
  double *coordinate = (double *[]){&point.place.x, &point.place.y, &point.place.z}[along];
  double here = profile_at(field, &point.place, NULL), range = 0;
  *coordinate = courant_position(axis, point.at[along] == 0 ? 1 : point.at[along] - 1);
  double step = fabs(profile_at(field, &point.place, NULL) - here);
  for (int k = 0; k < SAMPLES_ALONG_AXIS && step > 0; k++) {
    *coordinate = axis->lower + (axis->upper - axis->lower) * (k + 0.5) / SAMPLES_ALONG_AXIS;
    range = fmax(range, fabs(profile_at(field, &point.place, NULL) - here));
  }
  return step * (double)axis->cells > NOTICEABLE * range;
}

static double first_unknown(const simulation_t *simulation, const point_t *point) {
  return *courant_at(&simulation->solver->state[0], point->at);
}

static void find_outlets(context_t *context, simulation_t *simulation, const profile_t *field,
                         outlet_t outlet) {
  const courant_axis *axis = &simulation->instance->axes[outlet.axis];
  const courant_boundary *rule = outlet.side ? &axis->right : &axis->left;
  if (rule->rule != COURANT_OUTFLOW &&
      (rule->rule != COURANT_GRADIENT || rule->function || rule->value != 0))
    return;
  const courant_box *part = &courant_solver_layout(simulation->solver)->part;
  ptrdiff_t end = outlet.side * (courant_points(axis) - 1);
  courant_box layer = courant_overlap(courant_slice(*part, outlet.axis, end, end + 1), part);
  COURANT_FOR_ROWS (row, layer) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < layer.end[0]; at[0]++) {
      outlet.point = grid_point(simulation, at);
      outlet.first_value = first_unknown(simulation, &outlet.point);
      if (slopes_at(field, axis, outlet.axis, outlet.point))
        LIST_PUSH(context->arena, simulation->outlets->outlets, outlet);
    }
  }
}

void begin_to_watch_outlets(context_t *context, simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  simulation->outlets = ARENA_NEW(context->arena, struct outlet_watch, 1);
  FOR_EACH (field, simulation->program->differenced_fields) {
    profile_t profile = lower_field(context->log, instance, *field);
    for (int k = 0; k < 2 * instance->dimensions; k++)
      find_outlets(context, simulation, &profile,
                   (outlet_t){.axis = k / 2, .side = k % 2, .field = *field});
  }
}

void check_outlets(context_t *context, const simulation_t *simulation) {
  enum { SIDES = 2 * AXIS_COUNT };
  if (simulation->program->differenced_fields.count == 0) return;
  double found = -1; /* a field and a side, as one number that the ranks can agree on */
  FOR_EACH (outlet, simulation->outlets->outlets) {
    double value = first_unknown(simulation, &outlet->point);
    if (fabs(value - outlet->first_value) >
        NOTICEABLE * fmax(fabs(value), fabs(outlet->first_value)))
      found = fmax(found, outlet->field * SIDES + 2 * outlet->axis + outlet->side);
  }
  take_largest(context, &found, 1);
  if (found < 0) return;
  const instance_t *instance = simulation->instance;
  int axis = (int)found % SIDES / 2, side = (int)found % 2;
  const char *field = instance->equation->parameters.items[(int)found / SIDES].name.text;
  report_warning(context->log, instance->problem->problem.sides[axis][side].span,
                 "%s slopes at the %s side, but this rule takes it to go on level, and %s has "
                 "changed there",
                 field, side_name(axis, side), simulation->program->unknown_names.items[0]);
  report_help(context->log,
              "that suits a lake; for a flow that should run on down the slope, give its state "
              "beyond the side with inflow(...)");
}
