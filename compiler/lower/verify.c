/* An equation and a run's numbers in; out, an error if a line that the compiler takes on trust is
 * found to be false. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/evaluate.h"

#include <math.h>

enum { SONIC_SAMPLES = 1024, BISECTIONS = 60, FLOW_SAMPLES = 16 };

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

void lower_speed_range(diagnostics_t *log, const declaration_t *equation, const double *params,
                       const double states[2], double speeds[2]) {
  lowering_t lowering = lowering_create(log, equation);
  ir_tape_t *slope = ir_tape(equation_waves(&lowering)->slope);
  speeds[0] = speeds[1] = NAN;
  for (int k = 0; k <= SONIC_SAMPLES; k++) {
    double state = states[0] + k * (states[1] - states[0]) / SONIC_SAMPLES;
    double speed = ir_run_at(slope, (ir_inputs_t){.params = params}, state);
    speeds[0] = fmin(speeds[0], speed);
    speeds[1] = fmax(speeds[1], speed);
  }
}

bool verify_sonic_points(diagnostics_t *log, const declaration_t *equation, const double *params,
                         double lowest, double highest) {
  lowering_t lowering = lowering_create(log, equation);
  const waves_t *waves = equation_waves(&lowering);
  ir_tape_t *slope = ir_tape(waves->slope);
  ir_inputs_t inputs = {.params = params};
  double spacing = (highest - lowest) / SONIC_SAMPLES, last = lowest, last_slope = 0;
  for (int k = 0; k <= SONIC_SAMPLES; k++) {
    double at = lowest + k * spacing, here = ir_run_at(slope, inputs, at);
    if (here == 0 || isnan(here)) continue;
    bool turns = last_slope != 0 && (here < 0) != (last_slope < 0);
    if (turns && !lists_point_in(waves, inputs, last - spacing, at + spacing)) {
      report_error(log, equation->equation.sonic->span, "flux' also changes sign at %s = %.6g",
                   equation->equation.unknown.text, bisect(slope, inputs, last, at));
      report_help(log, "the solution reaches that state, so add it to this list");
      return false;
    }
    last = at;
    last_slope = here;
  }
  return true;
}

static double read_state_or_position(const void *values, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return ((const double *)values)[field->role == FIELD_POSITION];
}

/* The flow must start at u, and its rate must be the source wherever it has got to. */
bool verify_flow(diagnostics_t *log, const declaration_t *equation, const double *params,
                 double lowest, double highest, const courant_axis *axis, double until) {
  lowering_t lowering = lowering_create(log, equation);
  ir_t v = lowering_variable(&lowering),
       x = ir_field_create(lowering.graph, "x", FIELD_POSITION)->read;
  ir_t t = ir_leaf(lowering.graph, OP_TIME), h = ir_leaf(lowering.graph, OP_DT);
  ir_t flow = equation_flow(&lowering, NULL, (ir_t[]){v, x, t, h});
  ir_tape_t *value = ir_tape(flow), *rate = ir_tape(ir_derive(flow, h));
  ir_tape_t *source = ir_tape(equation_term(&lowering, TERM_SOURCE, flow, x, ir_add(t, h)));
  for (int k = 0; k < FLOW_SAMPLES; k++) {
    double share = (k + 0.37) / FLOW_SAMPLES;
    double at[] = {lowest + share * (highest - lowest),
                   axis->lower + share * (axis->upper - axis->lower)};
    ir_inputs_t inputs = {params, share * until, .read = read_state_or_position, .context = at};
    double start = ir_run(value, &inputs), first_rate = ir_run(source, &inputs);
    /* A time in which the state changes, but does not yet settle. */
    inputs.dt = fmin(0.1 * until, 0.1 * fabs(at[0] / first_rate));
    double actual = ir_run(rate, &inputs), wanted = ir_run(source, &inputs);
    double slack =
        FLOW_TOLERANCE * (fabs(wanted) + fabs(first_rate) + 1e-6 * fabs(at[0]) / inputs.dt);
    if (fabs(start - at[0]) > FLOW_TOLERANCE * (fabs(lowest) + fabs(highest)))
      report_error(log, equation->equation.flow->span, "after no time this flow takes %.6g to %.6g",
                   at[0], start);
    else if (fabs(actual - wanted) > slack && first_rate != 0)
      report_error(
          log, equation->equation.flow->span,
          "from %.6g, after dt = %.3g, this flow changes at the rate %.6g, but the source is %.6g",
          at[0], inputs.dt, actual, wanted);
    else
      continue;
    report_help(log, "a flow is the solution of u' = source after the time dt, from u at time t");
    return false;
  }
  return true;
}
