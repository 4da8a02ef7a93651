/* What an equation says of its waves in; out, the demands that its flux makes of those lines. */
#include "compiler/lower/demands.h"

static ir_t product(ir_list_t columns, ir_t vector) {
  return ir_reduce(
      OP_ADD, ir_mul(ir_list(OP_WAVES, columns), ir_list(OP_WAVES, ir_parts(vector, OP_VECTOR))));
}

static ir_list_t sizes_of(ir_list_t columns) {
  return ir_parts(ir_abs(ir_list(OP_WAVES, columns)), OP_WAVES);
}

void demand_of_each_part(trial_t *trial, trusted_line_t *line, demand_t vectors) {
  for (int k = 0; k < trial->count; k++)
    LIST_PUSH(trial->lowering->arena, line->demands,
              (demand_t){ir_part(vectors.left, OP_VECTOR, k), ir_part(vectors.right, OP_VECTOR, k),
                         ir_part(vectors.size, OP_VECTOR, k), vectors.fault});
}

static ir_t trace_of(ir_list_t columns) {
  ir_t trace = ir_part(columns.items[0], OP_VECTOR, 0);
  for (int k = 1; k < columns.count; k++)
    trace = ir_add(trace, ir_part(columns.items[k], OP_VECTOR, k));
  return trace;
}

/* Schemes take the speed of one unknown from its flux, so only this reads the line. */
static void demand_scalar_speed(trial_t *trial, trusted_line_t *line, ir_t slope) {
  lowering_t *lowering = trial->lowering;
  span_t span = line->syntax->span;
  ir_t speed = as_state(
      lowering,
      equation_line(lowering, line->syntax, trial->state, (surroundings_t){.x = trial->x}, span),
      span);
  demand_of_each_part(trial, line,
                      (demand_t){speed, slope, ir_add(ir_abs(speed), ir_abs(slope)),
                                 "this speed is not the derivative of the flux"});
}

/* The traces of the Jacobian's powers are the sums of those of its eigenvalues. */
static void demand_speeds(trial_t *trial, trusted_line_t *line, ir_list_t jacobian) {
  arena_t *arena = trial->lowering->arena;
  ir_t speeds = speeds_at(trial->lowering, trial->state, trial->x, line->syntax->span),
       powers = speeds, zero = ir_integer(speeds, 0);
  ir_list_t power = ir_parts(ir_list(OP_WAVES, jacobian), OP_WAVES), sizes = sizes_of(jacobian);
  for (int k = 0; k < trial->count; k++, powers = ir_mul(powers, speeds)) {
    LIST_PUSH(arena, line->demands,
              (demand_t){trace_of(power), ir_reduce(OP_ADD, powers),
                         ir_add(ir_reduce(OP_ADD, ir_abs(powers)), trace_of(sizes)),
                         "these are not the eigenvalues of the flux's Jacobian"});
    FOR_EACH (column, power) *column = product(jacobian, *column);
    FOR_EACH (column, sizes) *column = product(sizes_of(jacobian), *column);
  }
  for (int k = 1; k < trial->count; k++) {
    ir_t rise = ir_sub(ir_part(speeds, OP_WAVES, k), ir_part(speeds, OP_WAVES, k - 1));
    LIST_PUSH(arena, line->demands,
              (demand_t){ir_min(zero, rise), zero, ir_reduce(OP_ADD, ir_abs(speeds)),
                         "these are not in rising order"});
  }
}

static void demand_eigenvectors(trial_t *trial, trusted_line_t *line, ir_list_t jacobian) {
  lowering_t *lowering = trial->lowering;
  ir_t vectors = eigenvectors_at(lowering, trial->state, trial->x, line->syntax->span),
       speeds = speeds_at(lowering, trial->state, trial->x, line->syntax->span),
       fastest = ir_reduce(OP_MAX, ir_abs(speeds));
  for (int k = 0; k < trial->count; k++) {
    ir_t vector = ir_part(vectors, OP_WAVES, k), size = ir_abs(vector);
    demand_of_each_part(
        trial, line,
        (demand_t){
            product(jacobian, vector), ir_mul(ir_part(speeds, OP_WAVES, k), vector),
            ir_add(product(sizes_of(jacobian), size), ir_mul(fastest, size)),
            arena_printf(lowering->arena,
                         "vector %d is not an eigenvector of the flux's Jacobian for speed %d",
                         k + 1, k + 1)});
  }
}

static void demand_average(trial_t *trial, trusted_line_t *line) {
  lowering_t *lowering = trial->lowering;
  span_t where = line->syntax->span;
  surroundings_t there = {.x = trial->x, .axis = line->axis};
  ir_t from = equation_term(lowering, TERM_FLUX, trial->state, there, where),
       to = equation_term(lowering, TERM_FLUX, trial->right, there, where),
       jump = ir_sub(trial->right, trial->state);
  ir_list_t jacobian = flux_jacobian(
      lowering, average_of(lowering, trial->state, trial->right, where), trial->x, where);
  demand_of_each_part(
      trial, line,
      (demand_t){
          product(jacobian, jump), ir_sub(to, from),
          ir_add(product(sizes_of(jacobian), ir_abs(jump)), ir_add(ir_abs(from), ir_abs(to))),
          "at this average the Jacobian does not take the jump of the state to that of the flux"});
}

static trusted_line_t *add_line(trial_t *trial, trusted_lines_t *lines, trusted_kind_t kind,
                                const ast_expr_t *syntax) {
  LIST_PUSH(trial->lowering->arena, *lines,
            (trusted_line_t){kind, syntax, .axis = trial->lowering->here.axis});
  return &lines->items[lines->count - 1];
}

/* No scheme can use an average where the flux varies with the place. */
void add_wave_lines(trial_t *trial, trusted_lines_t *lines) {
  lowering_t *lowering = trial->lowering;
  const equation_t *equation = &lowering->equation->equation;
  const ast_expr_t *const *given = equation->along[lowering->here.axis];
  bool is_system = trial->count > 1;
  if (!given[LINE_FLUX] || !(is_system || given[LINE_SPEEDS])) return;
  ir_list_t jacobian = flux_jacobian(lowering, trial->state, trial->x, given[LINE_FLUX]->span);
  if (!is_system) {
    demand_scalar_speed(trial, add_line(trial, lines, TRUSTED_SPEEDS, given[LINE_SPEEDS]),
                        jacobian.items[0]);
    return;
  }
  if (given[LINE_SPEEDS])
    demand_speeds(trial, add_line(trial, lines, TRUSTED_SPEEDS, given[LINE_SPEEDS]), jacobian);
  if (given[LINE_EIGENVECTORS])
    demand_eigenvectors(
        trial, add_line(trial, lines, TRUSTED_EIGENVECTORS, given[LINE_EIGENVECTORS]), jacobian);
  if (equation->average && !flux_varies_with_place(lowering))
    demand_average(trial, add_line(trial, lines, TRUSTED_AVERAGE, equation->average));
}

/* By Laplace's expansion, which needs no pivots. A minor is named by the bits of its rows. */
trusted_line_t dependence_line(trial_t *trial, const trusted_line_t *eigenvectors) {
  lowering_t *lowering = trial->lowering;
  lowering->here.axis = eigenvectors->axis;
  ir_t vectors = eigenvectors_at(lowering, trial->state, trial->x, eigenvectors->syntax->span),
       zero = lowering_zero(lowering), minors[1 << LIMIT_UNKNOWNS] = {ir_integer(zero, 1)};
  unsigned all = (1U << trial->count) - 1;
  for (unsigned rows = 1; rows <= all; rows++) {
    ir_t vector = ir_part(vectors, OP_WAVES, __builtin_popcount(rows) - 1);
    minors[rows] = zero;
    for (int row = 0; row < trial->count; row++)
      if (rows & (1U << row))
        minors[rows] = ir_sub(ir_mul(ir_part(vector, OP_VECTOR, row), minors[rows ^ (1U << row)]),
                              minors[rows]);
  }
  trusted_line_t line = {TRUSTED_EIGENVECTORS, eigenvectors->syntax, .axis = eigenvectors->axis};
  LIST_PUSH(lowering->arena, line.demands, (demand_t){minors[all], zero, zero, NULL});
  return line;
}
