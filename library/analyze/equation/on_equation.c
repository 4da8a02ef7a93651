/* A scheme, an equation and a constant state in; out, the sheet of what a step does to small
 * disturbances of that state. All of it is measured on the scheme's kernel for that equation. */
#include "compiler/check/unused.h"
#include "library/analyze/analyses.h"
#include "library/analyze/equation/measured.h"
#include "library/compile/pipeline.h"

/* Cells as narrow as the second width see no change in a coefficient. */
static const double USUAL_WIDTH = 0.01, FREEZING_WIDTH = 0x1p-36;

static rig_t *make_rig(context_t *context, const courant_analyze_options *options,
                       courant_outcome *status) {
  *status = COURANT_BAD_INPUT;
  const ast_expr_t *reference =
      check_argument(context->library, "<equation>", options->equation, KIND_EQUATION, NULL);
  if (!reference) return NULL;
  const declaration_t *equation = referenced_declaration(reference);
  const ast_expr_t *scheme =
      check_argument(context->library, "<scheme>", options->scheme, KIND_SCHEME, equation);
  if (!scheme) return NULL;
  double *params = no_params(context, equation);
  for (const courant_setting *setting = options->set; setting && setting->name; setting++) {
    if (set_param(context, "set", equation, *setting, params) >= 0) continue;
    *status = COURANT_BAD_USAGE;
    return NULL;
  }
  int dimensions = options->dimensions ? options->dimensions : default_dimensions(scheme, equation);
  warn_of_missing_axes(context->log, reference, dimensions);
  warn_of_unused_params(context->log, (purpose_t){reference, NULL, scheme, params});
  warn_of_unused_replacements(context->library);
  rig_t *rig =
      rig_create(context->log, context->log,
                 (rig_request_t){scheme, reference, span_text(context->arena, reference->span),
                                 dimensions, .params = params});
  return rig && rig_kernel(rig) ? rig : NULL;
}

static bool varies_with_place(const rig_t *rig) {
  return program_depends(rig->program, ON_POSITION);
}

/* The Courant number that the analysis varies: the largest of any axis, as `cfl` is. */
typedef struct {
  const char *name, *definition;
  double rate; /* its value for a step of unit length */
  bool needs_width;
} number_t;

static number_t choose_number(const linearisation_t *linearisation) {
  const frozen_t *frozen = &linearisation->frozen;
  double width = linearisation->plan.widths[0], speed = 0, diffusivity = 0,
         stiffness = frozen_stiffness(frozen);
  for (int axis = 0; axis < frozen->dimensions; axis++)
    speed = fmax(speed, frozen_top_speed(frozen, axis));
  for (int k = 0; k < frozen->size; k++)
    diffusivity = fmax(diffusivity, fabs(frozen->diffusivity[k]));
  bool needs_width = (speed > 0) + (diffusivity > 0) + (stiffness > 0) > 1;
  if (speed > 0)
    return (number_t){"nu", "dt/dx times the fastest speed", speed / width, needs_width};
  if (diffusivity > 0)
    return (number_t){"r", "dt/dx^2 times the largest diffusivity", diffusivity / (width * width),
                      needs_width};
  return (number_t){"z", "dt times the source's fastest rate", stiffness, false};
}

static void describe_speeds(const linearisation_t *linearisation) {
  sheet_t *sheet = linearisation->sheet;
  const frozen_t *frozen = &linearisation->frozen;
  bool is_hyperbolic = true;
  for (int axis = 0; axis < frozen->dimensions; axis++) {
    double complex speeds[LIMIT_UNKNOWNS] = {0};
    double top = frozen_top_speed(frozen, axis);
    frozen_speeds(frozen, axis, speeds);
    GString *text = arena_string(sheet->arena);
    json_t *values = json_array();
    for (int k = 0; k < frozen->size; k++) {
      double real = fabs(creal(speeds[k])) > 1e-9 * top ? creal(speeds[k]) : 0;
      g_string_append_printf(text, "%s%.6g", k ? ", " : "", real);
      json_array_append_new(values, json_real(real));
      if (fabs(cimag(speeds[k])) <= 1e-4 * top) continue;
      g_string_append_printf(text, "%+.6gi", cimag(speeds[k]));
      is_hyperbolic = false;
    }
    sheet_set(sheet, axis ? arena_printf(sheet->arena, "speeds_%s", axis_name(axis)) : "speeds",
              values);
    if (linearisation->rig->terms->flux[axis].tapes[0])
      sheet_say(sheet, axis ? "" : "speeds", "%s%s",
                inline_formula(sheet->arena, sheet->notation, text->str),
                frozen->dimensions > 1 ? arena_printf(sheet->arena, " along %s", axis_name(axis))
                                       : "");
  }
  if (!is_hyperbolic)
    sheet_say(sheet, "", "they are not real, so the equation itself makes short waves grow");
  sheet_set(sheet, "hyperbolic", json_boolean(is_hyperbolic));
}

static void describe_method(const linearisation_t *linearisation, number_t number) {
  sheet_t *sheet = linearisation->sheet;
  const rig_t *rig = linearisation->rig;
  const amplification_t *amplification = linearisation->amplification;
  sheet_say(sheet, "method", "nothing here is exact: it is measured on the kernel%s",
            amplification->is_linear ? arena_printf(sheet->arena, ", to about %d digits",
                                                    (int)CLAMP(-log10(amplification->error), 0, 15))
                                     : "");
  if (varies_with_place(rig))
    sheet_say(sheet, "", "what varies with the place is frozen at the origin, in very small cells");
  else if (number.needs_width)
    sheet_say(sheet, "", "the cells are %g wide, which sets the weights of the equation's terms",
              linearisation->plan.widths[0]);
  if (rig->request.dimensions > 1)
    sheet_say(sheet, "dimensions",
              "%d, with cells of equal sides. The matrices and the families are for data that vary "
              "along x alone; the stable range covers every direction",
              rig->request.dimensions);
  if (!amplification->is_linear)
    sheet_say(sheet, "not linear",
              "even on small disturbances, as with a limiter. The matrices are its response to one "
              "disturbed cell, at which a limiter is shut");
  sheet_set(sheet, "exact", json_false());
  sheet_set(sheet, "linear", json_boolean(amplification->is_linear));
  sheet_set(sheet, "dx", json_real(linearisation->plan.widths[0]));
  sheet_set(sheet, "dt", json_real(linearisation->plan.dt));
}

static void describe_stable_range(const linearisation_t *linearisation, number_t number,
                                  double limit, bool is_by_noise) {
  sheet_t *sheet = linearisation->sheet;
  extent_t range = {.is_empty = limit == 0, .upper.value = limit};
  sheet_say(sheet, "stable", "for %s, as measured%s", sheet_range(sheet, range, number.name),
            is_by_noise ? " by runs on small noise; rough data may need a shorter step" : "");
  disturbance_t found =
      disturb_state(linearisation->rig, linearisation->state, linearisation->plan, CLOSE_LOOK);
  if (found.is_known && found.excess > 0)
    sheet_say(sheet, "", "at %s %s", linearisation->at,
              disturbance_text(linearisation->rig, found));
  double rate = frozen_growth_rate(&linearisation->frozen, linearisation->plan.widths);
  if (rate > 0)
    sheet_say(sheet, "", "the equation's own growth, at the rate %.4g, is allowed for", rate);
  sheet_set(sheet, "stable", range_json(range));
  sheet_set(sheet, "stable_range",
            json_string(extent_text(sheet->arena, range, number.name, NOTATION_PLAIN)));
}

static void open_sheet(const linearisation_t *linearisation, notation_t notation, number_t number) {
  const rig_t *rig = linearisation->rig;
  arena_t *arena = rig->log->arena;
  sheet_t *sheet = linearisation->sheet;
  const char *name = rig->program->scheme_text;
  *sheet = sheet_create(
      arena, notation, name,
      arena_printf(arena, " on %s, where %s", verbatim(arena, notation, rig->request.name),
                   verbatim(arena, notation,
                            arena_printf(arena, "%s = %s", number.name, number.definition))));
  sheet_set(sheet, "scheme", json_string(name));
  sheet_set(sheet, "equation", json_string(rig->request.name));
  sheet_set(sheet, "dimensions", json_integer(rig->request.dimensions));
  sheet_set(sheet, "number", json_string(number.name));
}

static bool tables_cover_grid(const rig_t *rig, double width) {
  bool covers = true;
  for (int axis = 0; rig->kernel->tables_cover && axis < rig->request.dimensions; axis++)
    covers &= rig->kernel->tables_cover(axis, 0, 2 * MEASURED_WAVES * width, width);
  return covers;
}

static courant_outcome refuse_state(context_t *context, const linearisation_t *linearisation,
                                    const char *cause, const char *help) {
  fail(context, COURANT_BAD_INPUT, "%s cannot be analysed at the state %s: %s",
       linearisation->rig->program->scheme_text,
       rig_state_text(linearisation->rig, linearisation->state), cause);
  report_help(context->log, "%s", help);
  return COURANT_BAD_INPUT;
}

courant_outcome analyze_on_equation(context_t *context, const courant_analyze_options *options,
                                    analysis_settings_t settings, sheet_t *sheet) {
  if (settings.at < 0)
    return fail(context, COURANT_BAD_USAGE,
                "on an equation --at needs a positive number, since the state sets the direction");
  courant_outcome status;
  rig_t *rig = make_rig(context, options, &status);
  if (!rig) return status;
  linearisation_t linearisation = {sheet, .rig = rig};
  if (!choose_state(context, rig, options->state, linearisation.state)) return COURANT_BAD_USAGE;
  linearisation.frozen = freeze_equation(rig, linearisation.state, (courant_place){0});
  double width = varies_with_place(rig) ? FREEZING_WIDTH : USUAL_WIDTH;
  for (int axis = 0; axis < AXIS_COUNT; axis++) linearisation.plan.widths[axis] = width;
  if (!tables_cover_grid(rig, width))
    return refuse_state(context, &linearisation, "a table has no values at the origin",
                        "give that field a constant, or use --problem");
  number_t number = choose_number(&linearisation);
  if (!(number.rate > 0 && isfinite(number.rate)))
    return refuse_state(context, &linearisation,
                        "nothing moves there, so no step has a Courant number",
                        "give another with --state");

  linearisation.plan.dt = 1 / number.rate;
  step_line_t line = {rig, linearisation.state, plan_with_longer_step, .unit = linearisation.plan};
  double limit = stable_limit(&line, 3), usual = number.name[0] == 'r' ? 0.4 : 0.8;
  double at = !isnan(settings.at) ? settings.at : limit == 0 || usual <= limit ? usual : limit / 2;
  torus_plan_t plan = linearisation.plan = plan_with_longer_step(&line, at);
  plan.cells[0] = 2 * MEASURED_WAVES;
  if (plan.dt > 0 && isfinite(plan.dt))
    linearisation.amplification =
        arena_adopt(context->arena, amplification_measure(rig, linearisation.state, plan),
                    (GDestroyNotify)amplification_free);
  if (!linearisation.amplification || linearisation.amplification->status != COURANT_OK)
    return refuse_state(context, &linearisation,
                        "a step from a small disturbance of it breaks down",
                        "give a state further inside the admissible ones with --state, or a "
                        "shorter step with --at");

  open_sheet(&linearisation, settings.notation, number);
  const char *step = arena_printf(context->arena, "%s = %g", number.name, at);
  linearisation.at = settings.notation ? arena_printf(context->arena, "$%s%s$",
                                                      number.name[0] == 'n' ? "\\" : "", step)
                                       : step;
  sheet_set(sheet, "at", json_real(at));
  describe_state(sheet, rig, linearisation.state, options->state ? "" : " (by default)");
  describe_speeds(&linearisation);
  describe_method(&linearisation, number);
  describe_matrices(&linearisation);
  describe_families(&linearisation, settings.draws);
  describe_stable_range(&linearisation, number, limit, line.is_by_noise);
  if (rig->request.dimensions == 2 && !number.needs_width && !varies_with_place(rig))
    describe_plane_of_state(&linearisation, settings.draws);
  sheet->figure.title = arena_printf(context->arena, "%s on %s, at %s", rig->program->scheme_text,
                                     rig->request.name, step);
  return COURANT_DONE;
}
