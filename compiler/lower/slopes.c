#include "compiler/lower/slopes.h"

/* Mark k is erfc(FIRST_MARK + k), which is 0 as a double and which no constructor folds. */
enum { FIRST_MARK = 1000003 };

struct slope_marks {
  slopes_t slopes;
  bool *is_read; /* by the scheme itself, for each param of the equation */
};

static struct slope_marks *marks_of(const lowering_t *lowering) {
  return lowering->request ? lowering->request->slope_marks : NULL;
}

/* What is added to the derivative: 0, unless marks are wanted. */
static ir_t mark_for(lowering_t *lowering, slope_t slope) {
  struct slope_marks *marks = marks_of(lowering);
  bool is_by_place =
      ir_depends(slope.at, ON_POSITION | ON_TIME) && !ir_depends(slope.at, ON_FIELDS);
  /* A source that a scheme leaves out is lowered too, without a place, to see that it vanishes. */
  if (lowering->program && !ir_is(slope.body, OP_CONSTANT) &&
      (is_by_place || needs_place(lowering, slope.at)))
    lowering->program->takes_slopes = true;
  if (!marks || !is_by_place) return lowering_zero(lowering);
  slope.mark = ir_unary(OP_ERFC, ir_integer(slope.at, FIRST_MARK + marks->slopes.count));
  LIST_PUSH(lowering->arena, marks->slopes, slope);
  return slope.mark;
}

ir_t take_slope(lowering_t *lowering, const ast_expr_t *name, int primes, ir_t body, ir_t variable,
                ir_t at) {
  ir_t marks = lowering_zero(lowering);
  for (int k = 0; k < primes; k++) {
    marks = ir_add(marks, mark_for(lowering, (slope_t){name, k, body, variable, .at = at}));
    body = derivative_of(body, variable, 1);
  }
  ir_t slope = ir_substitute(body, variable, at);
  return ir_equals(marks, 0) ? slope : ir_add(slope, marks);
}

ir_t drop_slope(lowering_t *lowering, const ast_expr_t *name, ir_t body, ir_t variable, ir_t at) {
  return mark_for(lowering, (slope_t){name, 0, body, variable, at, .is_dropped = true});
}

void note_field_read(lowering_t *lowering, int param) {
  if (marks_of(lowering) && lowering->here.in_scheme) marks_of(lowering)->is_read[param] = true;
}

/* A param that is zero in this run may switch a derivative off. */
static void keep_reached(arena_t *arena, const instance_t *instance,
                         const struct slope_marks *marks, ir_list_t values, slopes_t *used) {
  if (values.count == 0) return;
  ir_graph_t *graph = values.items[0].node->graph;
  for (int k = 0; k < instance->equation->parameters.count; k++)
    if (instance->params[k] == 0)
      values = ir_substitute_all(
          values, ir_param(graph, k, instance->equation->parameters.items[k].name.text),
          ir_fraction(graph, 0, 1));
  FOR_EACH (slope, marks->slopes) {
    if (slope->is_dropped && marks->is_read[slope->name->meaning->slot]) continue;
    ir_finder_t finder = ir_finder(ir_operand(slope->mark, 0));
    bool is_reached = false;
    FOR_EACH (value, values) is_reached = is_reached || ir_holds(&finder, *value);
    if (is_reached) LIST_PUSH(arena, *used, *slope);
  }
}

bool find_used_slopes(arena_t *arena, const instance_t *instance, const ast_expr_t *scheme,
                      slopes_t *used) {
  diagnostics_t *unseen = diagnostics_create(arena);
  struct slope_marks marks = {.is_read =
                                  ARENA_NEW(arena, bool, instance->equation->parameters.count)};
  lower_request_t request = {scheme,
                             instance->equation,
                             instance->problem->problem.equation,
                             instance->dimensions,
                             .values = instance->params,
                             .axes = instance->axes,
                             .slope_marks = &marks};
  const program_t *program = lower_program(unseen, request);
  if (!program) return false;
  ir_list_t values = {0};
  FOR_EACH (stage, program->stages)
    FOR_EACH (value, stage->values)
      if (stage->phase != PHASE_MEASURE) LIST_PUSH(arena, values, *value);
  keep_reached(arena, instance, &marks, values, used);
  if (program->terms & (1U << TERM_SOURCE)) return true;

  lowering_t lowering = lowering_for(unseen, instance);
  lowering.request = &request;
  marks.slopes = (slopes_t){0};
  surroundings_t anywhere = {.x = profile_place(&lowering), .t = ir_leaf(lowering.graph, OP_TIME)};
  ir_t source =
      equation_term(&lowering, TERM_SOURCE, profile_state(&lowering), anywhere, (span_t){0});
  keep_reached(arena, instance, &marks, ir_parts(source, OP_VECTOR), used);
  return true;
}
