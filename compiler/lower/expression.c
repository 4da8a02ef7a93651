/* A checked expression in, IR out. */
#include "compiler/lower/lowering.h"

#include "compiler/support/limits.h"

lowering_t lowering_create(diagnostics_t *log, const declaration_t *equation) {
  lowering_t lowering = {.arena = log->arena,
                         .log = log,
                         .graph = ir_graph_create(log->arena),
                         .equation = equation,
                         .dimensions = 1};
  lowering.no_place = lowering_variable(&lowering);
  return lowering;
}

ir_t lowering_zero(lowering_t *lowering) { return ir_fraction(lowering->graph, 0, 1); }

ir_t lowering_variable(lowering_t *lowering) {
  return ir_field_create(lowering->graph, "v", FIELD_VARIABLE)->read;
}

static ir_t lower_name(lowering_t *lowering, const value_t *frame, const ast_expr_t *name) {
  const meaning_t *meaning = name->meaning;
  const double *outer = lowering->here.in_scheme ? lowering->request->outer_params : NULL;
  if (meaning->tag == MEANS_PARAM && outer) return ir_double(lowering->graph, outer[meaning->slot]);
  if (meaning->tag == MEANS_PARAM && lowering->equation->parameters.items[meaning->slot].varies)
    return name->primes > 0
               ? equation_field_slope(lowering, name)
               : equation_field(lowering, meaning->slot,
                                lowering->here.in_scheme ? (ir_t){0} : lowering->here.x,
                                name->span);
  if (meaning->tag == MEANS_PARAM && lowering->program &&
      lowering->program->params.items[meaning->slot].is_fixed)
    return ir_double(lowering->graph, lowering->program->params.items[meaning->slot].value);
  if (meaning->tag == MEANS_PARAM) return ir_param(lowering->graph, meaning->slot, name->name.text);
  if (meaning->tag == MEANS_BUILTIN) return builtin_value(lowering, name);
  lowering->terms |= frame[meaning->slot].terms;
  return frame[meaning->slot].number;
}

static bool names_builtin(const ast_expr_t *expr, builtin_t builtin) {
  return expr->kind == AST_NAME && expr->meaning->tag == MEANS_BUILTIN &&
         expr->meaning->builtin == builtin;
}

/* The axis of the grid for a position of an index. */
static int axis_of_position(lowering_t *lowering, int position, span_t where) {
  if (lowering->here.indices > 1) return position;
  return require_axis(lowering, where) ? lowering->here.axis : 0;
}

shift_t shift_of(lowering_t *lowering, const int *cells, span_t where) {
  shift_t shift = {{0}};
  for (int position = 0; position < AXIS_COUNT; position++)
    if (cells[position] != 0)
      shift = shift_sum(shift,
                        shift_along(axis_of_position(lowering, position, where), cells[position]));
  return shift;
}

ir_t gap_along(lowering_t *lowering, int axis) {
  return lowering->dimensions > 1 ? ir_spacing(lowering->graph, axis)
                                  : program_field(lowering->program, FIELD_SPACING, 0)->read;
}

/* Not the mean of its neighbours, which at the seam of a ring are a whole domain apart. */
ir_t face_after(lowering_t *lowering, ir_t x, int axis) {
  ir_list_t place = ir_parts(x, OP_VECTOR);
  place.items[axis] = ir_add(place.items[axis],
                             ir_div(gap_along(lowering, axis), ir_integer(place.items[axis], 2)));
  return ir_list(OP_VECTOR, place);
}

static ir_t position_on_faces(lowering_t *lowering, const ast_expr_t *indexed) {
  ir_t x = lowering->here.x;
  for (int position = 0; position < lowering->dimensions; position++)
    if (is_on_face_along(indexed->meaning->centring, position))
      x = face_after(lowering, x, axis_of_position(lowering, position, indexed->span));
  return x;
}

static ir_t previous_level(lowering_t *lowering) {
  ir_list_t reads = {0};
  for (int slot = 0; slot < lowering->program->unknown_names.count; slot++)
    LIST_PUSH(lowering->arena, reads, program_field(lowering->program, FIELD_PREVIOUS, slot)->read);
  return ir_list(OP_VECTOR, reads);
}

/* The value at i, or at i+1/2, of what an index is applied to. */
static ir_t indexed_field(lowering_t *lowering, const value_t *frame, const ast_expr_t *indexed) {
  const meaning_t *index = indexed->meaning;
  if (names_builtin(indexed->base, BUILTIN_DX)) {
    ir_t gap = gap_along(lowering, axis_of_position(lowering, 0, indexed->span));
    return is_on_faces(index->centring)
               ? gap
               : ir_div(ir_add(ir_moved(gap, -1), gap), ir_integer(gap, 2));
  }
  if (names_builtin(indexed->base, BUILTIN_X)) return position_on_faces(lowering, indexed);
  if (index->level < 0) return previous_level(lowering);
  if (index->level == 0) return lower_number(lowering, frame, indexed->base);
  lowering->terms |= frame[index->slot].terms;
  return frame[index->slot].number;
}

bool operands_fit(lowering_t *lowering, ir_list_t operands, span_t where) {
  int lengths[2];
  if (ir_lists_fit(operands.items, operands.count, lengths)) return true;
  report_error(lowering->log, where, "this combines a vector of %d parts with one of %d",
               lengths[0], lengths[1]);
  return false;
}

/* The steps in a branch are taken only when it is, if that is the same in every cell. */
static ir_t lower_branch(lowering_t *lowering, const value_t *frame, const ast_expr_t *branch,
                         ir_t condition) {
  ir_t outside = lowering->here.guard;
  if (!ir_varies(condition) && !ir_is_list(condition))
    lowering->here.guard = outside.node ? ir_binary(OP_AND, outside, condition) : condition;
  ir_t value = lower_number(lowering, frame, branch);
  lowering->here.guard = outside;
  return value;
}

static ir_t lower_vector(lowering_t *lowering, const value_t *frame, const ast_expr_t *vector) {
  ir_list_t parts = {0};
  FOR_EACH (syntax, vector->args) {
    ir_t part = lower_number(lowering, frame, *syntax);
    if (ir_is(part, OP_WAVES)) {
      report_error(lowering->log, (*syntax)->span,
                   "this has a value for each wave, so it cannot be part of a vector");
      part = lowering_zero(lowering);
    }
    for (int k = 0; ir_is_list(part) && k < part.node->arity; k++) {
      if (!ir_is_list(ir_operand(part, k))) continue;
      report_error(lowering->log, (*syntax)->span,
                   "the parts of a vector are numbers, or vectors of numbers");
      part = lowering_zero(lowering);
    }
    LIST_PUSH(lowering->arena, parts, part);
  }
  return ir_list(OP_VECTOR, parts);
}

static ir_t lower_operation(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  ir_t operands[3] = {lower_number(lowering, frame, expr->args.items[0])};
  g_assert(operands[0].node);
  /* A branch that cannot be taken needs no terms, and can hold no error. */
  if (expr->op == OP_SELECT && ir_is(operands[0], OP_CONSTANT))
    return lower_number(lowering, frame, expr->args.items[ir_equals(operands[0], 0) ? 2 : 1]);
  for (int k = 1; k < expr->args.count; k++)
    operands[k] = expr->op != OP_SELECT
                      ? lower_number(lowering, frame, expr->args.items[k])
                      : lower_branch(lowering, frame, expr->args.items[k],
                                     k == 1 ? operands[0] : ir_unary(OP_NOT, operands[0]));
  return operands_fit(lowering, (ir_list_t){operands, expr->args.count}, expr->span)
             ? ir_make(expr->op, expr->args.count, operands)
             : lowering_zero(lowering);
}

static ir_t lower_any(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  switch (expr->kind) {
  case AST_NUMBER:
    exact_parse(lowering->graph->scratch, expr->name.text);
    return ir_constant(lowering->graph, lowering->graph->scratch);
  case AST_NAME: return lower_name(lowering, frame, expr);
  case AST_CALL: return lower_call(lowering, frame, expr);
  case AST_INDEX: {
    shift_t shift = shift_of(lowering, expr->meaning->cells, expr->span);
    return ir_shifted(indexed_field(lowering, frame, expr), shift);
  }
  case AST_VECTOR: return lower_vector(lowering, frame, expr);
  case AST_MEMBER: return member_value(lowering, lower_number(lowering, frame, expr->base), expr);
  default: return lower_operation(lowering, frame, expr);
  }
}

static void refuse_if_too_large(lowering_t *lowering, ir_t value, span_t span) {
  span_t where = lowering->statement.source ? lowering->statement : span;
  int reach = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    reach = MAX(reach, MAX(-value.node->lowest.along[axis] - value.shift.along[axis],
                           value.node->highest.along[axis] + value.shift.along[axis]));
  if (MAX(lowering->work, lowering->graph->node_count) > LIMIT_INLINED_SIZE)
    report_error(lowering->log, where, "inlined, this has more than %d operations",
                 LIMIT_INLINED_SIZE);
  else if (value.node->depth > LIMIT_INLINED_DEPTH)
    report_error(lowering->log, where, "inlined, this is a chain of more than %d operations",
                 LIMIT_INLINED_DEPTH);
  else if (reach > LIMIT_REACH)
    report_error(lowering->log, where, "this reaches more than %d cells away", LIMIT_REACH);
  else
    return;
  lowering->too_large = true;
}

static void note_origin(ir_t value, span_t span) {
  if (value.node->arity == 0 || value.node->origin.source) return;
  value.node->origin = span;
  for (int k = 0; ir_is_list(value) && k < value.node->arity; k++)
    note_origin(ir_operand(value, k), span);
}

ir_t lower_number(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  if (lowering->too_large) return lowering_zero(lowering);
  lowering->work++;
  ir_t value = lower_any(lowering, frame, expr);
  note_origin(value, expr->span);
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
