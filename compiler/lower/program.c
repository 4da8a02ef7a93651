/* A scheme and an equation in, a program out: the step, and the stages that choose its length. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"

#include <math.h>

static void add_measure(lowering_t *lowering, stage_kind_t kind, ir_t value) {
  ir_field_t *measure = program_field(lowering->program, FIELD_SCRATCH, 0);
  add_stage(lowering, stage_of(kind, PHASE_MEASURE, measure, value));
}

/* A step can see for itself what a steady source does, but not a source that has yet to act. */
static void add_forecast(lowering_t *lowering, const waves_t *waves) {
  surroundings_t here = lowering->here;
  ir_t now = equation_term(lowering, TERM_SOURCE, here.u, here.x, here.t);
  if (waves_are_linear(waves) || !ir_depends(now, ON_TIME)) return;
  ir_t later = equation_term(lowering, TERM_SOURCE, here.u, here.x, ir_add(here.t, here.dt));
  ir_t pushed = ir_add(here.u, ir_mul(here.dt, ir_sub(later, now)));
  add_measure(lowering, STAGE_FORECAST, waves_speed(waves, here.u, pushed));
}

static void add_measures(lowering_t *lowering) {
  const equation_t *equation = &lowering->equation->equation;
  surroundings_t here = lowering->here;
  if (equation->terms[TERM_FLUX]) {
    const waves_t *waves = equation_waves(lowering);
    ir_t neighbour = waves_are_monotone(waves) ? here.u : ir_moved(here.u, 1);
    add_measure(lowering, STAGE_SPEED, waves_speed(waves, here.u, neighbour));
    add_forecast(lowering, waves);
  }
  if (equation->terms[TERM_DIFFUSIVITY])
    add_measure(lowering, STAGE_DIFFUSIVITY,
                ir_abs(equation_term(lowering, TERM_DIFFUSIVITY, here.u, here.x, here.t)));
}

static program_t *program_create(lowering_t *lowering, lower_request_t request) {
  const declaration_t *equation = request.equation;
  program_t *program = ARENA_NEW(lowering->arena, program_t, 1);
  *program = (program_t){.graph = lowering->graph,
                         .scheme_text = span_text(lowering->arena, request.scheme->span),
                         .equation_name = declaration_name(equation),
                         .unknown_name = equation->equation.unknown.text};
  LIST_PUSH(lowering->arena, program->sources, equation->syntax->span);
  FOR_EACH (name, request.symbolic) LIST_PUSH(lowering->arena, program->symbolic_values, 0);
  const double *defaults =
      request.defaults ? request.defaults : lower_params(lowering->log, equation, NULL, NULL);
  for (int k = 0; k < equation->parameters.count; k++)
    LIST_PUSH(lowering->arena, program->params,
              (program_param_t){equation->parameters.items[k].name.text, defaults[k]});
  return program;
}

static void add_fields(lowering_t *lowering, const scheme_t *scheme) {
  program_t *program = lowering->program;
  ir_t t = ir_leaf(lowering->graph, OP_TIME), dt = ir_leaf(lowering->graph, OP_DT);
  for (int slot = 0; slot < scheme->lasting.count; slot++) {
    const char *name = scheme->lasting.items[slot].name.text;
    program_add_field(program, name, FIELD_STATE)->slot = slot;
    program_add_field(program, arena_printf(lowering->arena, "%s_next", name), FIELD_NEXT)->slot =
        slot;
  }
  program_field(program, FIELD_STATE, 0)->time = t;
  program_field(program, FIELD_NEXT, 0)->time = ir_add(t, dt);
  program_add_field(program, "u_previous", FIELD_PREVIOUS);
  program_add_field(program, "gap", FIELD_SPACING);
  program_add_field(program, "measure", FIELD_SCRATCH);
  lowering->here = (surroundings_t){.u = program_field(program, FIELD_STATE, 0)->read,
                                    .x = program_add_field(program, "x", FIELD_POSITION)->read,
                                    .t = t,
                                    .dt = dt,
                                    .dx = ir_leaf(lowering->graph, OP_DX),
                                    .in_scheme = true};
}

static void add_next_level(lowering_t *lowering, int slot, ir_t value) {
  add_stage(lowering, stage_of(STAGE_UPDATE, lowering->phase,
                               program_field(lowering->program, FIELD_NEXT, slot), value));
}

/* A carried field holds the terms that went into it, even if u meets them only a step later. */
static void add_phases(lowering_t *lowering, lower_request_t request) {
  value_t top = {.scheme = request.scheme};
  const scheme_t *scheme = &referenced_declaration(request.scheme)->scheme;
  int errors = lowering->log->errors;
  const value_t *frame = lower_scheme(lowering, top);
  unsigned terms = 0;
  for (int slot = 0; slot < scheme->lasting.count; slot++) {
    value_t next = frame[scheme->lasting.items[slot].next_slot];
    add_next_level(lowering, slot, next.number);
    terms |= next.terms;
  }
  lowering->program->terms = terms;
  if (lowering->log->errors == errors)
    verify_terms(lowering, request.scheme, request.values, terms);
  if (scheme->starter && lowering->log->errors == errors) {
    lowering->phase = PHASE_FIRST_STEP;
    value_t first = lower_plain_step(
        lowering, lower_value(lowering, frame, scheme->starter, KIND_SCHEME), "take a first step");
    add_next_level(lowering, 0, first.number);
    if (lowering->log->errors == errors)
      verify_terms(lowering, scheme->starter, request.values, first.terms);
  }
  if (scheme->lasting.count > 1) {
    lowering->phase = PHASE_SETUP;
    frame = lower_scheme(lowering, top);
    for (int slot = 1; slot < scheme->lasting.count; slot++)
      add_next_level(lowering, slot, frame[scheme->lasting.items[slot].slot].number);
  }
}

/* A scheme that uses dx anywhere runs only on equal cells, where every gap is dx. */
static void settle_spacing(program_t *program) {
  if (!program_depends(program, ON_GRID)) {
    program->equal_cells = (span_t){0};
    return;
  }
  if (!program->equal_cells.source) program->equal_cells = program->sources.items[1];
  ir_t gap = program_field(program, FIELD_SPACING, 0)->read;
  FOR_EACH (stage, program->stages)
    stage->values = ir_substitute_all(stage->values, gap, ir_leaf(program->graph, OP_DX));
}

static lowering_t begin(diagnostics_t *log, const lower_request_t *request) {
  lowering_t lowering = lowering_create(log, request->equation);
  lowering.request = request;
  lowering.program = program_create(&lowering, *request);
  add_fields(&lowering, &referenced_declaration(request->scheme)->scheme);
  return lowering;
}

/* NaN if it is not a constant. */
static double bound_of(lowering_t *lowering, const ast_expr_t *bound) {
  ir_t value = lower_number(
      lowering, bind_parameters(lowering, (value_t){.scheme = lowering->request->scheme}), bound);
  return value.node->depends ? NAN : ir_evaluate(value, &(ir_inputs_t){0});
}

double lower_claim_bound(diagnostics_t *log, const ast_expr_t *scheme,
                         const declaration_t *equation, const ast_expr_t *bound) {
  lower_request_t request = {scheme, .equation = equation};
  lowering_t lowering = begin(log, &request);
  return bound_of(&lowering, bound);
}

/* The Courant number 1, or less if the scheme's author claims no more. */
static double courant_limit(lowering_t *lowering) {
  double limit = 1;
  FOR_EACH (claim, referenced_declaration(lowering->request->scheme)->scheme.claims) {
    double bound =
        claim->diffusive || !claim->upper.value ? NAN : bound_of(lowering, claim->upper.value);
    if (bound > 0) limit = fmin(limit, bound);
  }
  return limit;
}

program_t *lower_program(diagnostics_t *log, lower_request_t request) {
  int errors = log->errors;
  lowering_t lowering = begin(log, &request);
  program_t *program = lowering.program;
  add_phases(&lowering, request);
  settle_spacing(program);
  lowering.statement = (span_t){0};
  add_measures(&lowering);
  program->has_source = request.equation->equation.terms[TERM_SOURCE] != NULL;
  program->courant_limit = courant_limit(&lowering);
  return log->errors == errors ? program : NULL;
}
