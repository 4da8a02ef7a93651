/* A problem and several schemes in; out, the errors, overshoots and drifts of each. */
#include "library/simulate/compare.h"

#include "library/plots/snapshot.h"
#include "library/plots/targets.h"
#include "library/session/session.h"
#include "library/simulate/setup.h"

#include <string.h>

double entrant_overshoot(const entrant_t *entrant, int unknown) {
  range_t allowed = entrant->first[unknown].values, reached = entrant->last[unknown].values;
  range_join(&allowed, entrant->first[unknown].given);
  range_join(&allowed, entrant->last[unknown].given);
  return fmax(0, fmax(reached.highest - allowed.highest, allowed.lowest - reached.lowest)) + 0;
}

double entrant_variation(const entrant_t *entrant, int unknown) {
  return entrant->last[unknown].variation;
}

double entrant_mass_drift(const entrant_t *entrant, int unknown) {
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
static courant_outcome compete(context_t *context, const instance_t *instance, entrant_t *entrant,
                               figure_t *figure) {
  context_t own = *context;
  own.arena = arena_create();
  own.log = diagnostics_create(context->arena);
  simulation_t *simulation = &entrant->simulation;
  courant_outcome status = simulation_prepare(&own, instance, entrant->scheme, simulation);
  if (status == COURANT_DONE) {
    simulation_tally(simulation, entrant->first);
    status = simulation_run(&own, simulation);
  }
  if (status == COURANT_DONE && !simulation_error(&own, simulation, &entrant->error))
    status = COURANT_BAD_INPUT;
  if (status == COURANT_DONE) simulation_tally(simulation, entrant->last);
  if (status == COURANT_DONE && plots_are_wanted(context))
    add_to_figure(context->arena, figure, simulation);
  entrant->failed = status != COURANT_DONE;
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
  json_object_set_new(result, "overshoot", by_unknown(entrant, entrant_overshoot));
  json_object_set_new(result, "total_variation", by_unknown(entrant, entrant_variation));
  json_object_set_new(result, "mass_drift", by_unknown(entrant, entrant_mass_drift));
  return result;
}

static json_t *comparison_json(const instance_t *instance, entrants_t entrants) {
  json_t *results = json_array();
  FOR_EACH (entrant, entrants) json_array_append_new(results, entrant_json(entrant));
  return json_pack("{s:s, s:o, s:o}", "problem", declaration_name(instance->problem), "cells",
                   cells_json(instance), "results", results);
}

static courant_outcome run_all(context_t *context, comparison_t *comparison,
                               courant_result *result) {
  figure_t figure = {0};
  courant_outcome worst = COURANT_DONE;
  FOR_EACH (entrant, comparison->entrants) {
    courant_outcome status = compete(context, comparison->instance, entrant, &figure);
    if (status != COURANT_DONE && status != COURANT_NUMERICAL_FAILURE) return status;
    worst = MAX(worst, status);
  }
  result->data = comparison;
  result->json = comparison_json(comparison->instance, comparison->entrants);
  return figure.panels.count == 0 || plots_draw(context, &figure, 1) ? worst : COURANT_BAD_INPUT;
}

static courant_outcome compare(context_t *context, const void *given, courant_result *result) {
  const courant_compare_options *options = given;
  name_list_t texts = copy_texts(context, options->scheme);
  if (!options->problem || texts.count == 0)
    return fail(context, COURANT_BAD_USAGE, "compare needs a problem and at least one scheme");
  courant_run_options of_each_run = {options->problem,
                                     .cfl = options->cfl,
                                     .dt = options->dt,
                                     .until = options->until,
                                     .has_until = options->has_until,
                                     .set = options->set,
                                     .threads = options->threads,
                                     .plot = options->plot};
  memcpy(of_each_run.cells, options->cells, sizeof of_each_run.cells);
  overrides_t overrides;
  if (!apply_options(context, &of_each_run, &overrides)) return COURANT_BAD_USAGE;
  courant_outcome status = plots_check(context, false);
  if (status != COURANT_DONE) return status;
  const declaration_t *problem = find_problem(context, context->given.problem);
  if (!problem) return COURANT_BAD_INPUT;
  if (!apply_settings(context, problem, &overrides)) return COURANT_BAD_USAGE;
  entrants_t entrants = {ARENA_NEW(context->arena, entrant_t, texts.count), texts.count};
  const ast_expr_t **schemes = ARENA_NEW(context->arena, const ast_expr_t *, texts.count);
  if (!choose_schemes(context, problem, texts, schemes)) return COURANT_BAD_INPUT;
  for (int k = 0; k < texts.count; k++) entrants.items[k].scheme = schemes[k];
  comparison_t *comparison = ARENA_NEW(context->arena, comparison_t, 1);
  *comparison = (comparison_t){lower_problem(context->log, problem, overrides), entrants};
  return comparison->instance ? run_all(context, comparison, result) : COURANT_BAD_INPUT;
}

courant_outcome courant_compare(courant_session *session, const courant_compare_options *options,
                                courant_result **result) {
  return operate(session, compare, options, result);
}
