/* A checked scheme and its arguments in; out, the IR of the state that it makes. */
#include "compiler/lower/lowering.h"

/* Arguments are lowered here and not where they were written, so that their nu, r and dt are those
 * of the step that this scheme takes. */
value_t *bind_parameters(lowering_t *lowering, value_t scheme) {
  const declaration_t *declaration = referenced_declaration(scheme.scheme);
  value_t *frame = ARENA_NEW(lowering->arena, value_t, declaration->local_count);
  for (int k = 0; k < declaration->parameters.count; k++) {
    const parameter_t *parameter = &declaration->parameters.items[k];
    const ast_expr_t *argument = referenced_argument(scheme.scheme, k);
    frame[k] = argument ? lower_value(lowering, scheme.frame, argument, parameter->kind)
                        : lower_value(lowering, frame, parameter->default_value, parameter->kind);
    if (frame[k].number.node) ir_label(frame[k].number, parameter->name.text, false);
  }
  return frame;
}

static value_t lower_action(lowering_t *lowering, const value_t *frame, const action_t *action) {
  lowering->statement = action->syntax->target->span;
  lowering->terms = 0;
  ir_t number = ir_moved(lower_number(lowering, frame, action->syntax->value), -action->cells);
  return (value_t){.number = number, .terms = lowering->terms};
}

value_t lower_scheme(lowering_t *lowering, value_t scheme) {
  value_t *frame = bind_parameters(lowering, scheme);
  value_t next = {0};
  FOR_EACH (action, referenced_declaration(scheme.scheme)->scheme.actions) {
    value_t value = lower_action(lowering, frame, action);
    if (action->kind == ACTION_UPDATE) {
      next = value;
      continue;
    }
    ir_label(value.number, action->name, action->home == HOME_FACES);
    frame[action->slot] = value;
  }
  return next;
}
