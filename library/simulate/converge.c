/* A problem in; out, its errors on finer and finer grids, and the orders at which they fall. */
#include "library/simulate/converge.h"

#include "library/plots/targets.h"
#include "library/session/session.h"
#include "library/simulate/points.h"
#include "library/simulate/setup.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_GRIDS = 4 };

typedef LIST(overrides_t) grids_t;

static bool list_grids(context_t *context, const courant_grid_size *sizes, overrides_t overrides,
                       grids_t *grids) {
  if (!sizes) return true;
  GString *text = arena_string(context->arena);
  bool rises = true;
  for (const courant_grid_size *size = sizes; size->cells[0] != 0; size++) {
    if (!check_cells(context, size->cells)) return false;
    rises &= size == sizes || size->cells[0] > size[-1].cells[0];
    memcpy(overrides.cells, size->cells, sizeof overrides.cells);
    LIST_PUSH(context->arena, *grids, overrides);
    for (int axis = 0; axis < AXIS_COUNT && size->cells[axis] > 0; axis++)
      g_string_append_printf(text, "%s%td",
                             axis > 0       ? "x"
                             : size > sizes ? ","
                                            : "",
                             size->cells[axis]);
  }
  return (rises && grids->count >= 2) ||
         !fail(context, COURANT_BAD_USAGE,
               "--cells needs two or more rising numbers, such as 20,40,80, not '%s'", text->str);
}

/* A step that is the same on every grid would leave its own error behind. So it is taken as that of
 * `base`, and nu is kept as it is there; or r, where nothing flows. */
static const instance_t *instance_on(context_t *context, const instance_t *base,
                                     overrides_t overrides) {
  instance_t *instance = lower_problem(context->log, base->problem, overrides);
  if (!instance || instance->timing.dt != base->timing.dt) return instance;
  const ast_expr_t *const *terms = base->equation->equation.terms;
  instance->timing.dt *= pow((double)base->axes[0].cells / (double)instance->axes[0].cells,
                             terms[TERM_DIFFUSIVITY] && !terms[TERM_FLUX] ? 2 : 1);
  return instance;
}

static double cells_of(const row_t *row) { return (double)row->simulation.instance->axes[0].cells; }

/* How the error falls from one row to the next at order p. The difference from the next grid is
 * that of two errors, which matters where the grids do not grow by one factor. */
static double fall_at(const row_t *row, double p, bool exact) {
  double before = pow(cells_of(row - 1), -p), here = pow(cells_of(row), -p);
  return exact ? before / here : (before - here) / (here - pow(cells_of(row + 1), -p));
}

static double observed_order(const row_t *row, int unknown, int norm, bool exact) {
  double fall = row[-1].errors.of[unknown][norm] / row->errors.of[unknown][norm], low = -20.1,
         high = 30;
  if (!(fall > 0 && isfinite(fall))) return NAN;
  for (int k = 0; k < 60; k++)
    *(fall_at(row, (low + high) / 2, exact) < fall ? &low : &high) = (low + high) / 2;
  return low;
}

static bool measure(context_t *context, row_t *rows, int count, bool exact) {
  for (row_t *row = rows; row < rows + count; row++) {
    row->errors = row->orders = no_norms();
    if (exact && !simulation_error(context, &row->simulation, &row->errors)) return false;
    if (!exact && row + 1 < rows + count)
      row->errors = simulation_distance(context->arena, &row->simulation, &row[1].simulation);
    for (int k = 0; k < LIMIT_UNKNOWNS * NORM_COUNT && row > rows; k++)
      row->orders.of[k / NORM_COUNT][k % NORM_COUNT] =
          observed_order(row, k / NORM_COUNT, k % NORM_COUNT, exact);
  }
  return true;
}

/* Rounding errors add up over the steps like a random walk. */
static bool is_only_rounding(const row_t *row) {
  const simulation_t *simulation = &row->simulation;
  double noise = 16 * DBL_EPSILON * sqrt(1 + (double)simulation->solver->report.steps);
  for (int k = 0; k < simulation->program->unknown_names.count; k++) {
    range_t range = own_range(simulation, k, 0);
    if (row->errors.of[k][NORM_MAX] > noise * fmax(-range.lowest, range.highest)) return false;
  }
  return true;
}

static void warn_if_no_order(context_t *context, const row_t *rows, int count, bool exact) {
  const row_t *last = &rows[exact ? count - 1 : count - 2];
  if (last->simulation.solver->report.steps == 0) {
    report_warning(context->log, (span_t){0}, "no step was taken, so this measures no scheme");
    report_help(context->log, "give --until a time above 0");
  } else if (is_only_rounding(last)) {
    report_warning(context->log, (span_t){0},
                   "on %s cells the errors are zero or mere rounding, so they show no order",
                   cells_text(context->arena, last->simulation.instance));
    report_help(context->log,
                "use coarser grids, or a problem and a step for which the scheme is not exact");
  } else if (last == rows) {
    report_warning(context->log, (span_t){0},
                   "without an exact solution, two grids give one difference and no order");
    report_help(context->log, "give --cells three or more numbers");
  }
}

static json_t *convergence_json(const row_t *rows, int count, bool exact) {
  json_t *grids = json_array();
  for (const row_t *row = rows; row < rows + count; row++)
    json_array_append_new(grids, json_pack("{s:o, s:I, s:o, s:o}", "cells",
                                           cells_json(row->simulation.instance), "steps",
                                           (json_int_t)row->simulation.solver->report.steps,
                                           "error", norms_json(&row->simulation, &row->errors),
                                           "order", norms_json(&row->simulation, &row->orders)));
  return json_pack("{s:s, s:s, s:s, s:o}", "problem",
                   declaration_name(rows->simulation.instance->problem), "scheme",
                   rows->simulation.program->scheme_text, "against", exact ? "exact" : "next_grid",
                   "grids", grids);
}

/* The slope in its label is the order between the last two grids that have an error. */
static curve_t error_curve(arena_t *arena, const row_t *rows, int count, int unknown, int norm) {
  static const char *const names[NORM_COUNT] = {"L1", "L2", "max"};
  curve_t curve = {names[norm], .kind = CURVE_MARKED};
  for (const row_t *row = rows; row < rows + count; row++) {
    double order = row->orders.of[unknown][norm];
    LIST_PUSH(arena, curve.points, (xy_t){cells_of(row), row->errors.of[unknown][norm]});
    if (!isnan(order))
      curve.label = arena_printf(arena, "%s, slope %.2f", names[norm], -order - 1e-9);
  }
  return curve;
}

static bool draw_errors(context_t *context, const row_t *rows, int count, bool exact) {
  arena_t *arena = context->arena;
  const simulation_t *first = &rows->simulation;
  name_list_t unknowns = first->program->unknown_names;
  figure_t figure = {.title =
                         arena_printf(arena, "%s: %s", declaration_name(first->instance->problem),
                                      first->program->scheme_text)};
  for (int k = 0; k < unknowns.count; k++) {
    if (!is_measured(first->instance, k)) continue;
    panel_t panel =
        panel_create(first->instance->dimensions > 1 ? "cells along x" : "cells",
                     arena_printf(arena, exact ? "error in %s" : "%s against the next finer grid",
                                  unknowns.items[k]));
    panel.logarithmic = true;
    for (int norm = 0; norm < NORM_COUNT; norm++)
      panel_add(arena, &panel, error_curve(arena, rows, exact ? count : count - 1, k, norm));
    LIST_PUSH(arena, figure.panels, panel);
  }
  return plots_draw(context, &figure, 1);
}

static courant_outcome converge(context_t *context, const void *given, courant_result *result) {
  const courant_converge_options *options = given;
  if (!options->problem) return fail(context, COURANT_BAD_USAGE, "converge needs a problem");
  const courant_run_options of_each_run = {options->problem,        options->scheme,
                                           .cfl = options->cfl,     .dt = options->dt,
                                           .until = options->until, .has_until = options->has_until,
                                           .set = options->set,     .threads = options->threads,
                                           .plot = options->plot};
  overrides_t overrides;
  grids_t grids = {0};
  if (!apply_options(context, &of_each_run, &overrides)) return COURANT_BAD_USAGE;
  courant_outcome status = plots_check(context, false);
  if (status != COURANT_DONE) return status;
  const declaration_t *problem = find_problem(context, context->given.problem);
  if (!problem) return COURANT_BAD_INPUT;
  if (!apply_settings(context, problem, &overrides) ||
      !list_grids(context, options->cells, overrides, &grids))
    return COURANT_BAD_USAGE;
  const ast_expr_t *scheme = choose_scheme(context, problem, context->given.scheme);
  if (overrides.timing.dt > 0 && grids.items) overrides = grids.items[0];
  const instance_t *base = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!base) return COURANT_BAD_INPUT;
  for (int k = grids.items ? DEFAULT_GRIDS : 0; k < DEFAULT_GRIDS; k++) {
    for (int axis = 0; axis < base->dimensions; axis++)
      overrides.cells[axis] = base->axes[axis].cells << k;
    LIST_PUSH(context->arena, grids, overrides);
  }

  row_t *rows = ARENA_NEW(context->arena, row_t, grids.count), *row = rows;
  FOR_EACH (grid, grids) {
    const instance_t *instance = instance_on(context, base, *grid);
    status = instance ? simulation_prepare(context, instance, scheme, &row->simulation)
                      : COURANT_BAD_INPUT;
    if (status == COURANT_DONE) status = simulation_run(context, &row++->simulation);
    if (status == COURANT_DONE) continue;
    if (instance) report_detail(context->log, "cells", cells_text(context->arena, instance));
    return status;
  }
  bool exact = has_exact_solution(base);
  if (!measure(context, rows, grids.count, exact)) return COURANT_BAD_INPUT;
  warn_if_no_order(context, rows, grids.count, exact);
  convergence_t *convergence = result->data = ARENA_NEW(context->arena, convergence_t, 1);
  *convergence = (convergence_t){rows, grids.count, exact};
  result->json = convergence_json(rows, grids.count, exact);
  return draw_errors(context, rows, grids.count, exact) ? COURANT_DONE : COURANT_BAD_INPUT;
}

courant_outcome courant_converge(courant_session *session, const courant_converge_options *options,
                                 courant_result **result) {
  return operate(session, converge, options, result);
}
