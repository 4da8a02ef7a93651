#include "runtime/boundaries/sides.h"

#include "runtime/boundaries/admissible.h"
#include "runtime/boundaries/boundary.h"
#include "runtime/grid/threads.h"

#include <string.h>

static courant_boundary without_wall(courant_boundary boundary, int sign) {
  if (boundary.rule != COURANT_WALL) return boundary;
  return (courant_boundary){.rule = sign < 0 ? COURANT_FIXED : COURANT_GRADIENT};
}

void courant_settle_rules(courant_engine *engine) {
  const courant_kernel *kernel = engine->kernel;
  engine->diffuses = courant_find_stage(kernel, COURANT_STAGE_DIFFUSIVITY) != NULL;
  for (int k = 0; k < kernel->dimensions * kernel->unknown_count; k++) {
    int along = k / kernel->unknown_count, unknown = k % kernel->unknown_count;
    courant_axis axis = engine->axes[along];
    axis.left = without_wall(axis.left, kernel->reflections[k]);
    axis.right = without_wall(axis.right, kernel->reflections[k]);
    engine->ruled_axes[0][unknown][along] = axis;
    engine->ruled_axes[1][unknown][along] = courant_gradient_axis(&axis);
  }
}

/* The user's function need not be safe to call from two threads at once. The lock is the solver's
 * own, since that function may have a critical section, or run another solver. */
static double value_from(const courant_engine *engine, const courant_boundary *boundary,
                         const courant_place *place) {
  if (engine->layout.threads == 1) return boundary->function(boundary->context, place);
  courant_acquire(engine->boundary_lock);
  double value = boundary->function(boundary->context, place);
  courant_release(engine->boundary_lock);
  return value;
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

/* Fields that get their rules together and at one time. Whether a ghost is admissible depends on
 * all the unknowns of its state. */
typedef struct {
  int count;
  bool stays_linear;
  int fields[COURANT_MOST_STATES];
  const courant_array *arrays[COURANT_MOST_STATES];
} field_group;

static void begin_group(field_group *group, bool stays_linear) {
  group->count = 0;
  group->stays_linear = stays_linear;
}

static void add_to_group(field_group *group, int field, const courant_array *array) {
  group->fields[group->count] = field;
  group->arrays[group->count++] = array;
}

/* Finds the unknowns of one state in a group. False if it does not hold them all. */
static bool find_state(const courant_engine *engine, const field_group *group,
                       courant_array *unknowns) {
  int found = 0;
  for (int k = 0; k < group->count && found < engine->kernel->unknown_count; k++) {
    const courant_field *field = &engine->kernel->fields[group->fields[k]];
    if (field->rules == COURANT_RULES_OF_STATE && field->unknown == found)
      unknowns[found++] = *group->arrays[k];
  }
  return found == engine->kernel->unknown_count;
}

/* The ghosts or held nodes at one index of an axis, in each field of a group. */
static bool set_layers(courant_engine *engine, const field_group *group, int along,
                       const courant_box *lines, ptrdiff_t point, double t) {
  bool finite = true, is_ghost = point < 0 || point >= engine->layout.grid.end[along];
  for (int k = 0; k < group->count; k++) {
    const courant_axis *axis = courant_axis_of(engine, group->fields[k], along);
    courant_place place = {.t = t, .unknown = engine->kernel->fields[group->fields[k]].unknown};
    if (is_ghost || courant_is_held(axis, point))
      finite &= set_layer(engine, axis, along, group->arrays[k], lines, point, &place);
  }
  const courant_axis *axis = &engine->axes[along];
  courant_array unknowns[COURANT_MOST_UNKNOWNS];
  if (is_ghost && finite && !group->stays_linear &&
      courant_extrapolates(engine, point < 0 ? &axis->left : &axis->right) &&
      find_state(engine, group, unknowns)) {
    courant_box layer = courant_slice(*lines, along, point, point + 1);
    if (!courant_is_empty(&layer)) courant_rein_in_ghosts(engine, unknowns, along, &layer);
  }
  return finite;
}

/* The lines along an axis take in the ghosts of the axes before it, which fills the corners. */
static bool apply_rules(courant_engine *engine, const field_group *group, const courant_box *box,
                        double t) {
  const courant_box *walled = &engine->layout.walled;
  bool finite = true;
  for (int along = 0; along < engine->kernel->dimensions; along++) {
    ptrdiff_t first = box->first[along], end = box->end[along];
    if (first > walled->first[along] && end < walled->end[along]) continue;
    courant_box lines;
    for (int other = 0; other < COURANT_AXES; other++) {
      const courant_box *limit = other < along ? box : walled;
      lines.first[other] = courant_most(box->first[other], limit->first[other]);
      lines.end[other] = courant_least(box->end[other], limit->end[other]);
    }
    for (ptrdiff_t left = walled->first[along], right = walled->end[along] - 1;
         left >= first || right < end; left--, right++) {
      if (left >= first) finite &= set_layers(engine, group, along, &lines, left, t);
      if (right < end) finite &= set_layers(engine, group, along, &lines, right, t);
    }
  }
  return finite;
}

courant_status courant_rule_levels(courant_engine *engine, const courant_array *levels,
                                   const courant_box *box, double t) {
  field_group group;
  begin_group(&group, false);
  for (int slot = 0; slot < engine->state_count; slot++)
    if (engine->kernel->fields[engine->next_fields[slot]].rules != COURANT_NO_RULES)
      add_to_group(&group, engine->next_fields[slot], &levels[slot]);
  if (apply_rules(engine, &group, box, t)) return COURANT_OK;
  courant_status status = COURANT_OK;
  for (int k = 0; k < group.count && status == COURANT_OK; k++)
    status = courant_verify_finite(engine, NULL, group.arrays[k], box);
  return status;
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

static bool complete_group(courant_engine *engine, const field_group *group, bool wraps,
                           const courant_box *box) {
  courant_box ruled = *box;
  for (int along = 0; wraps && along < engine->kernel->dimensions; along++)
    if (courant_is_periodic(&engine->axes[along]) && box->first[along] < 0)
      ruled = courant_slice(ruled, along, 0, engine->layout.grid.end[along]);
  bool finite =
      apply_rules(engine, group, &ruled,
                  courant_constant(engine, engine->kernel->fields[group->fields[0]].time));
  for (int along = 0; wraps && along < engine->kernel->dimensions; along++)
    for (int k = 0; k < group->count && ruled.first[along] != box->first[along]; k++)
      wrap_along(engine, group->arrays[k], box, along);
  return finite;
}

/* The results of a solve may be several states, one after another. */
bool courant_complete(courant_engine *engine, const int *fields, int count, bool wraps,
                      const courant_box *box) {
  bool finite = true;
  field_group group;
  begin_group(&group, false);
  for (int k = 0; k < count; k++) {
    add_to_group(&group, fields[k], &engine->arrays[fields[k]]);
    if (k + 1 < count && engine->kernel->fields[fields[k + 1]].unknown > 0) continue;
    finite &= complete_group(engine, &group, wraps, box);
    begin_group(&group, false);
  }
  return finite;
}

bool courant_complete_linearly(courant_engine *engine, int field, const courant_box *box) {
  field_group group;
  begin_group(&group, true);
  add_to_group(&group, field, &engine->arrays[field]);
  return complete_group(engine, &group, true, box);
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
