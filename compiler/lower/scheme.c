/* A checked scheme and its arguments in; out, the IR of each of its locals. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"

#include <string.h>

static ir_t as_symbol_if_asked(lowering_t *lowering, value_t scheme, const parameter_t *parameter,
                               ir_t value) {
  const lower_request_t *request = lowering->request;
  for (int k = 0; scheme.scheme == request->scheme && k < request->symbolic.count; k++) {
    if (strcmp(request->symbolic.items[k], parameter->name.text) != 0) continue;
    if (value.node->depends != 0) {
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

static ir_t carried_field(lowering_t *lowering, const scheme_t *scheme, const action_t *action) {
  int slot = 1;
  while (scheme->lasting.items[slot].slot != action->slot) slot++;
  return program_field(lowering->program, FIELD_STATE, slot)->read;
}

static void lower_action(lowering_t *lowering, const scheme_t *scheme, value_t *frame,
                         const action_t *action) {
  lowering->statement = action->syntax->span;
  lowering->here.name = action->name;
  lowering->terms = 0;
  if (action->kind == ACTION_SOLVE) {
    lower_solve(lowering, frame, action);
  } else if (action->kind == ACTION_CARRY && lowering->phase != PHASE_SETUP) {
    frame[action->slot] = (value_t){.number = carried_field(lowering, scheme, action)};
  } else {
    ir_t number = ir_moved(lower_number(lowering, frame, action->syntax->value), -action->cells);
    if (action->kind == ACTION_LET) ir_label(number, action->name, action->home == HOME_FACES);
    frame[action->slot] = (value_t){.number = number, .terms = lowering->terms};
  }
}

const value_t *lower_scheme(lowering_t *lowering, value_t scheme) {
  const declaration_t *declaration = referenced_declaration(scheme.scheme);
  value_t *frame = bind_parameters(lowering, scheme);
  note_source(lowering, declaration);
  FOR_EACH (action, declaration->scheme.actions)
    lower_action(lowering, &declaration->scheme, frame, action);
  return frame;
}
