/* An equation's flow in; out, the demands that its source makes of it: the flow starts at u, and
 * its rate is the source wherever it has got to. */
#include "compiler/lower/demands.h"

#include "compiler/ir/derive.h"

#include <math.h>

static ir_t source_at(trial_t *trial, ir_t state, ir_t t) {
  lowering_t *lowering = trial->lowering;
  return equation_term(lowering, TERM_SOURCE, state, (surroundings_t){.x = trial->x, .t = t},
                       lowering->equation->equation.flow->span);
}

static ir_t flow_over(trial_t *trial, ir_t step) {
  const ast_expr_t *syntax = trial->lowering->equation->equation.flow;
  surroundings_t here = {.x = trial->x, .t = trial->t, .dt = step};
  return as_state(trial->lowering,
                  equation_line(trial->lowering, syntax, trial->state, here, syntax->span),
                  syntax->span);
}

trusted_line_t flow_line(trial_t *trial) {
  lowering_t *lowering = trial->lowering;
  const equation_t *equation = &lowering->equation->equation;
  trusted_line_t line = {TRUSTED_FLOW, .syntax = equation->flow};
  ir_t start = flow_over(trial, lowering_zero(lowering)),
       first_rates = source_at(trial, trial->state, trial->t);
  for (int k = 0; k < trial->count; k++) {
    const char *name = equation->members.items[k].name.text;
    ir_t u = ir_part(trial->state, OP_VECTOR, k), step = ir_part(trial->steps, OP_VECTOR, k),
         flow = flow_over(trial, step), first_rate = ir_part(first_rates, OP_VECTOR, k);
    ir_t rate = ir_derive(ir_part(flow, OP_VECTOR, k), step),
         source = ir_part(source_at(trial, flow, ir_add(trial->t, step)), OP_VECTOR, k);
    LIST_PUSH(lowering->arena, line.demands,
              (demand_t){ir_part(start, OP_VECTOR, k), u, ir_abs(u),
                         arena_printf(lowering->arena, "this flow changes %s in no time", name)});
    LIST_PUSH(
        lowering->arena, line.demands,
        (demand_t){rate, source, ir_add(ir_abs(source), ir_abs(first_rate)),
                   arena_printf(lowering->arena,
                                "this flow does not change %s at the rate of the source", name)});
    trial->time_scales[k] = ir_tape(ir_abs(ir_div(u, first_rate)));
  }
  trial->source_reads_time = line_reads(&line, trial->t);
  return line;
}

/* Each is a time in which its unknown changes, but does not yet settle. */
void choose_flow_steps(trial_t *trial, double duration) {
  for (int k = 0; k < trial->count; k++) {
    double scale = ir_run(trial->time_scales[k], &trial->inputs);
    double longest = duration > 0 ? duration : trial->source_reads_time || isinf(scale) ? 1 : scale;
    trial->values.steps[k] = 0.1 * (scale > 0 ? fmin(scale, longest) : duration > 0 ? duration : 1);
  }
}
