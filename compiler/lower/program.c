/* A scheme and an equation in, a program out: the step, and the stages that choose its length. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"
#include "compiler/lower/boundary_stages.h"

#include <math.h>

static program_t *program_create(lowering_t *lowering, lower_request_t request) {
  const declaration_t *equation = request.equation;
  program_t *program = ARENA_NEW(lowering->arena, program_t, 1);
  *program = (program_t){.graph = lowering->graph,
                         .scheme_text = span_text(lowering->arena, request.scheme->span),
                         .equation_name = declaration_name(equation),
                         .dimensions = lowering->dimensions};
  for (int k = 0; k < equation->equation.unknown_count; k++)
    LIST_PUSH(lowering->arena, program->unknown_names,
              equation->equation.members.items[k].name.text);
  LIST_PUSH(lowering->arena, program->sources, equation->syntax->span);
  FOR_EACH (name, request.symbolic) LIST_PUSH(lowering->arena, program->symbolic_values, 0);
  const double *defaults =
      request.defaults ? request.defaults : lower_params(lowering->log, equation, NULL, NULL);
  for (int k = 0; k < equation->parameters.count; k++)
    LIST_PUSH(lowering->arena, program->params,
              (program_param_t){equation->parameters.items[k].name.text, defaults[k],
                                equation->parameters.items[k].varies,
                                request.fixed && request.fixed[k]});
  return program;
}

static void add_grid_fields(lowering_t *lowering) {
  program_t *program = lowering->program;
  ir_t t = ir_leaf(lowering->graph, OP_TIME), dt = ir_leaf(lowering->graph, OP_DT),
       shape = variable_state(lowering);
  ir_t u = add_fields(lowering, "u", FIELD_STATE, shape, t);
  lowering->next = add_fields(lowering, "u_next", FIELD_NEXT, shape, ir_add(t, dt));
  add_fields(lowering, "u_previous", FIELD_PREVIOUS, shape, (ir_t){0});
  program_add_field(program, "gap", FIELD_SPACING);
  program_add_field(program, "measure", FIELD_SCRATCH);
  ir_list_t place = {0};
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    ir_field_t *coordinate = program_add_field(program, axis_name(axis), FIELD_POSITION);
    coordinate->slot = axis;
    LIST_PUSH(lowering->arena, place, coordinate->read);
  }
  lowering->here = (surroundings_t){.u = u,
                                    .x = ir_list(OP_VECTOR, place),
                                    .t = t,
                                    .dt = dt,
                                    .dx = ir_leaf(lowering->graph, OP_DX),
                                    .axis = lowering->dimensions > 1 ? NO_AXIS : 0,
                                    .indices = 1,
                                    .in_scheme = true};
}

static void update_carried(lowering_t *lowering, const lasting_t *field, ir_t reads, ir_t value) {
  if (ir_is_list(reads))
    value = as_state(lowering, value, field->updated_at);
  else if (ir_is_list(value))
    report_error(lowering->log, field->updated_at,
                 "'%s' is carried as one number a cell, not as a vector", field->name.text);
  add_update(lowering, reads, value);
}

/* One whose next level is the unknown of a solve keeps that unknown's boundary rules. */
static void inherit_rules(lowering_t *lowering, ir_t state, ir_t next, ir_t value) {
  field_list_t states = fields_of(state), nexts = fields_of(next);
  const ir_field_t *u_next = fields_of(lowering->next).items[0];
  for (int k = 0; k < nexts.count; k++) {
    const ir_field_t *given = as_field(ir_part(value, OP_VECTOR, k));
    if (!given || given->unknown != k || !ir_same(given->time, u_next->time)) return;
  }
  for (int k = 0; k < nexts.count; k++) {
    states.items[k]->time = ir_leaf(lowering->graph, OP_TIME);
    nexts.items[k]->time = u_next->time;
    states.items[k]->is_gradient = nexts.items[k]->is_gradient =
        as_field(ir_part(value, OP_VECTOR, k))->is_gradient;
  }
}

/* A carried field holds the terms that went into it, even if u meets them only a step later. */
static void add_phases(lowering_t *lowering, lower_request_t request) {
  value_t top = {.scheme = request.scheme};
  const scheme_t *scheme = &referenced_declaration(request.scheme)->scheme;
  int errors = lowering->log->errors;
  const value_t *frame = lower_scheme(lowering, top);
  unsigned terms = frame[scheme->lasting.items[0].next_slot].terms;
  add_update(lowering, lowering->next, frame[scheme->lasting.items[0].next_slot].number);
  ir_list_t next_levels = {0};
  for (int k = 0; k < lowering->carried.count; k++) {
    const lasting_t *field = &scheme->lasting.items[k + 1];
    ir_t reads = add_fields(lowering, arena_printf(lowering->arena, "%s_next", field->name.text),
                            FIELD_NEXT, lowering->carried.items[k], (ir_t){0});
    LIST_PUSH(lowering->arena, next_levels, reads);
    inherit_rules(lowering, lowering->carried.items[k], reads, frame[field->next_slot].number);
    update_carried(lowering, field, reads, frame[field->next_slot].number);
    terms |= frame[field->next_slot].terms;
  }
  lowering->program->terms = terms;
  if (lowering->log->errors == errors)
    verify_terms(lowering, request.scheme, request.values, terms);
  if (scheme->starter && lowering->log->errors == errors) {
    lowering->phase = PHASE_FIRST_STEP;
    lowering->program->host.facts.starter = scheme->starter->span;
    value_t first = lower_plain_step(
        lowering, lower_value(lowering, frame, scheme->starter, KIND_SCHEME), "take a first step");
    add_update(lowering, lowering->next, first.number);
    if (lowering->log->errors == errors)
      verify_terms(lowering, scheme->starter, request.values, first.terms);
  }
  if (scheme->lasting.count > 1) {
    lowering->phase = PHASE_SETUP;
    frame = lower_scheme(lowering, top);
    for (int k = 0; k < next_levels.count; k++)
      update_carried(lowering, &scheme->lasting.items[k + 1], next_levels.items[k],
                     frame[scheme->lasting.items[k + 1].slot].number);
  }
}

/* A scheme that uses dx anywhere runs only on equal cells, where every gap is dx. */
static void settle_spacing(program_t *program) {
  if (!program_depends(program, ON_GRID)) {
    program->equal_cells = (span_t){0};
    return;
  }
  if (!program->equal_cells.source) program->equal_cells = program_scheme_span(program);
  ir_t gap = program_field(program, FIELD_SPACING, 0)->read;
  FOR_EACH (stage, program->stages)
    stage->values = ir_substitute_all(stage->values, gap, ir_leaf(program->graph, OP_DX));
}

static lowering_t begin(diagnostics_t *log, const lower_request_t *request) {
  lowering_t lowering = lowering_create(log, request->equation);
  lowering.graph->in_floats = request->in_floats;
  lowering.axes = request->axes;
  lowering.request = request;
  lowering.reference = request->reference;
  lowering.dimensions = MAX(1, request->dimensions);
  lowering.program = program_create(&lowering, *request);
  lowering.program->target = request->target;
  lowering.program->host.features = request->features;
  add_grid_fields(&lowering);
  return lowering;
}

/* NaN if it is not a constant. */
static double bound_of(lowering_t *lowering, const ast_expr_t *bound) {
  ir_t value = lower_number(
      lowering, bind_parameters(lowering, (value_t){.scheme = lowering->request->scheme}), bound);
  return value.node->depends || ir_is_list(value) ? NAN : ir_evaluate(value, &(ir_inputs_t){0});
}

double lower_claim_bound(diagnostics_t *log, const ast_expr_t *scheme,
                         const declaration_t *equation, const ast_expr_t *bound) {
  lower_request_t request = {scheme, .equation = equation, .dimensions = 1};
  lowering_t lowering = begin(log, &request);
  return bound_of(&lowering, bound);
}

/* The Courant number 1, or less if the scheme's author claims no more. Claims for the equation
 * count only if there is no range for the linear one. */
static double courant_limit(lowering_t *lowering) {
  double general = INFINITY, particular = INFINITY;
  FOR_EACH (claim, referenced_declaration(lowering->request->scheme)->scheme.claims) {
    bool counts =
        (claim->kind == CLAIM_STABLE || claim->kind == CLAIM_TVD) && !claim->diffusive &&
        claim->upper.value &&
        (!claim->equation || referenced_declaration(claim->equation) == lowering->equation);
    double bound = counts ? bound_of(lowering, claim->upper.value) : NAN,
           *limit = claim->equation ? &particular : &general;
    if (bound > 0) *limit = fmin(*limit, bound);
  }
  return fmin(1, isfinite(general) ? general : particular);
}

program_t *lower_program(diagnostics_t *log, lower_request_t request) {
  int errors = log->errors;
  lowering_t lowering = begin(log, &request);
  program_t *program = lowering.program;
  add_arrays(&lowering);
  find_reflections(&lowering);
  add_phases(&lowering, request);
  lowering.statement = (span_t){0};
  program->courant_limit = courant_limit(&lowering);
  program->has_source = !term_vanishes(&lowering, TERM_SOURCE, 0, NULL);
  add_measures(&lowering);
  settle_spacing(program);
  if (log->errors == errors) read_arrays_at_points(&lowering);
  lowering.arrays = NULL; /* the trusted lines are tried on the fields as they are declared */
  add_boundary_stages(program);
  double *params = ARENA_NEW(log->arena, double, program->params.count);
  for (int k = 0; k < program->params.count; k++)
    params[k] = request.values ? request.values[k] : program->params.items[k].value;
  if (log->errors == errors && !request.mirror) verify_trusted_lines(&lowering, params);
  return log->errors == errors ? program : NULL;
}

int scheme_dimensions(const ast_expr_t *reference) {
  const declaration_t *declaration = referenced_declaration(reference);
  int most = declaration ? MAX(1, declaration->most_indices) : 1;
  FOR_EACH (argument, reference->args)
    if ((*argument)->kind == AST_NAME || (*argument)->kind == AST_CALL)
      most = MAX(most, scheme_dimensions(*argument));
  return most;
}
