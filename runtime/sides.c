#include "runtime/sides.h"

#include "runtime/boundary.h"
#include "runtime/threads.h"

#include <string.h>

static courant_boundary without_wall(courant_boundary boundary, int sign) {
  if (boundary.rule != COURANT_WALL) return boundary;
  return (courant_boundary){.rule = sign < 0 ? COURANT_FIXED : COURANT_GRADIENT};
}

void courant_settle_rules(courant_engine *engine) {
  const courant_kernel *kernel = engine->kernel;
  for (int k = 0; k < kernel->dimensions * kernel->unknown_count; k++) {
    int along = k / kernel->unknown_count, unknown = k % kernel->unknown_count;
    courant_axis axis = engine->axes[along];
    axis.left = without_wall(axis.left, kernel->reflections[k]);
    axis.right = without_wall(axis.right, kernel->reflections[k]);
    engine->ruled_axes[0][unknown][along] = axis;
    engine->ruled_axes[1][unknown][along] = courant_gradient_axis(&axis);
  }
}

/* The user's function need not be safe to call from two threads at once. The section has a name of
 * its own, because all unnamed ones share a lock, and the function may have one. */
static double value_in_turn(const courant_boundary *boundary, const courant_place *place) {
  double value = 0;
  COURANT_OPENMP("omp critical(courant_boundary_function)")
  value = boundary->function(boundary->context, place);
  return value;
}

static double value_from(const courant_engine *engine, const courant_boundary *boundary,
                         const courant_place *place) {
  return engine->layout.threads > 1 ? value_in_turn(boundary, place)
                                    : boundary->function(boundary->context, place);
}

static bool set_ghosts(courant_real *ghosts, ptrdiff_t pitch, ptrdiff_t count, ptrdiff_t source,
                       double weight, double offset) {
  long long spoilt = courant_bits_of((courant_real)offset - (courant_real)offset);
  for (ptrdiff_t k = 0; weight == 0 && k < count; k++) ghosts[k * pitch] = (courant_real)offset;
  for (ptrdiff_t k = 0; weight != 0 && k < count; k++) {
    courant_real value = ghosts[k * pitch] =
        (courant_real)(weight * ghosts[k * pitch + source] + offset);
    spoilt |= courant_bits_of(value - value);
  }
  return spoilt == 0;
}

/* Sets the ghosts at one index of an axis, on every line of a box that runs along it. */
static bool set_layer(const courant_engine *engine, const courant_axis *axis, int along,
                      const courant_array *array, const courant_box *box, ptrdiff_t ghost,
                      courant_place *place) {
  const courant_boundary *boundary = ghost <= 0 ? &axis->left : &axis->right;
  courant_ghost_rule rule = courant_rule_for_ghost(axis, ghost);
  int inner = along == 0 ? 1 : 0, outer = along == 2 ? 1 : 2;
  bool finite = true, asks = boundary->function && rule.scale != 0;
  ptrdiff_t at[COURANT_AXES], count = asks ? 1 : courant_width(box, inner);
  at[along] = ghost;
  for (at[outer] = box->first[outer]; at[outer] < box->end[outer]; at[outer]++) {
    for (at[inner] = box->first[inner]; at[inner] < box->end[inner]; at[inner] += count) {
      double value = rule.scale == 0 ? 0 : boundary->value;
      if (asks) {
        courant_place_of(engine, at, place);
        *(along == 0 ? &place->x : along == 1 ? &place->y : &place->z) = rule.position;
        value = value_from(engine, boundary, place);
      }
      finite &=
          set_ghosts(courant_at(array, at), array->pitch[inner], count,
                     (rule.source - ghost) * array->pitch[along], rule.weight, rule.scale * value);
    }
  }
  return finite;
}

/* The lines along an axis take in the ghosts of the axes before it, which fills the corners. */
bool courant_apply_rules(const courant_engine *engine, int field, const courant_array *array,
                         const courant_box *box, double t) {
  const courant_box *walled = &engine->layout.walled;
  courant_place place = {.t = t, .unknown = engine->kernel->fields[field].unknown};
  bool finite = true;
  for (int along = 0; along < engine->kernel->dimensions; along++) {
    ptrdiff_t first = box->first[along], end = box->end[along];
    if (first > walled->first[along] && end < walled->end[along]) continue;
    const courant_axis *axis = courant_axis_of(engine, field, along);
    courant_box lines;
    for (int other = 0; other < COURANT_AXES; other++) {
      const courant_box *limit = other < along ? box : walled;
      lines.first[other] = courant_most(box->first[other], limit->first[other]);
      lines.end[other] = courant_least(box->end[other], limit->end[other]);
    }
    for (ptrdiff_t left = 0, right = walled->end[along] - 1; left >= first || right < end;
         left--, right++) {
      if (left >= first && (left < 0 || courant_is_held(axis, left)))
        finite &= set_layer(engine, axis, along, array, &lines, left, &place);
      if (right < end && (left < 0 || courant_is_held(axis, right)))
        finite &= set_layer(engine, axis, along, array, &lines, right, &place);
    }
  }
  return finite;
}

/* From the grid outwards, since a ring may be narrower than its margin. */
static void wrap_along(const courant_engine *engine, const courant_array *array,
                       const courant_box *box, int along) {
  ptrdiff_t points = engine->layout.grid.end[along], pitch = array->pitch[along];
  ptrdiff_t margin = -box->first[along], n = along == 0 ? 1 : courant_width(box, 0);
  courant_box layer = courant_slice(*box, along, 0, 1);
  COURANT_FOR_ROWS (at, layer) {
    courant_real *first = courant_at(array, at), *end = first + points * pitch;
    for (ptrdiff_t k = 0; along == 0 && k < margin; k++) {
      first[-1 - k] = end[-1 - k];
      end[k] = first[k];
    }
    for (ptrdiff_t k = 0; along > 0 && k < margin; k++) {
      memcpy(first - (k + 1) * pitch, end - (k + 1) * pitch, (size_t)n * sizeof *first);
      memcpy(end + k * pitch, first + k * pitch, (size_t)n * sizeof *first);
    }
  }
}

bool courant_complete(const courant_engine *engine, int field, bool wraps, const courant_box *box) {
  const courant_array *array = &engine->arrays[field];
  courant_box ruled = *box;
  for (int along = 0; wraps && along < engine->kernel->dimensions; along++)
    if (courant_is_periodic(&engine->axes[along]) && box->first[along] < 0)
      ruled = courant_slice(ruled, along, 0, engine->layout.grid.end[along]);
  bool finite = courant_apply_rules(engine, field, array, &ruled,
                                    courant_constant(engine, engine->kernel->fields[field].time));
  for (int along = 0; wraps && along < engine->kernel->dimensions; along++)
    if (ruled.first[along] != box->first[along]) wrap_along(engine, array, box, along);
  return finite;
}

void courant_wrap(const courant_engine *engine, const courant_array *array) {
  courant_box stored = courant_stored_box(&engine->layout);
  for (int along = 0; along < engine->kernel->dimensions - (engine->layout.team != NULL); along++)
    if (courant_is_periodic(&engine->axes[along])) wrap_along(engine, array, &stored, along);
}

courant_box courant_with_ghosts(const courant_engine *engine, courant_box box, ptrdiff_t ghosts) {
  for (int along = 0; along < engine->kernel->dimensions; along++) {
    if (box.first[along] == engine->layout.walled.first[along]) box.first[along] -= ghosts;
    if (box.end[along] == engine->layout.walled.end[along]) box.end[along] += ghosts;
  }
  return box;
}

/* A margin of a slab is one stretch of memory, with the ghosts of the other axes in it. */
void courant_begin_exchange(const courant_engine *engine, const courant_array *arrays, int count) {
  const courant_layout *layout = &engine->layout;
  const courant_team *team = layout->team;
  int along = engine->kernel->dimensions - 1;
  ptrdiff_t margin = layout->margin[along], thickness = courant_width(&layout->part, along);
  courant_box stored = courant_stored_box(layout), below = stored;
  below.end[along] = layout->part.first[along];
  for (int side = 0; side < 2; side++) {
    int neighbour = team->rank + 2 * side - 1;
    if ((neighbour < 0 || neighbour == team->size) && !courant_is_periodic(&engine->axes[along]))
      continue;
    neighbour = (neighbour + team->size) % team->size;
    for (int k = 0; k < count; k++) {
      ptrdiff_t pitch = arrays[k].pitch[along];
      courant_real *start = courant_at(&arrays[k], stored.first);
      courant_real *last = courant_at(
          &arrays[k], (ptrdiff_t[]){below.end[0] - 1, below.end[1] - 1, below.end[2] - 1});
      size_t bytes = (size_t)(last + 1 - start) * sizeof *start;
      team->receive(neighbour, 2 * k + side, start + side * (margin + thickness) * pitch, bytes);
      team->send(neighbour, 2 * k + 1 - side, start + (side ? thickness : margin) * pitch, bytes);
    }
  }
}
