/* An equation in; out, its waves along the present axis. Those of one unknown follow from its flux;
 * a system says what its own are. */
#include "compiler/lower/lowering.h"

#include "compiler/algebra/linear_system.h"
#include "compiler/algebra/secant.h"
#include "compiler/ir/derive.h"

static const equation_t *lines_of(const lowering_t *lowering) {
  return &lowering->equation->equation;
}

static const ast_expr_t *line_along(const lowering_t *lowering, line_t line) {
  return lines_of(lowering)->along[lowering->here.axis][line];
}

static bool is_system(const lowering_t *lowering) { return lines_of(lowering)->unknown_count > 1; }

static ir_t report_lack(lowering_t *lowering, span_t where, const char *word, const char *example) {
  report_error(lowering->log, where, "this needs the %s of equation '%s', which has none", word,
               declaration_name(lowering->equation));
  report_note(lowering->log, lowering->equation->syntax->name.span, "it is declared here");
  report_help(lowering->log, "add '%s = ...' to it: %s", word, example);
  return lowering_zero(lowering);
}

static ir_t flux_at(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  return equation_term(lowering, TERM_FLUX, state,
                       (surroundings_t){.x = x, .axis = lowering->here.axis}, where);
}

static ir_t placed(lowering_t *lowering, ir_t value, span_t where) {
  return line_along(lowering, LINE_FLUX)
             ? refuse_if_placeless(lowering, value, line_along(lowering, LINE_FLUX)->span, where)
             : value;
}

const waves_t *scalar_waves(lowering_t *lowering, span_t where) {
  waves_t *waves = &lowering->waves[lowering->here.axis];
  if (waves->flux.node) return waves;
  const ast_expr_t *sonic = line_along(lowering, LINE_SONIC);
  ir_t v = lowering_variable(lowering);
  *waves = waves_create(placed(lowering, flux_at(lowering, v, (ir_t){0}, where), where), v);
  waves->is_differentiated = lowering->request && lowering->request->features.jacobian;
  if (waves->knows_sonic || !sonic) return waves;
  waves->knows_sonic = true;
  FOR_EACH (syntax, sonic->args) {
    ir_t point = lower_in(lowering, (surroundings_t){0}, NULL, *syntax);
    LIST_PUSH(lowering->arena, waves->sonic, mirrored_state(lowering, point, where));
  }
  return waves;
}

const waves_t *sonic_waves(lowering_t *lowering, const ast_expr_t *needed_by) {
  if (is_system(lowering)) {
    report_error(lowering->log, needed_by->span, "'%s' needs one unknown, and equation '%s' has %d",
                 needed_by->name.text, declaration_name(lowering->equation),
                 lines_of(lowering)->unknown_count);
    report_help(lowering->log, "for a system, give a scheme the flux rusanov, hll or roe, as in "
                               "godunov(hll); or use wave_propagation");
    return NULL;
  }
  const waves_t *waves = scalar_waves(lowering, needed_by->span);
  lowering->program->uses_sonic_list |= !waves_are_monotone(waves);
  if (waves->knows_sonic) return waves;
  report_error(lowering->log, line_along(lowering, LINE_FLUX)->span,
               "'%s' needs the sonic points of this flux, whose derivative is not linear",
               needed_by->name.text);
  report_note(lowering->log, needed_by->span, "it is used here");
  const char *word = line_word(lowering->arena, LINE_SONIC, lowering->here.axis);
  report_help(lowering->log,
              "list the zeros of flux' in the equation, as in '%s = 0, 1', or write '%s = none'",
              word, word);
  return NULL;
}

ir_list_t flux_jacobian(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  ir_list_t variables = ir_parts(variable_state(lowering), OP_VECTOR), columns = {0};
  ir_t flux = flux_at(lowering, ir_list(OP_VECTOR, variables), x, where);
  FOR_EACH (variable, variables) LIST_PUSH(lowering->arena, columns, ir_derive(flux, *variable));
  for (int k = 0; k < variables.count; k++)
    columns = ir_substitute_all(columns, variables.items[k], ir_part(state, OP_VECTOR, k));
  return columns;
}

/* Samuelson's inequality bounds real eigenvalues by their mean and variance, which traces give. For
 * two it is exact. */
static ir_t outer_speeds(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  ir_list_t columns = flux_jacobian(lowering, state, x, where);
  ir_t zero = lowering_zero(lowering), count = ir_integer(zero, columns.count), sum = zero,
       squares = zero;
  for (int j = 0; j < columns.count; j++) {
    sum = ir_add(sum, ir_part(columns.items[j], OP_VECTOR, j));
    for (int k = 0; k < columns.count; k++)
      squares = ir_add(squares, ir_mul(ir_part(columns.items[j], OP_VECTOR, k),
                                       ir_part(columns.items[k], OP_VECTOR, j)));
  }
  ir_t mean = ir_div(sum, count),
       variance = ir_max(zero, ir_sub(ir_div(squares, count), ir_square(mean)));
  ir_t reach = ir_unary(OP_SQRT, ir_mul(ir_integer(zero, columns.count - 1), variance));
  return ir_list(OP_WAVES, (ir_list_t){(ir_t[]){ir_sub(mean, reach), ir_add(mean, reach)}, 2});
}

/* A line that has a part for each wave. */
static ir_list_t wave_line(lowering_t *lowering, const ast_expr_t *line, ir_t state, ir_t x,
                           span_t where) {
  ir_list_t parts =
      ir_parts(equation_line(lowering, line, state, (surroundings_t){.x = x}, where), OP_VECTOR);
  int count = lines_of(lowering)->unknown_count;
  if (parts.count != count)
    report_error(lowering->log, line->span,
                 "there is a wave for each of the %d unknowns, but this gives %d", count,
                 parts.count);
  while (parts.count < count) LIST_PUSH(lowering->arena, parts, lowering_zero(lowering));
  parts.count = count;
  return parts;
}

static ir_t given_speeds(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  const ast_expr_t *line = line_along(lowering, LINE_SPEEDS);
  ir_t speeds = as_state(lowering, ir_list(OP_VECTOR, wave_line(lowering, line, state, x, where)),
                         line->span);
  return ir_list(OP_WAVES, ir_parts(speeds, OP_VECTOR));
}

ir_t speeds_at(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  if (ir_is(state, OP_WAVES)) {
    ir_list_t each = ir_parts(state, OP_WAVES);
    for (int k = 0; k < each.count; k++)
      each.items[k] = ir_part(speeds_at(lowering, each.items[k], x, where), OP_WAVES, k);
    return ir_list(OP_WAVES, each);
  }
  state = as_state(lowering, state, where);
  if (!line_along(lowering, LINE_FLUX)) return lowering_zero(lowering);
  if (!is_system(lowering))
    return placed(lowering, ir_list(OP_WAVES, flux_jacobian(lowering, state, x, where)), where);
  if (line_along(lowering, LINE_SPEEDS))
    return placed(lowering, given_speeds(lowering, state, x, where), where);
  if (lines_of(lowering)->unknown_count == 2)
    return placed(lowering, outer_speeds(lowering, state, x, where), where);
  return report_lack(lowering, where, line_word(lowering->arena, LINE_SPEEDS, lowering->here.axis),
                     "the eigenvalues of the flux's Jacobian, in rising order");
}

ir_t eigenvectors_at(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  const ast_expr_t *line = line_along(lowering, LINE_EIGENVECTORS);
  if (!line)
    return report_lack(lowering, where,
                       line_word(lowering->arena, LINE_EIGENVECTORS, lowering->here.axis),
                       "a vector for each speed, as in (1, v - c), (1, v + c)");
  ir_list_t vectors = wave_line(lowering, line, state, x, where);
  FOR_EACH (vector, vectors) *vector = as_state(lowering, *vector, line->span);
  return placed(lowering, ir_list(OP_WAVES, vectors), where);
}

ir_t average_of(lowering_t *lowering, ir_t l, ir_t r, span_t where) {
  const ast_expr_t *line = lines_of(lowering)->average;
  l = as_state(lowering, l, where);
  r = as_state(lowering, r, where);
  ir_t mean = ir_div(ir_add(l, r), ir_integer(l, 2));
  if (ir_same(l, r)) return l;
  if (line)
    return as_state(
        lowering,
        equation_line(lowering, line, mean, (surroundings_t){.left = l, .right = r}, where),
        line->span);
  if (ir_varies(
          ir_list(OP_WAVES, flux_jacobian(lowering, variable_state(lowering), (ir_t){0}, where))))
    report_lack(lowering, where, "average",
                "Roe's, the state between 'left' and 'right' at which the Jacobian takes their "
                "jump to that of the flux");
  return mean;
}

ir_t speeds_between(lowering_t *lowering, ir_t l, ir_t r, span_t where) {
  if (is_system(lowering))
    return speeds_at(lowering, average_of(lowering, l, r, where), (ir_t){0}, where);
  const waves_t *waves = scalar_waves(lowering, where);
  return secant_slope(waves->flux, waves->variable, as_state(lowering, l, where),
                      as_state(lowering, r, where));
}

ir_t waves_between(lowering_t *lowering, ir_t l, ir_t r, ir_t jump, span_t where) {
  jump = as_state(lowering, jump, where);
  if (!is_system(lowering) || !line_along(lowering, LINE_FLUX)) return jump;
  ir_t vectors = eigenvectors_at(lowering, average_of(lowering, l, r, where), (ir_t){0}, where);
  if (!ir_is(vectors, OP_WAVES)) return jump;
  return ir_mul(ir_list(OP_WAVES, decompose(jump, ir_parts(vectors, OP_WAVES))), vectors);
}

static ir_t fastest_at(lowering_t *lowering, ir_t state, ir_t x, span_t where) {
  bool exact = !is_system(lowering) || line_along(lowering, LINE_SPEEDS);
  ir_t speeds =
      exact ? speeds_at(lowering, state, x, where)
            : placed(lowering, outer_speeds(lowering, as_state(lowering, state, where), x, where),
                     where);
  /* They rise, so the fastest is the first or the last. */
  return ir_max(ir_abs(ir_part(speeds, OP_WAVES, 0)),
                ir_abs(ir_part(speeds, OP_WAVES, ir_part_count(speeds, OP_WAVES) - 1)));
}

bool flux_varies_with_place(lowering_t *lowering) {
  return needs_place(lowering, flux_at(lowering, variable_state(lowering), (ir_t){0}, (span_t){0}));
}

ir_t speed_between(lowering_t *lowering, ir_t l, ir_t r, ir_t x, span_t where) {
  if (is_system(lowering) || (x.node && flux_varies_with_place(lowering)))
    return ir_max(fastest_at(lowering, l, x, where), fastest_at(lowering, r, x, where));
  return waves_speed(scalar_waves(lowering, where), as_state(lowering, l, where),
                     as_state(lowering, r, where));
}

/* The fastest wave's is measured in cells of width dx, whatever its axis. */
ir_t courant_number(lowering_t *lowering, span_t where) {
  const surroundings_t *here = &lowering->here;
  if (!is_system(lowering) && !flux_varies_with_place(lowering) &&
      waves_are_linear(scalar_waves(lowering, where)))
    return ir_div(ir_mul(scalar_waves(lowering, where)->slope, here->dt), here->dx);
  return ir_div(ir_mul(ir_leaf(lowering->graph, OP_TOP_SPEED), here->dt),
                ir_spacing(lowering->graph, 0));
}
