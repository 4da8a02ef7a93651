/* A file that holds a whole state in; out, each unknown as a function of the place. A named column
 * acts as an `initial` line would, so a quantity may stand in for an unknown. Columns without names
 * are the unknowns, in order. */
#include "compiler/lower/table.h"
#include "compiler/support/words.h"
#include "compiler/tables/samples.h"
#include "runtime/grid/grid.h"

#include <float.h>
#include <math.h>

/* Whether array `extra` is this quantity of the state that the first arrays hold. */
static bool holds_quantity(const instance_t *instance, const profile_t *quantity,
                           const double *arrays, ptrdiff_t points, int extra) {
  for (ptrdiff_t k = 0; k < points; k++) {
    double state[LIMIT_UNKNOWNS], place[AXIS_COUNT] = {0};
    ptrdiff_t rest = k;
    for (int axis = 0; axis < instance->dimensions; rest /= courant_points(&instance->axes[axis++]))
      place[axis] =
          courant_position(&instance->axes[axis], rest % courant_points(&instance->axes[axis]));
    for (int unknown = 0; unknown < instance->equation->equation.unknown_count; unknown++)
      state[unknown] = arrays[unknown * points + k];
    double expected =
        profile_at(quantity, &(courant_place){.x = place[0], .y = place[1], .z = place[2]}, state);
    double found = arrays[extra * points + k];
    if (isfinite(expected) ? !(fabs(found - expected) <= 1e-9 * fabs(expected)) : !isnan(found))
      return false;
  }
  return true;
}

/* A run writes its quantities to a .npy after the unknowns. Only their values tell such a file from
 * one that starts with coordinates. */
static bool ends_with_quantities(const lowering_t *lowering, const table_request_t *request) {
  const instance_t *instance = lowering->instance;
  int count = 0;
  if (request->members.count == request->unknowns) return false;
  const double *arrays = npy_arrays_on_grid(lowering->arena, request, &count);
  if (!arrays || count <= request->unknowns || count > request->members.count) return false;
  ptrdiff_t points = 1;
  for (int axis = 0; axis < instance->dimensions; axis++)
    points *= courant_points(&instance->axes[axis]);
  if (count == instance->dimensions + request->unknowns &&
      is_grid_axis((series_t){arrays, courant_points(instance->axes), 1}, instance->axes,
                   FLT_EPSILON))
    return false;
  for (int extra = request->unknowns; extra < count; extra++) {
    bool is_quantity = false;
    for (int member = request->unknowns; member < request->members.count && !is_quantity;
         member++) {
      diagnostics_t *unseen = diagnostics_create(lowering->arena);
      profile_t quantity = lower_member(unseen, instance, member);
      is_quantity =
          unseen->errors == 0 && holds_quantity(instance, &quantity, arrays, points, extra);
    }
    if (!is_quantity) return false;
  }
  return true;
}

static table_file_t *open_state(const lowering_t *lowering) {
  const equation_t *equation = &lowering->equation->equation;
  table_request_t request = request_on_grid(
      lowering, (table_request_t){lowering->initial, .unknowns = equation->unknown_count});
  FOR_EACH (member, equation->members)
    LIST_PUSH(lowering->arena, request.members, member->name.text);
  request.has_quantities = ends_with_quantities(lowering, &request);
  return table_open(lowering->log, &request);
}

static void settle_in_order(lowering_t *lowering, const table_file_t *file, ir_t x,
                            ir_list_t state) {
  int errors = lowering->log->errors;
  if (file->columns.count != state.count) {
    refuse_table(file, "has %d %s%s of values, but the state has %d unknown%s", file->columns.count,
                 file->noun, plural(file->columns.count), state.count, plural(state.count));
    report_help(lowering->log, "give the coordinates and then %s, or add a header that names them",
                join_words(lowering->arena, (name_list_t){file->request.members.items, state.count},
                           "and"));
  }
  for (int k = 0; k < state.count && lowering->log->errors == errors; k++)
    state.items[k] = column_value(lowering, file, &file->columns.items[k], x);
}

/* Unknowns come before quantities, and any exact name before one in another case: beside rho, v
 * and p, a column e is the internal energy and not E. A column that is not needed is not read. */
static bool settle_by_names(lowering_t *lowering, const table_file_t *file, ir_t x, ir_list_t state,
                            ir_t open) {
  name_list_t members = file->request.members;
  int errors = lowering->log->errors;
  bool names_a_member = false;
  for (int round = 0; round < 2 * state.count; round++)
    for (int member = 0; member < members.count && lowering->log->errors == errors; member++) {
      bool is_other_case = false, is_open = false;
      for (int k = 0; k < state.count; k++)
        is_open |= ir_same(state.items[k], ir_part(open, OP_VECTOR, k));
      const table_column_t *column =
          is_open ? table_find(file, members.items[member], &is_other_case) : NULL;
      names_a_member |= column != NULL;
      if (!column || (is_other_case && round < state.count)) continue;
      opening_t opening = find_opening(lowering, member, x, state, open, (span_t){0});
      if (!opening.unknown) continue;
      if (is_other_case && (members.count > 1 || file->columns.count > 1))
        warn_of_other_case(file, column, members.items[member]);
      settle_unknown(lowering, opening, column_value(lowering, file, column, x));
    }
  return names_a_member;
}

static void refuse_open_unknown(lowering_t *lowering, const table_file_t *file, const char *name) {
  name_list_t members = file->request.members;
  int unknowns = file->request.unknowns;
  refuse_table(file, "has no %s '%s': it has %s", file->noun, name, table_column_list(file));
  if (members.count > unknowns)
    report_help(
        lowering->log, "give %s; one of %s may stand in for an unknown in which it is linear",
        join_words(lowering->arena, (name_list_t){members.items, unknowns}, "and"),
        join_words(lowering->arena,
                   (name_list_t){members.items + unknowns, members.count - unknowns}, "and"));
  else
    report_help(lowering->log,
                "rename one, or choose it in the problem: initial %s = table(FILE, COLUMN)", name);
}

ir_t state_from_file(lowering_t *lowering, ir_t x) {
  int errors = lowering->log->errors;
  ir_t open = variable_state(lowering);
  ir_list_t state = ir_parts(open, OP_VECTOR);
  if (!lowering->initial_contents) lowering->initial_contents = open_state(lowering);
  const table_file_t *file = lowering->initial_contents;
  if (file && !file->columns.items[0].name)
    settle_in_order(lowering, file, x, state);
  else if (file && !settle_by_names(lowering, file, x, state, open) && state.count == 1 &&
           lowering->log->errors == errors && table_only_column(file))
    state.items[0] = column_value(lowering, file, table_only_column(file), x);
  for (int k = 0; k < state.count; k++) {
    if (!ir_same(state.items[k], ir_part(open, OP_VECTOR, k))) continue;
    if (file && lowering->log->errors == errors)
      refuse_open_unknown(lowering, file, file->request.members.items[k]);
    state.items[k] = lowering_zero(lowering);
  }
  return ir_list(OP_VECTOR, state);
}
