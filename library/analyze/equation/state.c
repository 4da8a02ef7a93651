/* An equation, and perhaps the text of --state, in; out, an admissible state to linearise about. */
#include "compiler/support/words.h"
#include "library/analyze/equation/measured.h"

#include <string.h>

static const courant_place ORIGIN = {0};

static bool has_finite_speeds(const rig_t *rig, const double *state) {
  frozen_t frozen = freeze_equation(rig, state, ORIGIN);
  double sum = frozen_stiffness(&frozen) + rig_diffusivity(rig, state, &ORIGIN);
  for (int axis = 0; axis < frozen.dimensions; axis++)
    sum += frozen_top_speed(&frozen, axis) + rig_speed(rig, state, &ORIGIN, axis);
  return isfinite(sum);
}

static bool suits(const rig_t *rig, const double *state) {
  return rig_admits(rig, state, &ORIGIN) && has_finite_speeds(rig, state) &&
         rig_speed(rig, state, &ORIGIN, 0) + rig_diffusivity(rig, state, &ORIGIN) > 0;
}

/* A momentum, which a wall would turn round, is kept small, so that waves run both ways. */
static void find_default_state(const rig_t *rig, double *state) {
  static const double sizes[] = {1, 0.5, 0.25, 2};
  for (size_t k = 0; k < G_N_ELEMENTS(sizes); k++) {
    for (int unknown = 0; unknown < rig->unknown_count; unknown++) state[unknown] = sizes[k];
    for (int at = 0; rig->unknown_count > 1 && at < rig->program->reflections.count; at++)
      if (rig->program->reflections.items[at] < 0) state[at % rig->unknown_count] = sizes[k] / 2;
    if (suits(rig, state)) return;
  }
  const state_t *drawn = rig->states.items;
  while (drawn < rig->states.items + rig->states.count - 1 && !suits(rig, drawn->values)) drawn++;
  memcpy(state, drawn->values, sizeof drawn->values);
}

static bool read_state(context_t *context, const rig_t *rig, const char *text, double *state) {
  const declaration_t *equation = rig->instance.equation;
  const ast_expr_t *pairs = check_state_argument(context->library, "<state>", text, equation);
  if (!pairs) return false;
  profile_t profile = lower_named_state(context->log, &rig->instance, pairs->args);
  if (context->log->errors > 0) return false;
  name_list_t missing = {0};
  for (courant_place place = ORIGIN; place.unknown < rig->unknown_count; place.unknown++) {
    const char *name = rig->program->unknown_names.items[place.unknown];
    if (!profile.tapes[place.unknown])
      LIST_PUSH(context->arena, missing, name);
    else if (!isfinite(state[place.unknown] = profile_at(&profile, &place, NULL)))
      return !fail(context, COURANT_BAD_USAGE, "--state gives %s a value that is not finite", name);
  }
  if (missing.count == 0) return true;
  fail(context, COURANT_BAD_USAGE, "--state gives no value for %s",
       join_words(context->arena, missing, "or"));
  report_help(context->log, "add '%s = ...', or a quantity that fixes it", missing.items[0]);
  return false;
}

bool choose_state(context_t *context, const rig_t *rig, const char *text, double *state) {
  if (!text) {
    find_default_state(rig, state);
    return true;
  }
  if (!read_state(context, rig, text, state)) return false;
  const declaration_t *equation = rig->instance.equation;
  if (!rig_admits(rig, state, &ORIGIN)) {
    name_list_t conditions = {0};
    FOR_EACH (condition, equation->equation.admissible)
      LIST_PUSH(context->arena, conditions, span_text(context->arena, (*condition)->span));
    fail(context, COURANT_BAD_USAGE, "the state %s is not admissible", rig_state_text(rig, state));
    report_help(context->log, "equation '%s' needs %s", declaration_name(equation),
                join_words(context->arena, conditions, "and"));
    return false;
  }
  if (has_finite_speeds(rig, state)) return true;
  fail(context, COURANT_BAD_USAGE, "equation '%s' has no finite derivatives at the state %s",
       declaration_name(equation), rig_state_text(rig, state));
  report_help(context->log, "choose a state further inside those that it admits");
  return false;
}

void describe_state(sheet_t *sheet, const rig_t *rig, const double *state, const char *remark) {
  json_t *values = json_object();
  for (int k = 0; k < rig->unknown_count; k++)
    json_object_set_new(values, rig->program->unknown_names.items[k], json_real(state[k]));
  sheet_set(sheet, "state", values);
  sheet_say(sheet, "state", "%s%s",
            verbatim(sheet->arena, sheet->notation, rig_state_text(rig, state)), remark);
}
