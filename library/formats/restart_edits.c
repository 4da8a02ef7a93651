#include "library/formats/restart_edits.h"

#include "compiler/lower/lower.h"

#include <math.h>
#include <string.h>

static json_t *text_of(arena_t *arena, const ast_expr_t *setting) {
  const char *text = setting ? span_text(arena, setting->span) : "";
  return json_string(arena_adopt(arena, g_utf8_make_valid(text, -1), g_free));
}

/* A param is kept as its value, which may come from the problem, the equation or other params. */
json_t *described_settings(arena_t *arena, const instance_t *instance) {
  const problem_t *problem = &instance->problem->problem;
  const double *values =
      lower_params(diagnostics_create(arena), instance->equation, problem->equation, NULL);
  json_t *params = json_object(), *cells = json_array();
  for (int k = 0; values && k < instance->equation->parameters.count; k++)
    if (!instance->equation->parameters.items[k].varies && isfinite(values[k]))
      json_object_set_new(params, instance->equation->parameters.items[k].name.text,
                          json_real(values[k]));
  for (int axis = 0; axis < instance->dimensions; axis++)
    json_array_append_new(cells, text_of(arena, problem->cells[axis]));
  return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o}", "params", params, "cells", cells, "cfl",
                   text_of(arena, problem->cfl), "dt", text_of(arena, problem->dt), "until",
                   text_of(arena, problem->until), "scheme", text_of(arena, problem->scheme));
}

/* An older file does not say what was described, so whatever differs from it counts as an edit. */
static bool is_edited(const json_t *before, const json_t *now, const char *key) {
  return !json_equal(json_object_get(before, key), json_object_get(now, key));
}

static bool is_set_by_option(const context_t *context, const char *name) {
  for (const courant_setting *setting = context->given.set; setting->name; setting++)
    if (strcmp(setting->name, name) == 0) return true;
  return false;
}

static void warn_of_params(const restart_t *restart, const instance_t *instance,
                           const json_t *before, const json_t *now) {
  context_t *context = restart->context;
  for (int k = 0; k < instance->equation->parameters.count; k++) {
    const char *name = instance->equation->parameters.items[k].name.text;
    const json_t *value = json_object_get(now, name);
    double kept = instance->params[k];
    if (!value || !is_edited(before, now, name) || json_number_value(value) == kept ||
        kept != json_number_value(json_object_get(restart->params, name)) ||
        is_set_by_option(context, name))
      continue;
    report_warning(context->log, instance->problem->problem.equation->span,
                   "the description has %s = %.15g, but the restart keeps the earlier run's %.15g",
                   name, json_number_value(value), kept);
    report_help(context->log, "to apply it, give --set %s=%.15g", name, json_number_value(value));
  }
}

static void warn_of_number(context_t *context, const ast_expr_t *line, const char *flag,
                           double described, double kept) {
  if (!line || described == kept) return;
  report_warning(context->log, line->span,
                 "the restart ignores this '%s' line, and takes its %s from the earlier run", flag,
                 strcmp(flag, "until") == 0 ? "end" : "step");
  report_help(context->log, "to apply it, give --%s %.15g", flag, described);
}

static void warn_of_lines(const restart_t *restart, const instance_t *instance,
                          const json_t *before, const json_t *now) {
  context_t *context = restart->context;
  const courant_run_options *given = &context->given;
  const problem_t *problem = &instance->problem->problem;
  size_t bytes = sizeof(double) * (size_t)instance->equation->parameters.count;
  double *params = ARENA_NEW(context->arena, double, instance->equation->parameters.count + 1);
  if (bytes > 0) memcpy(params, instance->params, bytes);
  const instance_t *described = lower_problem(
      diagnostics_create(context->arena), instance->problem,
      (overrides_t){.params = params, .initial = instance->initial_file, .has_state = true});
  if (!described) return;
  bool has_step = given->cfl > 0 || given->dt > 0;
  if (!has_step && is_edited(before, now, "cfl"))
    warn_of_number(context, problem->cfl, "cfl", described->timing.cfl, instance->timing.cfl);
  if (!has_step && is_edited(before, now, "dt"))
    warn_of_number(context, problem->dt, "dt", described->timing.dt, instance->timing.dt);
  if (!given->has_until && is_edited(before, now, "until"))
    warn_of_number(context, problem->until, "until", described->until, instance->until);
  for (int axis = 0; axis < instance->dimensions && is_edited(before, now, "cells"); axis++) {
    if (!problem->cells[axis] || given->cells[0] > 0 ||
        described->axes[axis].cells == instance->axes[axis].cells)
      continue;
    report_warning(context->log, problem->cells[axis]->span,
                   "the restart ignores this 'cells' line, and keeps the earlier run's grid");
    report_help(context->log, "--initial FILE starts one grid from another");
    break;
  }
}

void warn_of_ignored_edits(const restart_t *restart, const simulation_t *simulation) {
  context_t *context = restart->context;
  if (!context->given.problem) return;
  const instance_t *instance = simulation->instance;
  const ast_expr_t *scheme = instance->problem->problem.scheme;
  json_t *before = json_object_get(restart->notes, "described"),
         *now = described_settings(context->arena, instance);
  warn_of_params(restart, instance, json_object_get(before, "params"),
                 json_object_get(now, "params"));
  if (!json_equal(before, now)) warn_of_lines(restart, instance, before, now);
  if (before && scheme && scheme != simulation->scheme && is_edited(before, now, "scheme") &&
      !context->given.scheme &&
      strcmp(span_text(context->arena, scheme->span), restart->scheme) != 0) {
    report_warning(context->log, scheme->span,
                   "the restart ignores this 'scheme' line, and keeps %s, which -s gave",
                   restart->scheme);
    report_help(context->log, "to apply it, give it with -s");
  }
  json_decref(now);
}
