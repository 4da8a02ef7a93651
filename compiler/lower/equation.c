/* A checked equation in; out, its terms as IR and its params as numbers. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"

#include <math.h>

ir_t equation_term(lowering_t *lowering, term_t term, ir_t v, ir_t x, ir_t t) {
  const ast_expr_t *definition = lowering->equation->equation.terms[term];
  if (!definition) return lowering_zero(lowering);
  surroundings_t here =
      term == TERM_SOURCE ? (surroundings_t){.x = x, .t = t} : (surroundings_t){0};
  return lower_in(lowering, here, &(value_t){.number = v}, definition);
}

void meet_term(lowering_t *lowering, term_t term, span_t where) {
  lowering->terms |= 1U << term;
  if (!lowering->term_uses[term].source) lowering->term_uses[term] = where;
}

const waves_t *equation_waves(lowering_t *lowering) {
  waves_t *waves = &lowering->waves;
  if (waves->flux.node) return waves;
  const equation_t *equation = &lowering->equation->equation;
  ir_t v = lowering_variable(lowering);
  *waves = waves_create(equation_term(lowering, TERM_FLUX, v, (ir_t){0}, (ir_t){0}), v);
  if (waves->knows_sonic || !equation->sonic) return waves;
  waves->knows_sonic = true;
  FOR_EACH (syntax, equation->sonic_points) {
    ir_t point = lower_in(lowering, (surroundings_t){0}, NULL, *syntax);
    LIST_PUSH(lowering->arena, waves->sonic, point);
  }
  return waves;
}

const waves_t *equation_sonic_waves(lowering_t *lowering, const ast_expr_t *needed_by) {
  const waves_t *waves = equation_waves(lowering);
  lowering->program->uses_sonic_list = !waves_are_monotone(waves);
  if (waves->knows_sonic) return waves;
  report_error(lowering->log, lowering->equation->equation.terms[TERM_FLUX]->span,
               "'%s' needs the sonic points of this flux, whose derivative is not linear",
               needed_by->name.text);
  report_note(lowering->log, needed_by->span, "it is used here");
  report_help(lowering->log, "list the zeros of flux' in the equation, as in 'sonic = 0, 1', or "
                             "write 'sonic = none'");
  return NULL;
}

ir_t equation_flow(lowering_t *lowering, const ast_expr_t *needed_by, const ir_t *v_x_t_h) {
  const equation_t *equation = &lowering->equation->equation;
  surroundings_t here = {.x = v_x_t_h[1], .t = v_x_t_h[2], .dt = v_x_t_h[3]};
  if (lowering->program) lowering->program->uses_flow = equation->flow != NULL;
  if (equation->flow)
    return lower_in(lowering, here, &(value_t){.number = v_x_t_h[0]}, equation->flow);
  if (equation->terms[TERM_SOURCE]) {
    report_error(lowering->log, needed_by->span,
                 "equation '%s' does not give the flow of its source",
                 declaration_name(lowering->equation));
    report_help(lowering->log,
                "add 'flow = ...' to it, the solution of u' = source after dt; or test 'has_flow'");
  }
  return v_x_t_h[0];
}

ir_t equation_mesh_number(lowering_t *lowering, builtin_t nu_or_r) {
  const surroundings_t *here = &lowering->here;
  if (nu_or_r == BUILTIN_R) {
    ir_t diffusivity = equation_term(lowering, TERM_DIFFUSIVITY, here->u, here->x, here->t);
    return ir_div(ir_mul(diffusivity, here->dt), ir_square(here->dx));
  }
  const waves_t *waves = equation_waves(lowering);
  ir_t speed = waves_are_linear(waves) ? waves->slope : ir_leaf(lowering->graph, OP_TOP_SPEED);
  return ir_div(ir_mul(speed, here->dt), here->dx);
}

double lower_constant(diagnostics_t *log, const ast_expr_t *constant, const declaration_t *equation,
                      const double *params) {
  int errors = log->errors;
  lowering_t lowering = lowering_create(log, equation);
  ir_t value = lower_number(&lowering, NULL, constant);
  return log->errors > errors ? NAN : ir_evaluate(value, &(ir_inputs_t){.params = params});
}

double *lower_params(diagnostics_t *log, const declaration_t *equation, const ast_expr_t *reference,
                     const double *given) {
  double *values = ARENA_NEW(log->arena, double, equation->parameters.count);
  bool all_known = true;
  for (int k = 0; k < equation->parameters.count; k++) {
    const parameter_t *param = &equation->parameters.items[k];
    const ast_expr_t *syntax = reference ? referenced_argument(reference, k) : NULL;
    if (!syntax) syntax = param->default_value;
    values[k] = given ? given[k] : NAN;
    if (!isnan(values[k])) continue;
    if (syntax) values[k] = lower_constant(log, syntax, equation, values);
    if (syntax && all_known && !isfinite(values[k]))
      report_error(log, syntax->span, "the value of '%s' is not a finite number", param->name.text);
    all_known = all_known && isfinite(values[k]);
  }
  return values;
}
