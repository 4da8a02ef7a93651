/* A scheme and an equation in, a program out: the step, and the stages that choose its length. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"

#include <math.h>

static void add_measure(lowering_t *lowering, stage_kind_t kind, const char *name, ir_t value) {
  program_t *program = lowering->program;
  const ir_field_t *measure = program_field(program, FIELD_MEASURE);
  if (!measure) measure = program_add_field(program, "measure", FIELD_MEASURE);
  program_add_stage(program, kind, name, measure, value);
}

/* A step can see for itself what a steady source does, but not a source that has yet to act. */
static void add_forecast(lowering_t *lowering, const waves_t *waves) {
  surroundings_t here = lowering->here;
  ir_t now = equation_term(lowering, TERM_SOURCE, here.u, here.x, here.t);
  if (waves_are_linear(waves) || !ir_depends(now, ON_TIME)) return;
  ir_t later = equation_term(lowering, TERM_SOURCE, here.u, here.x, ir_add(here.t, here.dt));
  ir_t pushed = ir_add(here.u, ir_mul(here.dt, ir_sub(later, now)));
  add_measure(lowering, STAGE_FORECAST, "forecast", waves_speed(waves, here.u, pushed));
}

static void add_measures(lowering_t *lowering) {
  const equation_t *equation = &lowering->equation->equation;
  surroundings_t here = lowering->here;
  if (equation->terms[TERM_FLUX]) {
    const waves_t *waves = equation_waves(lowering);
    ir_t neighbour = waves_are_monotone(waves) ? here.u : ir_moved(here.u, 1);
    add_measure(lowering, STAGE_SPEED, "wave_speed", waves_speed(waves, here.u, neighbour));
    add_forecast(lowering, waves);
  }
  if (equation->terms[TERM_DIFFUSIVITY])
    add_measure(lowering, STAGE_DIFFUSIVITY, "diffusivity",
                ir_abs(equation_term(lowering, TERM_DIFFUSIVITY, here.u, here.x, here.t)));
}

/* The Courant number 1, or less if the scheme's author claims no more. */
static double courant_limit(lowering_t *lowering, value_t scheme) {
  const declaration_t *declaration = referenced_declaration(scheme.scheme);
  double limit = 1;
  FOR_EACH (claim, declaration->scheme.claims) {
    if (claim->diffusive || !claim->upper.value) continue;
    ir_t bound = lower_number(lowering, bind_parameters(lowering, scheme), claim->upper.value);
    double value = bound.node->depends ? 1 : ir_evaluate(bound, &(ir_inputs_t){0});
    if (value > 0) limit = fmin(limit, value);
  }
  return limit;
}

static program_t *program_create(lowering_t *lowering, lower_request_t request) {
  const declaration_t *equation = request.equation;
  program_t *program = ARENA_NEW(lowering->arena, program_t, 1);
  *program = (program_t){.graph = lowering->graph,
                         .scheme_text = span_text(lowering->arena, request.scheme->span),
                         .scheme_source = referenced_declaration(request.scheme)->syntax->span,
                         .equation_source = equation->syntax->span,
                         .equation_name = declaration_name(equation),
                         .unknown_name = equation->equation.unknown.text};
  const double *defaults =
      request.defaults ? request.defaults : lower_params(lowering->log, equation, NULL, NULL);
  for (int k = 0; k < equation->parameters.count; k++)
    LIST_PUSH(lowering->arena, program->params,
              (program_param_t){equation->parameters.items[k].name.text, defaults[k]});
  return program;
}

program_t *lower_program(diagnostics_t *log, lower_request_t request) {
  int errors = log->errors;
  lowering_t lowering = lowering_create(log, request.equation);
  program_t *program = lowering.program = program_create(&lowering, request);
  const ir_field_t *state = program_add_field(program, "u", FIELD_STATE);
  const ir_field_t *next = program_add_field(program, "u_next", FIELD_NEXT);
  const ir_field_t *position = program_add_field(program, "x", FIELD_POSITION);
  lowering.here = (surroundings_t){.u = state->read,
                                   .x = position->read,
                                   .t = ir_leaf(lowering.graph, OP_TIME),
                                   .dt = ir_leaf(lowering.graph, OP_DT),
                                   .dx = ir_leaf(lowering.graph, OP_DX),
                                   .in_scheme = true};

  value_t scheme = {.scheme = request.scheme};
  value_t result = lower_scheme(&lowering, scheme);
  program_add_stage(program, STAGE_UPDATE, "update", next, result.number);
  lowering.statement = (span_t){0};
  if (log->errors == errors) verify_terms(&lowering, request, result.terms);
  add_measures(&lowering);
  program->has_source = request.equation->equation.terms[TERM_SOURCE] != NULL;
  program->courant_limit = courant_limit(&lowering, scheme);
  return log->errors == errors ? program : NULL;
}
