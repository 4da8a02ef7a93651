/* A checked scheme and its arguments in; out, the IR of each of its locals. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"

#include <string.h>

static ir_t as_symbol_if_asked(lowering_t *lowering, value_t scheme, const parameter_t *parameter,
                               ir_t value) {
  const lower_request_t *request = lowering->request;
  for (int k = 0; scheme.scheme == request->scheme && k < request->symbolic.count; k++) {
    if (strcmp(request->symbolic.items[k], parameter->name.text) != 0) continue;
    if (value.node->depends != 0 || ir_is_list(value)) {
      report_error(lowering->log, scheme.scheme->span,
                   "'%s' is to stay a symbol, so its value must be a plain number",
                   parameter->name.text);
      return value;
    }
    lowering->program->symbolic_values.items[k] = ir_evaluate(value, &(ir_inputs_t){0});
    return ir_param(lowering->graph, lowering->equation->parameters.count + k,
                    parameter->name.text);
  }
  return value;
}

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
    if (frame[k].number.node)
      frame[k].number = ir_label(as_symbol_if_asked(lowering, scheme, parameter, frame[k].number),
                                 parameter->name.text, false);
  }
  return frame;
}

static void note_source(lowering_t *lowering, const declaration_t *declaration) {
  program_t *program = lowering->program;
  span_t span = declaration->syntax->span;
  FOR_EACH (known, program->sources)
    if (known->source == span.source && known->begin == span.begin) return;
  LIST_PUSH(lowering->arena, program->sources, span);
}

/* It has the shape of its first value, which only in a system must be lowered to be known. */
static ir_t carried_field(lowering_t *lowering, const scheme_t *scheme, const value_t *frame,
                          const action_t *action) {
  int index = 0;
  while (scheme->lasting.items[index + 1].slot != action->slot) index++;
  if (index < lowering->carried.count) return lowering->carried.items[index];
  ir_t shape = lowering->program->unknown_names.count > 1
                   ? lower_number(lowering, frame, action->syntax->value)
                   : lowering->here.u;
  if (ir_is_list(shape)) shape = as_state(lowering, shape, action->syntax->value->span);
  LIST_PUSH(lowering->arena, lowering->carried,
            add_fields(lowering, action->name, FIELD_STATE, shape, (ir_t){0}));
  return lowering->carried.items[index];
}

static void lower_action(lowering_t *lowering, const scheme_t *scheme, value_t *frame,
                         const action_t *action) {
  lowering->statement = action->syntax->span;
  lowering->here.name = action->name;
  lowering->terms = 0;
  if (action->kind == ACTION_SOLVE) {
    lower_solve(lowering, frame, action);
  } else if (action->kind == ACTION_CARRY && lowering->phase != PHASE_SETUP) {
    frame[action->slot] = (value_t){.number = carried_field(lowering, scheme, frame, action)};
  } else {
    shift_t back =
        shift_difference(shift_by(0), shift_of(lowering, action->cells, action->syntax->span));
    ir_t number = ir_shifted(lower_number(lowering, frame, action->syntax->value), back);
    if (action->slot == scheme->lasting.items[0].next_slot)
      number = as_state(lowering, number, action->syntax->value->span);
    if (action->kind == ACTION_LET)
      ir_label(number, action->name, lowering->dimensions == 1 && is_on_faces(action->centring));
    frame[action->slot] = (value_t){.number = number, .terms = lowering->terms};
  }
}

const value_t *lower_scheme(lowering_t *lowering, value_t scheme) {
  const declaration_t *declaration = referenced_declaration(scheme.scheme);
  int indices = declaration->scheme.indices,
      dimensions = lowering->here.in_sweep ? 1 : lowering->dimensions;
  value_t *frame = bind_parameters(lowering, scheme);
  note_source(lowering, declaration);
  lowering->here.indices = MAX(1, indices);
  lowering->program->on_averages |= declaration->scheme.on_averages;
  if (indices > 1 && indices != dimensions) {
    report_error(lowering->log, scheme.scheme->span, "'%s' is for %d dimensions, but %s has %d",
                 declaration_name(declaration), indices,
                 lowering->here.in_sweep ? "a step along an axis" : "the grid", dimensions);
    lowering->too_large = true; /* nothing more can be made of it */
  }
  FOR_EACH (action, declaration->scheme.actions)
    lower_action(lowering, &declaration->scheme, frame, action);
  return frame;
}
