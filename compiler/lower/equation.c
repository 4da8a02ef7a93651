/* A checked equation in; out, its lines as IR at a state and a place, and its params as numbers. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/evaluate.h"
#include "compiler/lower/slopes.h"
#include "compiler/support/words.h"

#include <math.h>

static ir_t repeated(lowering_t *lowering, ir_t value, int count) {
  ir_list_t parts = {0};
  for (int k = 0; k < count; k++) LIST_PUSH(lowering->arena, parts, value);
  return ir_list(OP_VECTOR, parts);
}

static int count_unknowns(const lowering_t *lowering) {
  return lowering->equation->equation.unknown_count;
}

ir_t variable_state(lowering_t *lowering) {
  ir_list_t parts = {0};
  for (int k = 0; k < count_unknowns(lowering); k++)
    LIST_PUSH(lowering->arena, parts, lowering_variable(lowering));
  return ir_list(OP_VECTOR, parts);
}

ir_t as_state(lowering_t *lowering, ir_t value, span_t where) {
  int count = count_unknowns(lowering), given = ir_part_count(value, OP_VECTOR);
  bool fits = (given == count || !ir_varies(value)) && !ir_is(value, OP_WAVES);
  for (int k = 0; k < given; k++) fits &= !ir_is_list(ir_part(value, OP_VECTOR, k));
  if (fits && (given == count || given == 1))
    return given == count ? value : repeated(lowering, value, count);
  if (lowering->too_large) return repeated(lowering, lowering_zero(lowering), count);
  const char *equation = declaration_name(lowering->equation);
  if (ir_is(value, OP_WAVES)) {
    report_error(lowering->log, where, "this has a value for each wave, but a state is needed");
    report_help(lowering->log, "add them up with sum(...)");
  } else if (value.node == lowering->opened.node) {
    report_error(lowering->log, where,
                 "a prime or a secant needs one unknown, and equation '%s' has %d", equation,
                 count);
    report_help(lowering->log, "a system has speeds(l, r) and waves(l, r) instead; "
                               "wave_propagation and muscl_hancock run on one");
  } else {
    report_error(lowering->log, where, "this has %d part%s, but equation '%s' has %d unknown%s",
                 given, plural(given), equation, count, plural(count));
    report_help(lowering->log, "a state is a vector of numbers, with one for each unknown");
  }
  return repeated(lowering, lowering_zero(lowering), count);
}

/* A quantity that used a member of its own state would never end. */
static const value_t *members_at(lowering_t *lowering, surroundings_t here, ir_t state,
                                 span_t where) {
  const equation_t *equation = &lowering->equation->equation;
  value_t *frame = ARENA_NEW(lowering->arena, value_t, equation->members.count);
  bool nested = lowering->in_quantity;
  lowering->in_quantity = true;
  for (int k = 0; k < equation->members.count; k++) {
    const ast_expr_t *value = equation->members.items[k].value;
    if (value && nested)
      report_error(lowering->log, where, "a quantity cannot use the members of a state");
    frame[k].number = !value   ? ir_part(state, OP_VECTOR, k)
                      : nested ? lowering_zero(lowering)
                               : lower_in(lowering, here, frame, value);
  }
  lowering->in_quantity = nested;
  return frame;
}

/* Where no place is given, a variable stands for it, to see whether one was needed. */
static ir_t position_or_variable(lowering_t *lowering, ir_t x, span_t where) {
  if (!x.node) return repeated(lowering, lowering->no_place, lowering->dimensions);
  if (ir_part_count(x, OP_VECTOR) == lowering->dimensions && !ir_is(x, OP_WAVES)) return x;
  report_error(lowering->log, where, "a position is needed here, with %d coordinate%s",
               lowering->dimensions, plural(lowering->dimensions));
  return repeated(lowering, lowering_zero(lowering), lowering->dimensions);
}

bool needs_place(lowering_t *lowering, ir_t value) {
  ir_finder_t finder = ir_finder(lowering->no_place);
  return ir_holds(&finder, value);
}

ir_t refuse_if_placeless(lowering_t *lowering, ir_t value, span_t definition, span_t where) {
  if (!needs_place(lowering, value)) return value;
  report_error(lowering->log, where,
               "this would ignore that equation '%s' varies with the position",
               declaration_name(lowering->equation));
  report_note(lowering->log, definition, "it varies here");
  report_help(
      lowering->log,
      "say where, as in flux(v, x[i+1/2]), speed(l, r, x[i+1/2]) or diffusivity(v, x[i+1/2]); "
      "see flux_limited_varying and theta_varying");
  return ir_substitute(value, lowering->no_place, lowering_zero(lowering));
}

ir_t equation_line(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                   span_t where) {
  return line_in_mirror(lowering, line, state, here, where);
}

ir_t line_as_written(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                     span_t where) {
  here.x = position_or_variable(lowering, here.x, where);
  return lower_in(lowering, here,
                  members_at(lowering, here, as_state(lowering, state, where), where), line);
}

ir_t equation_term(lowering_t *lowering, term_t term, ir_t state, surroundings_t here,
                   span_t where) {
  const equation_t *equation = &lowering->equation->equation;
  const ast_expr_t *line =
      term == TERM_FLUX ? equation->along[here.axis][LINE_FLUX] : equation->terms[term];
  ir_t value = line ? equation_line(lowering, line, state, here, where) : lowering_zero(lowering);
  /* One diffusivity may serve all the unknowns. */
  if (!line || (term == TERM_DIFFUSIVITY && !ir_is_list(value)))
    return term == TERM_DIFFUSIVITY ? value : as_state(lowering, value, where);
  return as_state(lowering, value, line->span);
}

ir_t equation_admits(lowering_t *lowering, ir_t state, ir_t x) {
  ir_t admitted = ir_fraction(lowering->graph, 1, 1);
  FOR_EACH (condition, lowering->equation->equation.admissible) {
    ir_t holds =
        equation_line(lowering, *condition, state, (surroundings_t){.x = x}, (*condition)->span);
    admitted = ir_binary(OP_AND, admitted, ir_reduce(OP_AND, ir_reduce(OP_AND, holds)));
  }
  return admitted;
}

ir_t equation_member_at(lowering_t *lowering, int member, ir_t state, ir_t x, span_t where) {
  state = as_state(lowering, state, where);
  if (member < count_unknowns(lowering)) return ir_part(state, OP_VECTOR, member);
  surroundings_t here = {.x = position_or_variable(lowering, x, where)};
  const member_t *quantity = &lowering->equation->equation.members.items[member];
  ir_t value = members_at(lowering, here, state, where)[member].number;
  return refuse_if_placeless(lowering,
                             member_in_mirror(lowering, quantity->name.text, value, false),
                             quantity->value->span, where);
}

/* A field that is defined by another passes its place on as it is. */
static ir_t field_at(lowering_t *lowering, const ast_expr_t *definition, ir_t x) {
  ir_t offset = lowering->field_offset;
  lowering->field_offset = (ir_t){0};
  surroundings_t there = {.x = offset.node ? ir_add(x, offset)
                               : ghosts_copy_fields(&lowering->equation->equation)
                                   ? copied_position(lowering, x)
                                   : x};
  ir_t value = lower_in(lowering, there, NULL, definition);
  lowering->field_offset = offset;
  return value;
}

/* A scheme takes a field at a cell by name, or through the source between two cells. */
static void note_differenced(lowering_t *lowering, int param) {
  program_t *program = lowering->program;
  const surroundings_t *here = &lowering->here;
  bool is_between_cells = here->across.node && !ir_same(here->left, here->right);
  if (!program || !(here->in_scheme || is_between_cells) ||
      !lowering->equation->equation.terms[TERM_SOURCE] || lowering->in_quantity)
    return;
  FOR_EACH (known, program->differenced_fields)
    if (*known == param) return;
  LIST_PUSH(lowering->arena, program->differenced_fields, param);
}

static bool is_array(const lowering_t *lowering, int param) {
  return lowering->arrays && lowering->arrays[param];
}

ir_t equation_field(lowering_t *lowering, int param, ir_t x, span_t where) {
  note_differenced(lowering, param);
  note_field_read(lowering, param);
  const ast_expr_t *given =
      lowering->reference ? referenced_argument(lowering->reference, param) : NULL;
  const parameter_t *field = &lowering->equation->parameters.items[param];
  const ast_expr_t *definition = given ? given : field->default_value;
  ir_t place = position_or_variable(lowering, x, where);
  ir_t value = is_array(lowering, param) ? sample_of_array(lowering, param, place)
                                         : field_at(lowering, definition, place);
  if (x.node || !needs_place(lowering, value)) return value;
  report_error(lowering->log, where, "field '%s' varies with the position, and none is given here",
               field->name.text);
  report_note(lowering->log, is_array(lowering, param) ? field->name.span : definition->span,
              is_array(lowering, param) ? "--array lets it vary" : "it varies here");
  report_help(lowering->log, "use a param here; what follows from a field is a 'field' or a 'let'");
  return lowering_zero(lowering);
}

static ir_t slope_of_field(lowering_t *lowering, const ast_expr_t *name) {
  const surroundings_t *here = &lowering->here;
  int param = name->meaning->slot;
  bool is_between_places = here->across.node && name->primes == 1;
  if (is_between_places && !ir_same(here->left, here->right))
    return ir_div(ir_sub(equation_field(lowering, param, here->right, name->span),
                         equation_field(lowering, param, here->left, name->span)),
                  here->across);
  if (!here->x.node) {
    equation_field(lowering, param, here->x, name->span); /* refuses one that is not constant */
    return lowering_zero(lowering);
  }
  ir_list_t place = ir_parts(here->x, OP_VECTOR);
  ir_t x = place.items[0], variable = place.items[0] = lowering_variable(lowering);
  ir_t field = equation_field(lowering, param, ir_list(OP_VECTOR, place), name->span);
  return is_between_places ? drop_slope(lowering, name, field, variable, x)
                           : take_slope(lowering, name, name->primes, field, variable, x);
}

/* The lines of a mirror image keep their meaning, so a slope in them is that of the original. */
ir_t equation_field_slope(lowering_t *lowering, const ast_expr_t *name) {
  ir_t slope = slope_of_field(lowering, name);
  return is_mirrored_along(lowering, 0) && name->primes % 2 ? ir_neg(slope) : slope;
}

ir_t equation_flow(lowering_t *lowering, const ast_expr_t *needed_by, const ir_t *v_x_t_h) {
  const equation_t *equation = &lowering->equation->equation;
  surroundings_t here = {.x = v_x_t_h[1], .t = v_x_t_h[2], .dt = v_x_t_h[3]};
  if (lowering->program) lowering->program->uses_flow = equation->flow != NULL;
  if (equation->flow)
    return as_state(lowering,
                    equation_line(lowering, equation->flow, v_x_t_h[0], here, needed_by->span),
                    equation->flow->span);
  if (equation->terms[TERM_SOURCE]) {
    report_error(lowering->log, needed_by->span,
                 "equation '%s' does not give the flow of its source",
                 declaration_name(lowering->equation));
    report_help(lowering->log,
                "add 'flow = ...' to it, the solution of u' = source after dt; or test 'has_flow'");
  }
  return v_x_t_h[0];
}

ir_t equation_constant_diffusivity(lowering_t *lowering, span_t where) {
  ir_t value = equation_term(lowering, TERM_DIFFUSIVITY, variable_state(lowering),
                             (surroundings_t){0}, where);
  if (!ir_varies(value)) return value;
  report_error(lowering->log, where,
               "this would ignore that the diffusivity of equation '%s' varies",
               declaration_name(lowering->equation));
  report_note(lowering->log, lowering->equation->equation.terms[TERM_DIFFUSIVITY]->span,
              "it varies here");
  report_help(
      lowering->log,
      "use a scheme that takes it on each face, as diffusivity(v, x[i+1/2]); theta_varying does");
  return lowering_zero(lowering);
}

static double evaluate_constant(lowering_t *lowering, const ast_expr_t *constant,
                                const double *params) {
  diagnostics_t *log = lowering->log;
  int errors = log->errors;
  ir_t value = lower_number(lowering, NULL, constant);
  if (ir_is_list(value))
    report_error(log, constant->span, "this is a vector, but one number is needed here");
  return log->errors > errors ? NAN : ir_evaluate(value, &(ir_inputs_t){.params = params});
}

double lower_constant(diagnostics_t *log, const ast_expr_t *constant, const declaration_t *equation,
                      const double *params) {
  lowering_t lowering = lowering_create(log, equation);
  return evaluate_constant(&lowering, constant, params);
}

double *lower_params(diagnostics_t *log, const declaration_t *equation, const ast_expr_t *reference,
                     const double *given) {
  double *values = ARENA_NEW(log->arena, double, equation->parameters.count);
  lowering_t lowering = lowering_create(log, equation);
  lowering.reference = reference; /* a default may use the fields that it gives */
  lowering.dimensions = AXIS_COUNT;
  bool all_known = true;
  for (int k = 0; k < equation->parameters.count; k++) {
    const parameter_t *param = &equation->parameters.items[k];
    const ast_expr_t *syntax = reference ? referenced_argument(reference, k) : NULL;
    if (!syntax) syntax = param->default_value;
    values[k] = param->varies ? 0 : given ? given[k] : NAN;
    if (!isnan(values[k])) continue;
    int errors = log->errors;
    if (syntax) values[k] = evaluate_constant(&lowering, syntax, values);
    if (syntax && all_known && log->errors == errors && !isfinite(values[k]))
      report_error(log, syntax->span, "the value of '%s' is not a finite number", param->name.text);
    all_known = all_known && isfinite(values[k]);
  }
  return values;
}
