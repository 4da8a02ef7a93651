/* courant run: solves a problem, writes the solution, and sums it up. */
#include "compiler/support/words.h"
#include "drivers/csv.h"
#include "drivers/files.h"
#include "drivers/norms.h"
#include "drivers/points.h"
#include "drivers/setup.h"

#include <math.h>
#include <string.h>

static bool outputs_have_known_format(context_t *context) {
  FOR_EACH (path, context->options.values[OPTION_OUTPUT]) {
    const char *extension = strrchr(*path, '.');
    if (!extension || g_ascii_strcasecmp(extension, ".csv") != 0)
      return !fail(context, EXIT_BAD_USAGE,
                   "the format of '%s' is not known; end its name with .csv", *path);
  }
  return true;
}

static bool read_quantities(context_t *context, const instance_t *instance, columns_t *quantities) {
  const equation_t *equation = &instance->equation->equation;
  FOR_EACH (name, context->options.values[OPTION_QUANTITY]) {
    int member = equation_member(equation, *name);
    if (member >= 0) {
      column_t column = {*name, lower_member(context->log, instance, member)};
      if (member >= equation->unknown_count) LIST_PUSH(context->arena, *quantities, column);
      continue;
    }
    name_list_t names = {0};
    for (int k = equation->unknown_count; k < equation->members.count; k++)
      LIST_PUSH(context->arena, names, equation->members.items[k].name.text);
    fail(context, EXIT_BAD_USAGE, "equation '%s' has no quantity '%s'",
         declaration_name(instance->equation), *name);
    report_help(context->log, "it has %s",
                names.count ? join_words(context->arena, names, "and") : "none");
    return false;
  }
  return true;
}

static void print_json(const simulation_t *simulation, const norms_t *error) {
  const courant_report *report = &simulation->solver->report;
  json_t *result =
      json_pack("{s:s, s:s, s:s, s:o, s:I, s:f, s:f}", "problem",
                declaration_name(simulation->instance->problem), "equation",
                simulation->program->equation_name, "scheme", simulation->program->scheme_text,
                "cells", cells_json(simulation->instance), "steps", (json_int_t)report->steps, "t",
                report->t, "seconds", simulation->seconds);
  if (simulation->solver->timing.cfl > 0)
    json_object_set_new(result, "cfl", json_real(simulation->solver->timing.cfl));
  if (error) json_object_set_new(result, "error", norms_json(simulation, error));
  json_print(result);
}

/* The mean of each stretch of the middle row, as a bar. */
static void print_profile(const courant_solver *solver, int unknown, range_t range) {
  static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  enum { MOST_COLUMNS = 64, TOP = G_N_ELEMENTS(bars) - 1 };
  const courant_engine *engine = &solver->engine;
  const double *row = solver->state[unknown] + engine->extent[1] / 2 * engine->pitch[1] +
                      engine->extent[2] / 2 * engine->pitch[2];
  ptrdiff_t points = engine->points, columns = MIN(points, MOST_COLUMNS);
  fputs("  shape  ", stdout);
  for (ptrdiff_t column = 0; column < columns; column++) {
    ptrdiff_t first = column * points / columns, end = (column + 1) * points / columns;
    double height = 0;
    for (ptrdiff_t i = first; i < end; i++)
      height += (row[i] - range.lowest) / (range.highest - range.lowest);
    fputs(bars[isfinite(height) ? lround(TOP * height / (double)(end - first)) : 0], stdout);
  }
  putchar('\n');
}

static void print_summary(context_t *context, const simulation_t *simulation,
                          const norms_t *error) {
  const courant_report *report = &simulation->solver->report;
  const program_t *program = simulation->program;
  printf("%s: %s on %s\n", declaration_name(simulation->instance->problem), program->scheme_text,
         program->equation_name);
  printf("  grid   %s cell%s%s\n", cells_text(context->arena, simulation->instance),
         plural((long)count_cells(simulation)), program->on_averages ? ", as averages" : "");
  printf("  time   %lld step%s to t = %.10g", report->steps, plural(report->steps), report->t);
  if (simulation->chosen_cfl > 0) printf(" at the safe cfl %g", simulation->chosen_cfl);
  if (report->retaken > 0) printf(" (%lld retaken shorter)", report->retaken);
  putchar('\n');
  for (int k = 0; k < program->unknown_names.count; k++) {
    range_t range = state_range(simulation, k, 0);
    printf("  range  %.6g <= %s <= %.6g\n", range.lowest, program->unknown_names.items[k],
           range.highest);
    print_profile(simulation->solver, k, range);
    if (error && is_measured(simulation->instance, k))
      printf("  error  L1 %.4e, L2 %.4e, max %.4e\n", error->of[k][NORM_L1], error->of[k][NORM_L2],
             error->of[k][NORM_MAX]);
  }
  if (report->steps > 0)
    printf("  speed  %.4g million cell updates a second (%.3g s)\n",
           count_cells(simulation) * (double)report->steps / simulation->seconds / 1e6,
           simulation->seconds);
}

static exit_status_t present(context_t *context, const simulation_t *simulation,
                             columns_t quantities) {
  bool written = true;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    written &= csv_write(context->log, *path, simulation, quantities);
  norms_t norms;
  const norms_t *error = has_exact_solution(simulation->instance) ? &norms : NULL;
  if (!written || (error && !simulation_error(context, simulation, &norms))) return EXIT_BAD_INPUT;
  if (option_value(&context->options, OPTION_JSON))
    print_json(simulation, error);
  else
    print_summary(context, simulation, error);
  return EXIT_DONE;
}

static exit_status_t run(context_t *context) {
  overrides_t overrides;
  if (!read_overrides(context, &overrides) || !outputs_have_known_format(context))
    return EXIT_BAD_USAGE;
  const declaration_t *problem = find_problem(context, context->options.operands.items[0]);
  if (!problem) return EXIT_BAD_INPUT;
  if (!read_settings(context, problem, &overrides)) return EXIT_BAD_USAGE;
  const ast_expr_t *scheme =
      choose_scheme(context, problem, option_value(&context->options, OPTION_SCHEME));
  const instance_t *instance = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!instance) return EXIT_BAD_INPUT;
  columns_t quantities = {0};
  if (!read_quantities(context, instance, &quantities)) return EXIT_BAD_USAGE;
  if (context->log->errors > 0) return EXIT_BAD_INPUT;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (!file_can_be_written(context->log, *path)) return EXIT_BAD_INPUT;

  simulation_t simulation;
  exit_status_t status = simulation_prepare(context, instance, scheme, &simulation);
  if (status == EXIT_DONE) status = simulation_run(context, &simulation);
  return status == EXIT_DONE ? present(context, &simulation, quantities) : status;
}

const command_t run_command = {
    .name = "run",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem, and show its errors and speed",
    .example = "pulse_and_square -s 'flux_limited(superbee)' --cells 400 -o u.csv",
    .options = (const option_t[]){OPTION_SCHEME, OPTION_CELLS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                                  OPTION_SET, OPTION_THREADS, OPTION_OUTPUT, OPTION_QUANTITY,
                                  OPTION_JSON, OPTION_COUNT},
    .run = run,
};
