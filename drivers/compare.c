/* courant compare: solves one problem with several schemes, and sets their results side by side. */
#include "drivers/command.h"
#include "compiler/support/words.h"
#include "library/plots/snapshot.h"
#include "library/plots/targets.h"
#include "library/simulate/norms.h"
#include "library/simulate/setup.h"
#include "library/verify/tally.h"

typedef struct {
  const ast_expr_t *scheme;
  simulation_t simulation; /* its solver is gone once the scheme has run */
  bool failed;
  courant_report report;
  norms_t error;
  tally_t first[LIMIT_UNKNOWNS], last[LIMIT_UNKNOWNS];
} entrant_t;
typedef LIST(entrant_t) entrants_t;

static double overshoot(const entrant_t *entrant, int unknown) {
  range_t allowed = entrant->first[unknown].values, reached = entrant->last[unknown].values;
  range_join(&allowed, entrant->first[unknown].given);
  range_join(&allowed, entrant->last[unknown].given);
  return fmax(0, fmax(reached.highest - allowed.highest, allowed.lowest - reached.lowest)) + 0;
}

static double variation(const entrant_t *entrant, int unknown) {
  return entrant->last[unknown].variation;
}

static double mass_drift(const entrant_t *entrant, int unknown) {
  return entrant->last[unknown].mass - entrant->first[unknown].mass;
}

/* Curves join those of the same unknown. Maps stand side by side, on one scale for each unknown. */
static void add_to_figure(arena_t *arena, figure_t *figure, const simulation_t *simulation) {
  panels_t panels = snapshot(arena, simulation, (columns_t){0}, false);
  figure->title = snapshot_title(arena, simulation);
  for (int k = 0; k < panels.count; k++) {
    panel_t *panel = &panels.items[k];
    if (!panel->map.values && k < figure->panels.count) {
      panel_add(arena, &figure->panels.items[k], panel->curves.items[panel->curves.count - 1]);
      continue;
    }
    if (panel->map.values)
      panel->title = arena_printf(arena, "%s: %s", panel->title, simulation->program->scheme_text);
    for (int other = k; other < figure->panels.count; other += panels.count)
      panels_share_ranges(panel, &figure->panels.items[other]);
    LIST_PUSH(arena, figure->panels, *panel);
  }
}

/* With a log of its own, so that its failure does not stop the next; and with an arena of its own
 * for the solver, so that only one grid is in memory at a time. */
static exit_status_t compete(context_t *context, const instance_t *instance, entrant_t *entrant,
                             figure_t *figure) {
  context_t own = *context;
  own.arena = arena_create();
  own.log = diagnostics_create(context->arena);
  simulation_t *simulation = &entrant->simulation;
  exit_status_t status = simulation_prepare(&own, instance, entrant->scheme, simulation);
  if (status == EXIT_DONE) {
    simulation_tally(simulation, entrant->first);
    status = simulation_run(&own, simulation);
  }
  if (status == EXIT_DONE && !simulation_error(&own, simulation, &entrant->error))
    status = EXIT_BAD_INPUT;
  if (status == EXIT_DONE) simulation_tally(simulation, entrant->last);
  if (status == EXIT_DONE && plots_are_wanted(context))
    add_to_figure(context->arena, figure, simulation);
  entrant->failed = status != EXIT_DONE;
  if (entrant->failed)
    report_detail(own.log, "scheme", span_text(own.arena, entrant->scheme->span));
  if (simulation->solver) entrant->report = simulation->solver->report;
  simulation->solver = NULL;
  log_copy_messages(context->log, own.log);
  arena_destroy(own.arena);
  return status;
}

static json_t *by_unknown(const entrant_t *entrant, double (*measure)(const entrant_t *, int)) {
  name_list_t unknowns = entrant->simulation.program->unknown_names;
  json_t *values = json_object();
  for (int k = 0; k < unknowns.count; k++)
    json_object_set_new(values, unknowns.items[k], json_number_or_null(measure(entrant, k)));
  return values;
}

static json_t *entrant_json(const entrant_t *entrant) {
  const simulation_t *simulation = &entrant->simulation;
  json_t *result =
      json_pack("{s:s, s:b, s:I, s:f, s:f}", "scheme", simulation->program->scheme_text, "failed",
                entrant->failed, "steps", (json_int_t)entrant->report.steps, "t", entrant->report.t,
                "seconds", simulation->seconds);
  if (entrant->failed) return result;
  if (has_exact_solution(simulation->instance))
    json_object_set_new(result, "error", norms_json(simulation, &entrant->error));
  json_object_set_new(result, "overshoot", by_unknown(entrant, overshoot));
  json_object_set_new(result, "total_variation", by_unknown(entrant, variation));
  json_object_set_new(result, "mass_drift", by_unknown(entrant, mass_drift));
  return result;
}

static void print_json(const instance_t *instance, entrants_t entrants) {
  json_t *results = json_array();
  FOR_EACH (entrant, entrants) json_array_append_new(results, entrant_json(entrant));
  json_print(json_pack("{s:s, s:o, s:o}", "problem", declaration_name(instance->problem), "cells",
                       cells_json(instance), "results", results));
}

static void print_row(arena_t *arena, const entrant_t *entrant, int unknown, long width) {
  GString *name = arena_string(arena);
  append_printable(name, entrant->simulation.program->scheme_text, -1);
  printf("  %s%*s", name->str, (int)(width - g_utf8_strlen(name->str, -1)), "");
  if (entrant->failed) {
    printf("  FAILED after %lld step%s, at t = %.6g\n", entrant->report.steps,
           plural(entrant->report.steps), entrant->report.t);
    return;
  }
  const double *error = entrant->error.of[unknown];
  if (!isnan(error[NORM_L1])) printf("  %10.4e  %10.4e", error[NORM_L1], error[NORM_MAX]);
  printf("  %9.2e  %10.5g  %10.2e  %6lld  %8.2e\n", overshoot(entrant, unknown),
         variation(entrant, unknown), mass_drift(entrant, unknown), entrant->report.steps,
         entrant->simulation.seconds);
}

static void print_tables(arena_t *arena, const instance_t *instance, entrants_t entrants) {
  name_list_t unknowns = entrants.items->simulation.program->unknown_names;
  long width = sizeof "scheme" - 1;
  FOR_EACH (entrant, entrants)
    width = MAX(width, g_utf8_strlen(entrant->simulation.program->scheme_text, -1));
  printf("%s: %s cell%s, to t = %.10g\n", declaration_name(instance->problem),
         cells_text(arena, instance), plural((long)count_cells(&entrants.items->simulation)),
         instance->until);
  for (int k = 0; k < unknowns.count; k++) {
    if (unknowns.count > 1) printf("%s:\n", unknowns.items[k]);
    printf("  %-*s%s  overshoot   variation  mass drift   steps   seconds\n", (int)width, "scheme",
           instance->exact.tapes[k] ? "    L1 error   max error" : "");
    FOR_EACH (entrant, entrants) print_row(arena, entrant, k, width);
  }
}

static exit_status_t compare(context_t *context, const instance_t *instance, entrants_t entrants) {
  figure_t figure = {0};
  exit_status_t worst = EXIT_DONE;
  FOR_EACH (entrant, entrants) {
    exit_status_t status = compete(context, instance, entrant, &figure);
    if (status != EXIT_DONE && status != EXIT_NUMERICAL_FAILURE) return status;
    worst = MAX(worst, status);
  }
  if (option_value(&context->options, OPTION_JSON))
    print_json(instance, entrants);
  else
    print_tables(context->arena, instance, entrants);
  return figure.panels.count == 0 || plots_draw(context, &figure, 1) ? worst : EXIT_BAD_INPUT;
}

static exit_status_t run(context_t *context) {
  name_list_t texts = context->options.values[OPTION_SCHEMES];
  overrides_t overrides;
  if (texts.count == 0)
    return fail(context, EXIT_BAD_USAGE, "'courant compare' needs -s SCHEME for each scheme");
  exit_status_t status =
      read_overrides(context, &overrides) ? plots_check(context, false) : EXIT_BAD_USAGE;
  if (status != EXIT_DONE) return status;
  const declaration_t *problem = find_problem(context, context->options.operands.items[0]);
  if (!problem) return EXIT_BAD_INPUT;
  if (!read_settings(context, problem, &overrides)) return EXIT_BAD_USAGE;
  entrants_t entrants = {ARENA_NEW(context->arena, entrant_t, texts.count), texts.count};
  const ast_expr_t **schemes = ARENA_NEW(context->arena, const ast_expr_t *, texts.count);
  if (!choose_schemes(context, problem, texts, schemes)) return EXIT_BAD_INPUT;
  for (int k = 0; k < texts.count; k++) entrants.items[k].scheme = schemes[k];
  const instance_t *instance = lower_problem(context->log, problem, overrides);
  return instance ? compare(context, instance, entrants) : EXIT_BAD_INPUT;
}

const command_t compare_command = {
    .name = "compare",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem with several schemes, and tabulate how each did",
    .example = "pulse_and_square -s upwind -s lax_wendroff -s 'flux_limited(mc)' --plot u.png",
    .options =
        (const option_t[]){OPTION_SCHEMES, OPTION_CELLS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                           OPTION_SET, OPTION_THREADS, OPTION_PLOT, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
