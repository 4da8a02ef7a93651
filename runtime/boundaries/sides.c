#include "runtime/boundaries/sides.h"

#include "runtime/boundaries/admissible.h"
#include "runtime/boundaries/layers.h"

#include <string.h>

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

/* Runs a stage for one member of a group, on a box that is one point thick along an axis. */
static bool set_layer(const courant_engine *engine, const courant_boundary_stage *stage,
                      const field_group *group, int member, int along, const courant_box *box,
                      double t) {
  const courant_array *array = group->arrays[member];
  int unknown = engine->kernel->fields[group->fields[member]].unknown;
  int inner = along == 0 ? 1 : 0, outer = along == 2 ? 1 : 2;
  ptrdiff_t at[] = {box->first[0], box->first[1], box->first[2]};
  bool finite = true,
       varies = courant_varies_on_side(stage, courant_side_near(engine, along, at[along]));
  const courant_real *state[COURANT_MOST_UNKNOWNS];
  courant_layer layer = courant_layer_at(engine, stage, along, at[along], array->pitch[along]);
  layer.state = state;
  layer.place.t = t;
  layer.place.unknown = unknown;
  layer.count = varies ? 1 : courant_width(box, inner);
  layer.pitch = array->pitch[inner];
  for (; at[outer] < box->end[outer]; at[outer]++) {
    for (at[inner] = box->first[inner]; at[inner] < box->end[inner]; at[inner] += layer.count) {
      if (varies) courant_locate(engine, stage, along, at, &layer);
      layer.values = courant_at(array, at);
      for (int k = 0; stage->couples && k < engine->kernel->unknown_count; k++)
        state[k] = courant_at(group->arrays[member - unknown + k], at);
      finite &= engine->kernel->boundaries->run(engine->constants, &layer);
    }
  }
  return finite;
}

/* The ghosts or held nodes at one index of an axis, in each field of a group. */
static bool set_layers(courant_engine *engine, const field_group *group, int along,
                       const courant_box *lines, ptrdiff_t point, double t) {
  bool finite = true, is_ghost = point < 0 || point >= engine->layout.grid.end[along];
  if (!is_ghost && !engine->axes[along].nodes) return finite;
  courant_box layer = courant_slice(*lines, along, point, point + 1);
  for (int k = 0; k < group->count; k++) {
    const courant_boundary_stage *stage = courant_stage_at(engine, group->fields[k], along, point);
    if (stage) finite &= set_layer(engine, stage, group, k, along, &layer, t);
  }
  courant_array unknowns[COURANT_MOST_UNKNOWNS];
  if (is_ghost && finite && !group->stays_linear && courant_extrapolates(engine, along, point) &&
      find_state(engine, group, unknowns) && !courant_is_empty(&layer))
    courant_rein_in_ghosts(engine, unknowns, along, &layer);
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
static bool complete_states(courant_engine *engine, const int *fields, int count, bool wraps,
                            bool stays_linear, const courant_box *box) {
  bool finite = true;
  field_group group;
  begin_group(&group, stays_linear);
  for (int k = 0; k < count; k++) {
    add_to_group(&group, fields[k], &engine->arrays[fields[k]]);
    if (k + 1 < count && engine->kernel->fields[fields[k + 1]].unknown > 0) continue;
    finite &= complete_group(engine, &group, wraps, box);
    begin_group(&group, stays_linear);
  }
  return finite;
}

bool courant_complete(courant_engine *engine, const int *fields, int count, bool wraps,
                      const courant_box *box) {
  return complete_states(engine, fields, count, wraps, false, box);
}

bool courant_complete_linearly(courant_engine *engine, const int *fields, int count,
                               const courant_box *box) {
  return complete_states(engine, fields, count, true, true, box);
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
