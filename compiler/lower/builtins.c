/* A built-in name, and the arguments of one that is called, in; its IR out. */
#include "compiler/lower/lowering.h"

#include <string.h>

/* The checker cannot know from where a function will be called. */
static ir_t report_out_of_place(lowering_t *lowering, const ast_expr_t *name) {
  report_error(lowering->log, name->span, "'%s' is not known where this function is used",
               name->name.text);
  report_help(lowering->log, "outside a scheme, give a function what it needs as arguments");
  return lowering_zero(lowering);
}

static bool require_scheme(lowering_t *lowering, const ast_expr_t *name) {
  if (!lowering->here.in_scheme) report_out_of_place(lowering, name);
  return lowering->here.in_scheme;
}

bool grid_has_axis(lowering_t *lowering, int axis, span_t where) {
  if (axis < lowering->dimensions) return true;
  report_error(lowering->log, where, "the grid has no %s axis", axis_name(axis));
  report_help(lowering->log, "give a problem a range for each axis, as in 'domain 0 .. 1, 0 .. 2', "
                             "or give emit --dimensions");
  return false;
}

bool require_axis(lowering_t *lowering, span_t where) {
  if (lowering->here.axis != NO_AXIS) return true;
  if (lowering->here.indices > 1) {
    report_error(lowering->log, where, "this needs an axis, since the grid has %d",
                 lowering->dimensions);
    report_help(lowering->log, "end the call that leads here with one, as in flux(v, along = y)");
  } else if (!lowering->blamed_dimensions) {
    const program_t *program = lowering->program;
    report_error(lowering->log, lowering->request->scheme->span,
                 "%s is for one dimension, and the grid has %d", program->scheme_text,
                 lowering->dimensions);
    report_note(lowering->log, where, "it needs an axis here");
    report_help(lowering->log, "run it along each axis in turn, as in dimension_split(%s)",
                lowering->request->scheme->kind == AST_NAME ? program->scheme_text : "S");
    lowering->blamed_dimensions = true;
  }
  return false;
}

static ir_t spacing_value(lowering_t *lowering, const ast_expr_t *name) {
  const surroundings_t *here = &lowering->here;
  builtin_t builtin = name->meaning->builtin;
  if (!here->dx.node) return report_out_of_place(lowering, name);
  if (here->in_scheme && !lowering->program->equal_cells.source)
    lowering->program->equal_cells = name->span;
  if (builtin == BUILTIN_DX) {
    if (here->indices == 1) require_axis(lowering, name->span);
    return here->dx;
  }
  int axis = builtin == BUILTIN_DY ? 1 : 2;
  return grid_has_axis(lowering, axis, name->span) ? ir_spacing(lowering->graph, axis) : here->dx;
}

static ir_t coordinate(lowering_t *lowering, ir_t position, int axis, span_t where) {
  return ir_part(position, OP_VECTOR, grid_has_axis(lowering, axis, where) ? axis : 0);
}

static ir_t coordinate_in_line(lowering_t *lowering, int axis, span_t where) {
  ir_t value = coordinate(lowering, lowering->here.x, axis, where);
  return is_mirrored_along(lowering, axis) ? ir_sub(ir_integer(value, 1), value) : value;
}

static bool meet_diffusivity(lowering_t *lowering, const ast_expr_t *name) {
  if (!require_scheme(lowering, name) ||
      (lowering->here.indices <= 1 && !require_axis(lowering, name->span)))
    return false;
  meet_term(lowering, TERM_DIFFUSIVITY, name->span);
  return true;
}

ir_t builtin_value(lowering_t *lowering, const ast_expr_t *name) {
  const surroundings_t *here = &lowering->here;
  builtin_t builtin = name->meaning->builtin;
  ir_t value = {0}, zero = lowering_zero(lowering);
  switch (builtin) {
  case BUILTIN_PI: return ir_leaf(lowering->graph, OP_PI);
  case BUILTIN_NU:
    return require_axis(lowering, name->span) ? courant_number(lowering, name->span) : zero;
  case BUILTIN_R:
    return ir_div(ir_mul(equation_constant_diffusivity(lowering, name->span), here->dt),
                  ir_square(here->dx));
  case BUILTIN_DIFFUSIVITY:
    return meet_diffusivity(lowering, name) ? equation_constant_diffusivity(lowering, name->span)
                                            : zero;
  case BUILTIN_HAS_FLOW:
    if (!require_scheme(lowering, name)) return zero;
    return ir_integer(zero, lowering->equation->equation.flow ||
                                !lowering->equation->equation.terms[TERM_SOURCE]);
  case BUILTIN_IS_SYSTEM:
    return ir_integer(zero, require_scheme(lowering, name) &&
                                lowering->equation->equation.unknown_count > 1);
  case BUILTIN_N: return ir_leaf(lowering->graph, OP_STEP);
  case BUILTIN_U: value = here->u; break;
  case BUILTIN_X:
  case BUILTIN_Y:
  case BUILTIN_Z:
    if (here->x.node)
      value = here->in_scheme
                  ? here->x
                  : coordinate_in_line(lowering, (int)(builtin - BUILTIN_X), name->span);
    break;
  case BUILTIN_LEFT: value = here->left; break;
  case BUILTIN_RIGHT: value = here->right; break;
  case BUILTIN_T: value = here->t; break;
  case BUILTIN_DT: value = here->dt; break;
  default: return spacing_value(lowering, name);
  }
  return value.node ? value : report_out_of_place(lowering, name);
}

static ir_t apply_flux_builtin(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments) {
  const ir_t *v = arguments.items;
  ir_t last = v[arguments.count - 1];
  if (!require_axis(lowering, name->span)) return lowering_zero(lowering);
  meet_term(lowering, TERM_FLUX, name->span);
  switch (name->meaning->builtin) {
  case BUILTIN_FLUX: {
    const ast_expr_t *line = lowering->equation->equation.along[lowering->here.axis][LINE_FLUX];
    surroundings_t there = {.x = arguments.count > 1 ? last : (ir_t){0},
                            .axis = lowering->here.axis};
    return refuse_if_placeless(lowering,
                               equation_term(lowering, TERM_FLUX, v[0], there, name->span),
                               line ? line->span : name->span, name->span);
  }
  case BUILTIN_SPEED:
    return speed_between(lowering, v[0], v[arguments.count > 1],
                         arguments.count > 2 ? last : (ir_t){0}, name->span);
  case BUILTIN_SPEEDS:
    return arguments.count == 1 ? speeds_at(lowering, v[0], (ir_t){0}, name->span)
                                : speeds_between(lowering, v[0], last, name->span);
  case BUILTIN_WAVES:
    return noted_waves(lowering, v[0], v[1], arguments.count > 2 ? last : ir_sub(v[1], v[0]),
                       name->span);
  default: break;
  }
  const waves_t *waves = sonic_waves(lowering, name);
  if (!waves) return lowering_zero(lowering);
  return (name->meaning->builtin == BUILTIN_GODUNOV ? waves_godunov : waves_variation)(
      waves, as_state(lowering, v[0], name->span), as_state(lowering, last, name->span));
}

/* Between two places it is the mean of those at each, where a field's slope is its jump over dx. */
static ir_t source_between(lowering_t *lowering, ir_t state, surroundings_t there, span_t where) {
  there.across = distance_across(lowering, there);
  ir_t first = equation_term(lowering, TERM_SOURCE, state, there, where);
  there.x = there.right;
  ir_t second = equation_term(lowering, TERM_SOURCE, state, there, where);
  return ir_same(first, second) ? first : ir_div(ir_add(first, second), ir_integer(first, 2));
}

static ir_t reaction_at(lowering_t *lowering, const ast_expr_t *name, const ir_t *v, ir_t state,
                        surroundings_t there) {
  if (name->meaning->builtin == BUILTIN_FLOW)
    return equation_flow(lowering, name, (ir_t[]){state, v[1], v[2], v[3]});
  return there.across.node ? source_between(lowering, state, there, name->span)
                           : equation_term(lowering, TERM_SOURCE, state, there, name->span);
}

/* The source, or its flow. */
static ir_t apply_reaction(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments) {
  const ir_t *v = arguments.items;
  surroundings_t there = {.x = v[1], .t = v[arguments.count - 1]};
  if (name->meaning->builtin == BUILTIN_SOURCE && arguments.count > 3) {
    there.left = v[1];
    there.right = v[2];
    there.across = lowering->here.dx;
  }
  bool has_wall = false;
  for (int axis = 0; axis < lowering->dimensions; axis++)
    has_wall |= lowering->equation->equation.along[axis][LINE_WALL] != NULL;
  if (!has_wall) return reaction_at(lowering, name, v, v[0], there);
  ir_t variables = variable_state(lowering), state = as_state(lowering, v[0], name->span);
  return mirrored_behind_walls(lowering, reaction_at(lowering, name, v, variables, there),
                               variables, state, there);
}

static ir_t diffusivity_at(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  surroundings_t there = {.x = x};
  int errors = lowering->log->errors;
  ir_t plain = equation_term(lowering, TERM_DIFFUSIVITY, state, there, where);
  if (lowering->log->errors > errors || !ir_varies(plain)) return plain;
  if (ir_depends(plain, ON_FIELDS)) state = without_odd_ghosts(lowering, state);
  if (ir_depends(plain, ON_POSITION))
    there.x = copied_position(lowering, mirrored_face(lowering, x));
  return equation_term(lowering, TERM_DIFFUSIVITY, state, there, where);
}

static ir_t partial_sums(ir_t list) {
  if (!ir_is_list(list)) return list;
  ir_list_t sums = ir_parts(list, list.node->op);
  for (int k = 1; k < sums.count; k++) sums.items[k] = ir_add(sums.items[k - 1], sums.items[k]);
  return ir_list(list.node->op, sums);
}

ir_t apply_builtin(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments) {
  const ir_t *v = arguments.items;
  ir_t zero = lowering_zero(lowering);
  builtin_t builtin = name->meaning->builtin;
  switch (builtin) {
  case BUILTIN_MOD:
    return operands_fit(lowering, arguments, name->span)
               ? ir_sub(v[0], ir_mul(v[1], ir_unary(OP_FLOOR, ir_div(v[0], v[1]))))
               : zero;
  case BUILTIN_DOT:
    return operands_fit(lowering, arguments, name->span) ? ir_dot(v[0], v[1]) : zero;
  case BUILTIN_SUM: return ir_reduce(OP_ADD, v[0]);
  case BUILTIN_PARTIAL_SUMS: return partial_sums(v[0]);
  case BUILTIN_WRAP:
  case BUILTIN_INITIAL:
  case BUILTIN_EXACT: return lower_problem_function(lowering, name, arguments);
  case BUILTIN_DIFFUSIVITY:
    if (arguments.count < 2 || !meet_diffusivity(lowering, name))
      return builtin_value(lowering, name);
    return diffusivity_at(lowering, v[0], v[1], name->span);
  case BUILTIN_SOURCE:
  case BUILTIN_FLOW:
    if (!require_scheme(lowering, name)) return zero;
    meet_term(lowering, TERM_SOURCE, name->span);
    return behind_source_switch(lowering, apply_reaction(lowering, name, arguments),
                                builtin == BUILTIN_FLOW ? v[0] : zero, name->span);
  default:
    return require_scheme(lowering, name) ? apply_flux_builtin(lowering, name, arguments) : zero;
  }
}

/* A state has the equation's unknowns and quantities; a position has its coordinates and fields. */
ir_t member_value(lowering_t *lowering, ir_t base, const ast_expr_t *member) {
  const char *name = member->name.text;
  const declaration_t *equation = lowering->equation;
  if (!equation) return report_out_of_place(lowering, member);
  if (ir_is(base, OP_WAVES)) {
    ir_list_t each = ir_parts(base, OP_WAVES);
    FOR_EACH (part, each) *part = member_value(lowering, *part, member);
    return ir_list(OP_WAVES, each);
  }
  int index = equation_member(&equation->equation, name);
  if (index >= 0) return equation_member_at(lowering, index, base, (ir_t){0}, member->span);
  bool is_position = !ir_depends(base, ON_FIELDS);
  for (int k = 0; k < equation->parameters.count && is_position; k++)
    if (equation->parameters.items[k].varies &&
        strcmp(equation->parameters.items[k].name.text, name) == 0)
      return member_in_mirror(lowering, name, equation_field(lowering, k, base, member->span),
                              true);
  for (int axis = 0; axis < AXIS_COUNT && is_position; axis++)
    if (strcmp(axis_name(axis), name) == 0) return coordinate(lowering, base, axis, member->span);
  report_error(lowering->log, member->name.span,
               "this needs '%s', which equation '%s' does not have", name,
               declaration_name(equation));
  report_note(lowering->log, equation->syntax->name.span, "it is declared here");
  report_help(lowering->log, "add '%s %s = ...' to it, or choose a scheme that suits it",
              is_position ? "field" : "let", name);
  return lowering_zero(lowering);
}
