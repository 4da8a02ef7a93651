/* A problem's rule for one side in; out, the boundary that the runtime applies there. */
#include "compiler/lower/lowering.h"

#include "compiler/support/words.h"

#include <math.h>

static double boundary_value(void *profile, const courant_place *place) {
  return profile_at(profile, place, NULL);
}

/* Values by name stand for a state as the `initial` lines do. */
static ir_t state_by_name(lowering_t *lowering, const ast_expr_t *value, ir_t x, ir_t t) {
  int errors = lowering->log->errors;
  ir_list_t state = lower_state_lines(lowering, value->args, x, t);
  name_list_t missing = {0};
  for (int k = 0; k < state.count; k++) {
    if (state.items[k].node) continue;
    LIST_PUSH(lowering->arena, missing, lowering->equation->equation.members.items[k].name.text);
    state.items[k] = lowering_zero(lowering);
  }
  if (missing.count > 0 && lowering->log->errors == errors) {
    report_error(lowering->log, value->span, "this boundary gives no value for %s",
                 join_words(lowering->arena, missing, "or"));
    report_help(lowering->log, "a boundary gives the whole state, so add '%s = ...'",
                missing.items[0]);
  }
  return ir_list(OP_VECTOR, state);
}

static ir_t boundary_state(lowering_t *lowering, const ast_expr_t *value) {
  ir_t x = profile_place(lowering), t = ir_leaf(lowering->graph, OP_TIME);
  return value->kind == AST_VECTOR && value->args.items[0]->kind == AST_PAIR
             ? state_by_name(lowering, value, x, t)
             : as_state(lowering, lower_at(lowering, value, x, t), value->span);
}

/* The value at a `fixed` side is the mean of a ghost and its mirror image. So where a state is
 * given through a field, as a depth is through the surface and the bed, the field is the mean of
 * those two cells' too. Otherwise a curved bed would tilt a level surface. */
static ir_t state_between_cells(lowering_t *lowering, const ast_expr_t *value, int axis) {
  ir_list_t offset = {0};
  for (int along = 0; along < lowering->dimensions; along++)
    LIST_PUSH(
        lowering->arena, offset,
        ir_mul(ir_fraction(lowering->graph, along == axis, 2), ir_spacing(lowering->graph, axis)));
  lowering->field_offset = ir_list(OP_VECTOR, offset);
  ir_t after = boundary_state(lowering, value);
  lowering->field_offset = ir_neg(lowering->field_offset);
  ir_t before = boundary_state(lowering, value);
  lowering->field_offset = (ir_t){0};
  ir_list_t state = ir_parts(after, OP_VECTOR);
  for (int k = 0; k < state.count; k++) {
    ir_t other = ir_part(before, OP_VECTOR, k);
    if (!ir_same(state.items[k], other))
      state.items[k] = ir_div(ir_add(state.items[k], other), ir_integer(other, 2));
  }
  return ir_list(OP_VECTOR, state);
}

courant_boundary lower_boundary(lowering_t *lowering, instance_t *instance, int axis, int side) {
  boundary_clause_t clause = lowering->problem->sides[axis][side];
  courant_boundary boundary = {.rule = clause.rule};
  if (!clause.value) return boundary;
  int errors = lowering->log->errors;
  ir_t value = boundary_state(lowering, clause.value);
  if (lowering->log->errors > errors) return boundary;
  if (clause.rule == COURANT_FIXED && ir_is_list(value) && !lowering->problem->nodes)
    value = state_between_cells(lowering, clause.value, axis);
  ir_list_t parts = ir_parts(value, OP_VECTOR);
  profile_t *profile = &instance->sides[axis][side];
  *profile = profile_of(instance, parts, clause.value->span);

  bool is_one_number = true;
  for (courant_place place = {0}; place.unknown < parts.count; place.unknown++) {
    ir_t part = parts.items[place.unknown];
    bool varies = ir_depends(part, ON_POSITION | ON_TIME);
    is_one_number &= !varies && ir_same(part, parts.items[0]);
    if (varies || isfinite(profile_at(profile, &place, NULL))) continue;
    report_error(lowering->log, clause.value->span, "this boundary value is not a finite number");
    return boundary;
  }
  if (is_one_number) {
    boundary.value = profile_at(profile, &(courant_place){0}, NULL);
  } else {
    boundary.function = boundary_value;
    boundary.context = profile;
  }
  return boundary;
}
