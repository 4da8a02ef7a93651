/* courant converge: solves a problem on finer and finer grids, and shows how its errors fall. */
#include "compiler/support/words.h"
#include "drivers/norms.h"
#include "drivers/setup.h"

#include <math.h>

enum { NORM_COUNT = 3, DEFAULT_GRIDS = 4 };

typedef LIST(ptrdiff_t) grids_t;

/* Errors and orders are NaN where a grid has none. */
typedef struct {
  simulation_t simulation;
  double errors[NORM_COUNT], orders[NORM_COUNT];
} row_t;

static bool read_grids(context_t *context, grids_t *grids) {
  const char *text = option_value(&context->options, OPTION_GRIDS);
  if (!text) return true;
  char **words = arena_adopt(context->arena, g_strsplit(text, ",", -1), (GDestroyNotify)g_strfreev);
  bool rises = true;
  for (ptrdiff_t cells = 0, last = 0; *words; words++, last = cells) {
    if (!read_count(context, OPTION_GRIDS, *words, &cells)) return false;
    rises &= cells > last;
    LIST_PUSH(context->arena, *grids, cells);
  }
  return (rises && grids->count >= 2) ||
         !fail(context, EXIT_BAD_USAGE,
               "--cells needs two or more rising numbers, such as 20,40,80, not '%s'", text);
}

/* A step that is the same on every grid would leave its own error behind. So it is taken as that of
 * `base`, and nu is kept as it is there; or r, where nothing flows. */
static const instance_t *instance_on(context_t *context, const instance_t *base,
                                     overrides_t overrides, ptrdiff_t cells) {
  overrides.cells = cells;
  instance_t *instance = lower_problem(context->log, base->problem, overrides);
  if (!instance || instance->timing.dt != base->timing.dt) return instance;
  const ast_expr_t *const *terms = base->equation->equation.terms;
  instance->timing.dt *= pow((double)base->axis.cells / (double)cells,
                             terms[TERM_DIFFUSIVITY] && !terms[TERM_FLUX] ? 2 : 1);
  return instance;
}

static double cells_of(const row_t *row) { return (double)row->simulation.instance->axis.cells; }

/* How the error falls from one row to the next at order p. The difference from the next grid is
 * that of two errors, which matters where the grids do not grow by one factor. */
static double fall_at(const row_t *row, double p, bool exact) {
  double before = pow(cells_of(row - 1), -p), here = pow(cells_of(row), -p);
  return exact ? before / here : (before - here) / (here - pow(cells_of(row + 1), -p));
}

static double observed_order(const row_t *row, int norm, bool exact) {
  double fall = row[-1].errors[norm] / row->errors[norm], low = -20.1, high = 30;
  if (!(fall > 0 && isfinite(fall))) return NAN;
  for (int k = 0; k < 60; k++)
    *(fall_at(row, (low + high) / 2, exact) < fall ? &low : &high) = (low + high) / 2;
  return low;
}

static bool measure(context_t *context, row_t *rows, int count, bool exact) {
  for (int k = 0; k < count; k++) {
    norms_t norms = {NAN, NAN, NAN};
    if (exact && !simulation_error(context, &rows[k].simulation, &norms)) return false;
    if (!exact && k + 1 < count)
      norms = simulation_distance(&rows[k].simulation, &rows[k + 1].simulation);
    rows[k] = (row_t){rows[k].simulation, {norms.l1, norms.l2, norms.linf}, {NAN, NAN, NAN}};
    for (int norm = 0; norm < NORM_COUNT && k > 0; norm++)
      rows[k].orders[norm] = observed_order(&rows[k], norm, exact);
  }
  return true;
}

static json_t *by_unknown(const row_t *row, const double *values) {
  return norms_json(row->simulation.program->unknown_name,
                    (norms_t){values[0], values[1], values[2]});
}

static void print_json(const row_t *rows, int count, bool exact) {
  json_t *grids = json_array();
  for (const row_t *row = rows; row < rows + count; row++)
    json_array_append_new(
        grids, json_pack("{s:I, s:I, s:o, s:o}", "cells", (json_int_t)cells_of(row), "steps",
                         (json_int_t)row->simulation.solver->report.steps, "error",
                         by_unknown(row, row->errors), "order", by_unknown(row, row->orders)));
  json_print(json_pack("{s:s, s:s, s:s, s:o}", "problem",
                       declaration_name(rows->simulation.instance->problem), "scheme",
                       rows->simulation.program->scheme_text, "against",
                       exact ? "exact" : "next_grid", "grids", grids));
}

static void print_table(context_t *context, const row_t *rows, int count, bool exact) {
  printf("%s: %s, against %s\n", declaration_name(rows->simulation.instance->problem),
         rows->simulation.program->scheme_text,
         exact ? "the exact solution" : "the next finer grid");
  puts("   cells    steps          L1  order          L2  order         max  order");
  for (const row_t *row = rows; row < rows + count; row++) {
    GString *line = arena_string(context->arena);
    g_string_append_printf(line, "%8.0f %8lld", cells_of(row),
                           row->simulation.solver->report.steps);
    for (int norm = 0; norm < NORM_COUNT && !isnan(row->errors[norm]); norm++)
      g_string_append_printf(line, "  %10.4e  %5s", row->errors[norm],
                             isnan(row->orders[norm])
                                 ? ""
                                 : arena_printf(context->arena, "%.2f", row->orders[norm] + 1e-9));
    puts(g_strchomp(line->str));
  }
}

static exit_status_t run(context_t *context) {
  overrides_t overrides;
  grids_t grids = {0};
  if (!read_overrides(context, &overrides) || !read_grids(context, &grids)) return EXIT_BAD_USAGE;
  const declaration_t *problem = find_problem(context, context->options.operands.items[0]);
  if (!problem) return EXIT_BAD_INPUT;
  if (!read_settings(context, problem, &overrides)) return EXIT_BAD_USAGE;
  const ast_expr_t *scheme =
      choose_scheme(context, problem, option_value(&context->options, OPTION_SCHEME));
  if (overrides.timing.dt > 0 && grids.items) overrides.cells = grids.items[0];
  const instance_t *base = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!base) return EXIT_BAD_INPUT;
  for (int k = grids.items ? DEFAULT_GRIDS : 0; k < DEFAULT_GRIDS; k++)
    LIST_PUSH(context->arena, grids, base->axis.cells << k);

  row_t *rows = ARENA_NEW(context->arena, row_t, grids.count), *row = rows;
  FOR_EACH (cells, grids) {
    const instance_t *instance = instance_on(context, base, overrides, *cells);
    exit_status_t status =
        instance ? simulation_prepare(context, instance, scheme, &row->simulation) : EXIT_BAD_INPUT;
    if (status == EXIT_DONE) status = simulation_run(context, &row++->simulation);
    if (status == EXIT_DONE) continue;
    report_detail(context->log, "grid",
                  arena_printf(context->arena, "%td cell%s", *cells, plural(*cells)));
    return status;
  }
  bool exact = base->exact.tape != NULL;
  if (!measure(context, rows, grids.count, exact)) return EXIT_BAD_INPUT;
  if (option_value(&context->options, OPTION_JSON))
    print_json(rows, grids.count, exact);
  else
    print_table(context, rows, grids.count, exact);
  return EXIT_DONE;
}

const command_t converge_command = {
    .name = "converge",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem on finer and finer grids, and show the orders",
    .example = "pulse_and_square -s fromm --cells 100,200,400",
    .options = (const option_t[]){OPTION_SCHEME, OPTION_GRIDS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                                  OPTION_SET, OPTION_THREADS, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
