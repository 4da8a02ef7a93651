/* An equation of one unknown and a range of its states in; out, what flux' does there: its
 * extremes, and a message if it changes sign at a point that the `sonic` line leaves out. */
#include "compiler/lower/demands.h"

#include <math.h>

enum { SONIC_SAMPLES = 1024, BISECTIONS = 60 };

void find_speed_range(diagnostics_t *log, const instance_t *instance, int axis,
                      const double states[2], double speeds[2]) {
  lowering_t lowering = lowering_for(log, instance);
  lowering.here.axis = axis;
  speeds[0] = speeds[1] = NAN;
  if (flux_varies_with_place(&lowering)) return;
  ir_tape_t *slope = ir_tape(scalar_waves(&lowering, (span_t){0})->slope);
  for (int k = 0; k <= SONIC_SAMPLES; k++) {
    double state = states[0] + k * (states[1] - states[0]) / SONIC_SAMPLES;
    double speed = ir_run_at(slope, (ir_inputs_t){.params = instance->params}, state);
    speeds[0] = fmin(speeds[0], speed);
    speeds[1] = fmax(speeds[1], speed);
  }
}

typedef struct {
  trial_t *trial;
  const ast_expr_t *line;
  ir_tape_t *slope;
  LIST(double) points; /* those that are listed */
  bool tested;         /* flux' was a number at some state */
} sonic_list_t;

/* It has no line if there is nothing to verify. */
static sonic_list_t sonic_list(trial_t *trial) {
  lowering_t *lowering = trial->lowering;
  const ast_expr_t *const *given = lowering->equation->equation.along[lowering->here.axis];
  sonic_list_t list = {.trial = trial};
  if (trial->count > 1 || !given[LINE_SONIC] || !given[LINE_FLUX] ||
      flux_varies_with_place(lowering))
    return list;
  list.line = given[LINE_SONIC];
  list.slope = ir_tape(scalar_waves(lowering, list.line->span)->slope);
  FOR_EACH (syntax, list.line->args) {
    ir_t point =
        as_state(lowering, lower_in(lowering, (surroundings_t){0}, NULL, *syntax), (*syntax)->span);
    LIST_PUSH(lowering->arena, list.points, ir_evaluate(point, &trial->inputs));
  }
  move_trial(trial, 0);
  return list;
}

static double slope_at(const sonic_list_t *list, double state) {
  return ir_run_at(list->slope, list->trial->inputs, state);
}

static bool lists_point_in(const sonic_list_t *list, double from, double to) {
  FOR_EACH (point, list->points)
    if (*point >= from && *point <= to) return true;
  return false;
}

static double bisect(const sonic_list_t *list, double from, double to) {
  bool rising = slope_at(list, from) < 0;
  for (int k = 0; k < BISECTIONS; k++) {
    double middle = (from + to) / 2;
    *((slope_at(list, middle) < 0) == rising ? &from : &to) = middle;
  }
  return to;
}

/* A state at which flux' changes sign and no point is listed, or NaN. */
static double missing_point(sonic_list_t *list, double lowest, double highest, bool if_admissible) {
  double spacing = (highest - lowest) / SONIC_SAMPLES, last = lowest, last_slope = 0;
  for (int k = 0; k <= SONIC_SAMPLES; k++) {
    double at = lowest + k * spacing, here = slope_at(list, at);
    if (isnan(here) || (if_admissible && !trial_admits(list->trial, &at))) continue;
    list->tested = true;
    if (here == 0) continue;
    bool turns = last_slope != 0 && (here < 0) != (last_slope < 0);
    if (turns && !lists_point_in(list, last - spacing, at + spacing)) return bisect(list, last, at);
    last = at;
    last_slope = here;
  }
  return NAN;
}

static void report_missing(const sonic_list_t *list, double point, bool is_error) {
  const lowering_t *lowering = list->trial->lowering;
  (is_error ? report_error : report_warning)(
      lowering->log, list->line->span, "flux' also changes sign at %s = %.6g",
      lowering->equation->equation.members.items[0].name.text, point);
}

/* A flux whose derivative is linear gives its own sonic point, so a run does not read the list. */
void verify_sonic_list_between(trial_t *trial, double lowest, double highest) {
  sonic_list_t list = sonic_list(trial);
  if (!list.line || waves_are_monotone(scalar_waves(trial->lowering, list.line->span))) return;
  double missing = missing_point(&list, lowest, highest, false);
  if (isnan(missing)) return;
  report_missing(&list, missing, true);
  report_help(trial->lowering->log, "the solution reaches that state, so add it to this list");
}

/* flux' keeps one sign around it, and does not come nearest to zero there. */
static bool is_no_zero(const sonic_list_t *list, double point, double width) {
  double before = slope_at(list, point - width), here = slope_at(list, point),
         after = slope_at(list, point + width);
  return !isfinite(point) ||
         (before * here > 0 && here * after > 0 && fabs(here) >= fmin(fabs(before), fabs(after)));
}

/* Without a run, a point that is left out may never be reached. It is surely a fault only if
 * another is listed in its place. */
void verify_sonic_list(trial_t *trial) {
  sonic_list_t list = sonic_list(trial);
  if (!list.line) return;
  diagnostics_t *log = trial->lowering->log;
  double scale = 0, drawn = 0, missing = NAN;
  const double *stray = NULL;
  FOR_EACH (point, list.points) scale = fmax(scale, isfinite(*point) ? fabs(*point) : 0);
  FOR_EACH (point, list.points)
    if (is_no_zero(&list, *point, (scale > 0 ? scale : 1) / 256)) stray = point;
  draw_state(seeder_create(trial), &drawn);
  const double reaches[] = {4 * scale, 4, 4 * fabs(drawn)};
  for (size_t k = 0; k < G_N_ELEMENTS(reaches) && isnan(missing); k++)
    missing = missing_point(&list, -reaches[k], reaches[k], true);
  if (stray) {
    (isnan(missing) ? report_warning
                    : report_error)(log, list.line->args.items[stray - list.points.items]->span,
                                    "flux' is not zero at %.6g", *stray);
    if (!isnan(missing)) report_help(log, "it changes sign at %.6g, so list that instead", missing);
  } else if (!isnan(missing)) {
    report_missing(&list, missing, false);
    report_help(log, "add it to this list, or rule that state out with 'admissible'");
  } else if (!list.tested) {
    warn_untested(trial,
                  &(trusted_line_t){TRUSTED_SONIC, list.line, .axis = trial->lowering->here.axis});
  }
}
