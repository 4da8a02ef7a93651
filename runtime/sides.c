/* Applies the boundary rules to a field, on every side of the grid. */
#include "runtime/boundary.h"
#include "runtime/engine.h"

static courant_boundary without_wall(courant_boundary boundary, int sign) {
  if (boundary.rule != COURANT_WALL) return boundary;
  return (courant_boundary){.rule = sign < 0 ? COURANT_FIXED : COURANT_GRADIENT};
}

courant_axis courant_axis_of(const courant_engine *engine, int field, int along) {
  const courant_kernel *kernel = engine->kernel;
  courant_axis axis = engine->axes[along];
  int sign = kernel->reflections[along * kernel->unknown_count + kernel->fields[field].unknown];
  axis.left = without_wall(axis.left, sign);
  axis.right = without_wall(axis.right, sign);
  return kernel->fields[field].rules == COURANT_RULES_OF_GRADIENT ? courant_gradient_axis(&axis)
                                                                  : axis;
}

/* The rules of a line know only the place along it. This tells a boundary's function the rest. */
typedef struct {
  courant_boundary boundary;
  const courant_place *place;
  int along;
} line_end;

static double value_on_line(void *context, const courant_place *on_line) {
  const line_end *end = context;
  courant_place place = *end->place;
  *(end->along == 0 ? &place.x : end->along == 1 ? &place.y : &place.z) = on_line->x;
  return end->boundary.function(end->boundary.context, &place);
}

static void relay(courant_boundary *boundary, line_end *end) {
  end->boundary = *boundary;
  if (!boundary->function) return;
  boundary->function = value_on_line;
  boundary->context = end;
}

/* The lines along an axis take in the ghosts of the axes before it, which fills the corners. */
static bool apply_along(const courant_engine *engine, int field, double *origin, int along,
                        ptrdiff_t margin, double t) {
  courant_axis axis = courant_axis_of(engine, field, along);
  courant_place place = {.t = t, .unknown = engine->kernel->fields[field].unknown};
  line_end ends[] = {{.place = &place, .along = along}, {.place = &place, .along = along}};
  relay(&axis.left, &ends[0]);
  relay(&axis.right, &ends[1]);
  int inner = along == 0 ? 1 : 0, outer = along == 2 ? 1 : 2;
  ptrdiff_t inner_margin = inner < along ? margin : 0, outer_margin = outer < along ? margin : 0,
            at[COURANT_AXES] = {0};
  bool finite = true, needs_place = axis.left.function || axis.right.function;
  for (at[outer] = -outer_margin; at[outer] < engine->extent[outer] + outer_margin; at[outer]++) {
    for (at[inner] = -inner_margin; at[inner] < engine->extent[inner] + inner_margin; at[inner]++) {
      if (needs_place) courant_place_of(engine, at, &place);
      double *line = origin + at[inner] * engine->pitch[inner] + at[outer] * engine->pitch[outer];
      finite &= courant_apply_boundaries(&axis, line - margin * engine->pitch[along],
                                         engine->pitch[along], -margin,
                                         engine->extent[along] + margin, t);
    }
  }
  return finite;
}

bool courant_apply_sides(const courant_engine *engine, int field, double *origin, ptrdiff_t margin,
                         double t) {
  bool finite = true;
  for (int along = 0; along < engine->kernel->dimensions; along++)
    finite &= apply_along(engine, field, origin, along, margin, t);
  return finite;
}

bool courant_apply_rules(const courant_engine *engine, int field, ptrdiff_t first, ptrdiff_t end) {
  if (first > 0 && end < engine->points) return true;
  double t = engine->constants[engine->kernel->fields[field].time / sizeof(double)];
  if (engine->kernel->dimensions > 1)
    return courant_apply_sides(engine, field, engine->whole[field], -first, t);
  courant_axis axis = courant_axis_of(engine, field, 0);
  courant_place place = {.t = t, .unknown = engine->kernel->fields[field].unknown};
  line_end ends[] = {{.place = &place}, {.place = &place}};
  relay(&axis.left, &ends[0]);
  relay(&axis.right, &ends[1]);
  return courant_apply_boundaries(&axis, courant_at(engine, field, first), 1, first, end, t);
}
