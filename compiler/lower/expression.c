/* A checked expression in, IR out. */
#include "compiler/lower/lowering.h"

#include "compiler/support/limits.h"

lowering_t lowering_create(diagnostics_t *log, const declaration_t *equation) {
  return (lowering_t){
      .arena = log->arena, .log = log, .graph = ir_graph_create(log->arena), .equation = equation};
}

ir_t lowering_zero(lowering_t *lowering) { return ir_fraction(lowering->graph, 0, 1); }

ir_t lowering_variable(lowering_t *lowering) {
  return ir_field_create(lowering->graph, "v", FIELD_VARIABLE)->read;
}

/* The checker cannot know from where a function will be called. */
static ir_t report_out_of_place(lowering_t *lowering, const ast_expr_t *name) {
  report_error(lowering->log, name->span, "'%s' is not known where this function is used",
               name->name.text);
  report_help(lowering->log, "outside a scheme, give a function what it needs as arguments");
  return lowering_zero(lowering);
}

bool require_scheme(lowering_t *lowering, const ast_expr_t *name) {
  if (!lowering->here.in_scheme) report_out_of_place(lowering, name);
  return lowering->here.in_scheme;
}

static ir_t builtin_value(lowering_t *lowering, const ast_expr_t *name) {
  const surroundings_t *here = &lowering->here;
  builtin_t builtin = name->meaning->builtin;
  ir_t value;
  switch (builtin) {
  case BUILTIN_PI: return ir_leaf(lowering->graph, OP_PI);
  case BUILTIN_NU:
  case BUILTIN_R: return equation_mesh_number(lowering, builtin);
  case BUILTIN_DIFFUSIVITY:
    if (!require_scheme(lowering, name)) return lowering_zero(lowering);
    meet_term(lowering, TERM_DIFFUSIVITY, name->span);
    return equation_term(lowering, TERM_DIFFUSIVITY, here->u, here->x, here->t);
  case BUILTIN_HAS_FLOW: {
    const equation_t *equation =
        require_scheme(lowering, name) ? &lowering->equation->equation : NULL;
    return ir_fraction(lowering->graph,
                       equation && (equation->flow || !equation->terms[TERM_SOURCE]), 1);
  }
  case BUILTIN_N: return ir_leaf(lowering->graph, OP_STEP);
  case BUILTIN_U: value = here->u; break;
  case BUILTIN_X: value = here->x; break;
  case BUILTIN_T: value = here->t; break;
  case BUILTIN_DT: value = here->dt; break;
  default:
    value = here->dx;
    if (here->in_scheme && !lowering->program->equal_cells.source)
      lowering->program->equal_cells = name->span;
    break;
  }
  return value.node ? value : report_out_of_place(lowering, name);
}

static ir_t lower_name(lowering_t *lowering, const value_t *frame, const ast_expr_t *name) {
  const meaning_t *meaning = name->meaning;
  const double *outer = lowering->here.in_scheme ? lowering->request->outer_params : NULL;
  if (meaning->tag == MEANS_PARAM && outer) return ir_double(lowering->graph, outer[meaning->slot]);
  if (meaning->tag == MEANS_PARAM) return ir_param(lowering->graph, meaning->slot, name->name.text);
  if (meaning->tag == MEANS_BUILTIN) return builtin_value(lowering, name);
  lowering->terms |= frame[meaning->slot].terms;
  return frame[meaning->slot].number;
}

static bool names_builtin(const ast_expr_t *expr, builtin_t builtin) {
  return expr->kind == AST_NAME && expr->meaning->tag == MEANS_BUILTIN &&
         expr->meaning->builtin == builtin;
}

/* The value at i, or at i+1/2, of what an index is applied to. */
static ir_t indexed_field(lowering_t *lowering, const value_t *frame, const ast_expr_t *indexed) {
  const meaning_t *index = indexed->meaning;
  ir_t gap = program_field(lowering->program, FIELD_SPACING, 0)->read, two = ir_integer(gap, 2);
  if (names_builtin(indexed->base, BUILTIN_DX))
    return index->on_face ? gap : ir_div(ir_add(ir_moved(gap, -1), gap), two);
  /* Not the mean of its neighbours, which at the seam of a ring are a whole domain apart. */
  if (names_builtin(indexed->base, BUILTIN_X) && index->on_face)
    return ir_add(lowering->here.x, ir_div(gap, two));
  if (index->level < 0) return program_field(lowering->program, FIELD_PREVIOUS, 0)->read;
  if (index->level == 0) return lower_number(lowering, frame, indexed->base);
  lowering->terms |= frame[index->slot].terms;
  return frame[index->slot].number;
}

static ir_t lower_operation(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  ir_t operands[3] = {lower_number(lowering, frame, expr->args.items[0])};
  g_assert(operands[0].node);
  /* A branch that cannot be taken needs no terms, and can hold no error. */
  if (expr->op == OP_SELECT && ir_is(operands[0], OP_CONSTANT))
    return lower_number(lowering, frame, expr->args.items[ir_equals(operands[0], 0) ? 2 : 1]);
  for (int k = 1; k < expr->args.count; k++)
    operands[k] = lower_number(lowering, frame, expr->args.items[k]);
  return ir_make(expr->op, expr->args.count, operands);
}

static ir_t lower_any(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  switch (expr->kind) {
  case AST_NUMBER:
    exact_parse(lowering->graph->scratch, expr->name.text);
    return ir_constant(lowering->graph, lowering->graph->scratch);
  case AST_NAME: return lower_name(lowering, frame, expr);
  case AST_CALL: return lower_call(lowering, frame, expr);
  case AST_INDEX: return ir_moved(indexed_field(lowering, frame, expr), expr->meaning->cells);
  default: return lower_operation(lowering, frame, expr);
  }
}

static void refuse_if_too_large(lowering_t *lowering, ir_t value, span_t span) {
  span_t where = lowering->statement.source ? lowering->statement : span;
  int lowest = value.node->lowest.along[0] + value.shift.along[0];
  int highest = value.node->highest.along[0] + value.shift.along[0];
  if (MAX(lowering->work, lowering->graph->node_count) > LIMIT_INLINED_SIZE)
    report_error(lowering->log, where, "inlined, this has more than %d operations",
                 LIMIT_INLINED_SIZE);
  else if (value.node->depth > LIMIT_INLINED_DEPTH)
    report_error(lowering->log, where, "inlined, this is a chain of more than %d operations",
                 LIMIT_INLINED_DEPTH);
  else if (MAX(-lowest, highest) > LIMIT_REACH)
    report_error(lowering->log, where, "this reaches more than %d cells away", LIMIT_REACH);
  else
    return;
  lowering->too_large = true;
}

ir_t lower_number(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  if (lowering->too_large) return lowering_zero(lowering);
  lowering->work++;
  ir_t value = lower_any(lowering, frame, expr);
  if (value.node->arity > 0 && !value.node->origin.source) value.node->origin = expr->span;
  if (!lowering->too_large) refuse_if_too_large(lowering, value, expr->span);
  return lowering->too_large ? lowering_zero(lowering) : value;
}

ir_t lower_in(lowering_t *lowering, surroundings_t here, const value_t *frame,
              const ast_expr_t *expr) {
  surroundings_t outside = lowering->here;
  lowering->here = here;
  ir_t value = lower_number(lowering, frame, expr);
  lowering->here = outside;
  return value;
}

value_t lower_value(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr,
                    kind_t kind) {
  if (kind == KIND_LIMITER || kind == KIND_FUNCTION)
    return (value_t){.callable = lower_callable(lowering, frame, expr)};
  if (kind != KIND_SCHEME) return (value_t){.number = lower_number(lowering, frame, expr)};
  if (referenced_declaration(expr)) return (value_t){.scheme = expr, .frame = frame};
  return frame[expr->meaning->slot];
}
