/* An equation and a run's numbers in; out, an error if a line that the compiler takes on trust is
 * found to be false. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/evaluate.h"

#include <math.h>

enum { SONIC_SAMPLES = 1024, BISECTIONS = 60 };

/* Far above rounding, and far below any misprint. */
static const double FLOW_TOLERANCE = 1e-6;

static bool lists_point_in(const waves_t *waves, ir_inputs_t inputs, double from, double to) {
  FOR_EACH (point, waves->sonic) {
    double at = ir_evaluate(*point, &inputs);
    if (at >= from && at <= to) return true;
  }
  return false;
}

static double bisect(ir_tape_t *slope, ir_inputs_t inputs, double from, double to) {
  bool rising = ir_run_at(slope, inputs, from) < 0;
  for (int k = 0; k < BISECTIONS; k++) {
    double middle = (from + to) / 2;
    *((ir_run_at(slope, inputs, middle) < 0) == rising ? &from : &to) = middle;
  }
  return to;
}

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

static bool lists_all_points(lowering_t *lowering, const double *params, double lowest,
                             double highest) {
  diagnostics_t *log = lowering->log;
  const equation_t *equation = &lowering->equation->equation;
  const ast_expr_t *line = equation->along[lowering->here.axis][LINE_SONIC];
  if (!line || flux_varies_with_place(lowering)) return true;
  const waves_t *waves = scalar_waves(lowering, line->span);
  ir_tape_t *slope = ir_tape(waves->slope);
  ir_inputs_t inputs = {.params = params};
  double spacing = (highest - lowest) / SONIC_SAMPLES, last = lowest, last_slope = 0;
  for (int k = 0; k <= SONIC_SAMPLES; k++) {
    double at = lowest + k * spacing, here = ir_run_at(slope, inputs, at);
    if (here == 0 || isnan(here)) continue;
    bool turns = last_slope != 0 && (here < 0) != (last_slope < 0);
    if (turns && !lists_point_in(waves, inputs, last - spacing, at + spacing)) {
      report_error(log, line->span, "flux' also changes sign at %s = %.6g",
                   equation->members.items[0].name.text, bisect(slope, inputs, last, at));
      report_help(log, "the solution reaches that state, so add it to this list");
      return false;
    }
    last = at;
    last_slope = here;
  }
  return true;
}

bool verify_sonic_points(diagnostics_t *log, const instance_t *instance, const double states[2]) {
  lowering_t lowering = lowering_for(log, instance);
  for (; lowering.here.axis < instance->dimensions; lowering.here.axis++)
    if (!lists_all_points(&lowering, instance->params, states[0], states[1])) return false;
  return true;
}

/* The flow must start at u, and its rate must be the source wherever it has got to. */
bool verify_flow(diagnostics_t *log, const instance_t *instance, const double *state,
                 const courant_place *place) {
  lowering_t lowering = lowering_for(log, instance);
  const ast_expr_t *line = instance->equation->equation.flow;
  ir_t x = profile_place(&lowering), t = ir_leaf(lowering.graph, OP_TIME),
       h = ir_leaf(lowering.graph, OP_DT);
  ir_t flow = equation_flow(&lowering, line, (ir_t[]){profile_state(&lowering), x, t, h});
  ir_t source = equation_term(&lowering, TERM_SOURCE, flow,
                              (surroundings_t){.x = x, .t = ir_add(t, h)}, line->span);
  profile_t values = profile_of(instance, ir_parts(flow, OP_VECTOR), line->span),
            rates = profile_of(instance, ir_parts(ir_derive(flow, h), OP_VECTOR), line->span);
  profile_t sources = profile_of(instance, ir_parts(source, OP_VECTOR), line->span);
  for (courant_place at = *place; at.unknown < instance->equation->equation.unknown_count;
       at.unknown++) {
    sources.inputs.dt = 0;
    double u = state[at.unknown], start = profile_at(&values, &at, state),
           first_rate = profile_at(&sources, &at, state);
    /* A time in which the state changes, but does not yet settle. */
    double dt = rates.inputs.dt = sources.inputs.dt =
        fmin(0.1 * instance->until, 0.1 * fabs(u / first_rate));
    double actual = profile_at(&rates, &at, state), wanted = profile_at(&sources, &at, state);
    if (fabs(start - u) > FLOW_TOLERANCE * (fabs(u) + FLOW_TOLERANCE))
      report_error(log, line->span, "after no time this flow takes %.6g to %.6g", u, start);
    else if (fabs(actual - wanted) >
                 FLOW_TOLERANCE * (fabs(wanted) + fabs(first_rate) + 1e-6 * fabs(u) / dt) &&
             first_rate != 0)
      report_error(
          log, line->span,
          "from %.6g, after dt = %.3g, this flow changes at the rate %.6g, but the source is %.6g",
          u, dt, actual, wanted);
    else
      continue;
    report_help(log, "a flow is the solution of u' = source after the time dt, from u at time t");
    return false;
  }
  return true;
}
