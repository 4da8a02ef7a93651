/* An equation, and perhaps the states of a run, in; out, a verdict on each line that the compiler
 * takes on trust. A line is tried at seeded admissible states, and at the run's. */
#include "compiler/lower/demands.h"
#include "compiler/lower/steady_lines.h"

#include <math.h>

enum { STATES_TRIED = 6, WIDE_STATES_TRIED = 64, MOST_STATES_DRAWN = 200, PLACES_TRIED = 32 };

/* Floors and epsilons that keep a line finite make it slightly false at a run's small values. */
static const double RUN_TOLERANCE = 1e-3;

typedef enum {
  FOR_CHECK,
  FOR_EMIT,
  BEFORE_RUN, /* the run's states are not known yet, so only certain faults are reported */
  FOR_RUN,
} occasion_t;

typedef struct {
  trial_t *trial;
  occasion_t occasion;
  const program_t *program; /* or NULL, and then every line counts as used */
  const reached_t *reached; /* or NULL */
  double duration;          /* of the run, or 0 */
} verifier_t;

typedef struct {
  int met, missed;
  const char *fault, *evidence; /* of the first miss */
} tally_t;

static void try_once(const verifier_t *verifier, trusted_line_t *line, double tolerance,
                     tally_t *tally) {
  trial_t *trial = verifier->trial;
  if (!trial_admits(trial, trial->values.at.state) ||
      (line->kind == TRUSTED_AVERAGE && !trial_admits(trial, trial->values.right)))
    return;
  if (line->kind == TRUSTED_FLOW) choose_flow_steps(trial, verifier->duration);
  result_t result = try_line(trial, line, tolerance);
  tally->met += result.outcome == MET;
  if (result.outcome != MISSED || tally->missed++ > 0) return;
  tally->fault = result.fault;
  tally->evidence = arena_printf(trial->lowering->arena, "at %s it is out by %.3g",
                                 trial_text(trial, line), result.misfit);
}

static bool varies_with_place(const trial_t *trial, const trusted_line_t *line) {
  for (int axis = 0; axis < trial->lowering->dimensions; axis++)
    if (line_reads(line, ir_part(trial->x, OP_VECTOR, axis))) return true;
  return false;
}

/* States that say nothing are replaced by others, of ever more varied sizes. Many of those are
 * tried, since at most of them one term hides the rest. */
static tally_t try_seeded(const verifier_t *verifier, trusted_line_t *line, seeder_t *seeder) {
  trial_t *trial = verifier->trial;
  int places = trial->lowering->axes && varies_with_place(trial, line) ? PLACES_TRIED : 1,
      index = 0;
  tally_t tally = {0};
  for (int drawn = 0, decided = 0; drawn < MOST_STATES_DRAWN; drawn++) {
    if (decided >= (draws_are_widened(seeder) ? WIDE_STATES_TRIED : STATES_TRIED)) break;
    move_trial(trial, trial->lowering->axes ? index : 0);
    if (!draw_state(seeder, trial->values.at.state) || !draw_state(seeder, trial->values.right))
      break;
    int before = tally.met + tally.missed;
    for (int k = 0; k < places; k++) {
      move_trial(trial, trial->lowering->axes ? index++ : 0);
      if (verifier->duration > 0) trial->values.at.t *= verifier->duration;
      try_once(verifier, line, SEEDED_TOLERANCE, &tally);
    }
    decided += tally.met + tally.missed > before;
    if (drawn >= 4 * STATES_TRIED) widen_draws(seeder);
  }
  return tally;
}

/* A depth or a density is kept away from zero, since an author may well bend a line there. */
static void take_state(const verifier_t *verifier, const placed_state_t *sample, double *state) {
  const reached_t *reached = verifier->reached;
  for (int k = 0; k < verifier->trial->count; k++) {
    double least = reached->highest[k] / 16;
    bool keeps_sign = reached->lowest[k] >= -least / 16;
    state[k] = keeps_sign ? fmax(sample->state[k], least) : sample->state[k];
  }
}

/* Each state is tried as it is, and then part of the way to another, as inside a wave. */
static tally_t try_reached(const verifier_t *verifier, trusted_line_t *line) {
  trial_values_t *values = &verifier->trial->values;
  placed_states_t samples = verifier->reached ? verifier->reached->samples : (placed_states_t){0};
  double tolerance = line->kind == TRUSTED_FLOW ? SEEDED_TOLERANCE : RUN_TOLERANCE;
  tally_t tally = {0};
  for (int index = 0; index < 2 * samples.count && tally.missed == 0; index++) {
    values->at = samples.items[index % samples.count];
    take_state(verifier, &samples.items[index % samples.count], values->at.state);
    take_state(verifier, &samples.items[(index + 1) % samples.count], values->right);
    double share = index < samples.count ? 0 : (index % 16 + 0.37) / 16;
    for (int k = 0; k < verifier->trial->count; k++)
      values->at.state[k] += share * (values->right[k] - values->at.state[k]);
    try_once(verifier, line, tolerance, &tally);
  }
  return tally;
}

static const char *word_of(const trial_t *trial, const trusted_line_t *line) {
  if (line->kind == TRUSTED_AVERAGE) return "average";
  if (line->kind == TRUSTED_FLOW) return "flow";
  static const line_t lines[] = {[TRUSTED_SPEEDS] = LINE_SPEEDS,
                                 [TRUSTED_EIGENVECTORS] = LINE_EIGENVECTORS,
                                 [TRUSTED_WALL] = LINE_WALL,
                                 [TRUSTED_SONIC] = LINE_SONIC};
  return line_word(trial->lowering->arena, lines[line->kind], line->axis);
}

void warn_untested(const trial_t *trial, const trusted_line_t *line) {
  report_warning(trial->lowering->log, line->syntax->span,
                 "'%s' could not be tested, and is taken on trust", word_of(trial, line));
  report_help(trial->lowering->log,
              "no admissible state was found at which it and the equation's terms are finite and "
              "not all zero; check this line and 'admissible'");
}

static void report_miss(const trial_t *trial, const trusted_line_t *line, tally_t tally,
                        bool is_error) {
  diagnostics_t *log = trial->lowering->log;
  (is_error ? report_error : report_warning)(log, line->syntax->span, "%s", tally.fault);
  report_detail(log, "evidence", tally.evidence);
  if (line->kind == TRUSTED_FLOW)
    report_help(log, "a flow is the solution of u' = source after the time dt, from u at time t");
  else if (trial->count == 1)
    report_help(log, "remove the line: the speed of one unknown is found from its flux");
  if (tally.met > 0)
    report_help(log,
                "it holds at other states; if this one cannot arise, say so with 'admissible'");
}

static bool follows_other_params(lowering_t *lowering, const parameter_t *param) {
  return param->default_value &&
         ir_depends(lower_in(lowering, (surroundings_t){0}, NULL, param->default_value), ON_PARAMS);
}

/* A line that leaves out a param is right while that is 1, but emitted code takes any value. */
static void try_other_params(const verifier_t *verifier, trusted_line_t *line) {
  trial_t *trial = verifier->trial;
  lowering_t *lowering = trial->lowering;
  const declaration_t *equation = lowering->equation;
  const double *usual = trial->inputs.params;
  double *given = ARENA_NEW(lowering->arena, double, equation->parameters.count);
  for (int k = 0; k < equation->parameters.count; k++) {
    const parameter_t *param = &equation->parameters.items[k];
    given[k] = param->varies || follows_other_params(lowering, param) ? NAN : usual[k];
  }
  for (int k = 0; k < equation->parameters.count; k++) {
    if (isnan(given[k])) continue;
    given[k] = usual[k] == 0 ? 0.125 : 1.125 * usual[k];
    trial->inputs.params = lower_params(diagnostics_create(lowering->arena), equation, NULL, given);
    tally_t tally = try_seeded(verifier, line, seeder_create(trial));
    const char *name = equation->parameters.items[k].name.text;
    if (tally.missed > 0 && tally.met == 0) {
      report_warning(lowering->log, line->syntax->span,
                     "'%s' holds for %s = %.6g, but not for %s = %.6g", word_of(trial, line), name,
                     usual[k], name, given[k]);
      report_help(lowering->log, "write it in terms of '%s', or never change that param", name);
    }
    given[k] = usual[k];
  }
  trial->inputs.params = usual;
}

/* A large param, such as a liquid's density, may be the size of the states that matter. At those of
 * unit size its terms may be too small to see. */
static bool holds_near_params(const verifier_t *verifier, trusted_line_t *line) {
  seeder_t *seeder = seeder_near_params(verifier->trial);
  tally_t tally = seeder ? try_seeded(verifier, line, seeder) : (tally_t){0};
  if (tally.missed > 0) report_miss(verifier->trial, line, tally, verifier->occasion == FOR_CHECK);
  return tally.missed == 0;
}

/* Each may be an eigenvector while some are zero or the same. */
static void verify_independence(const verifier_t *verifier, const trusted_line_t *eigenvectors) {
  trial_t *trial = verifier->trial;
  trusted_line_t line = dependence_line(trial, eigenvectors);
  seeder_t *seeder = seeder_create(trial);
  int dependent = 0;
  for (int index = 0; index < 4 * STATES_TRIED; index++) {
    move_trial(trial, index);
    if (!draw_state(seeder, trial->values.at.state)) break;
    result_t result = try_line(trial, &line, 0);
    if (result.outcome == MISSED) return;
    dependent += result.is_finite;
  }
  if (dependent == 0) return;
  diagnostics_t *log = trial->lowering->log;
  (verifier->occasion == FOR_CHECK ? report_error : report_warning)(
      log, line.syntax->span, "these vectors are not independent, so they cannot split a jump");
  report_help(log, "none may be zero, and a repeated speed needs vectors that differ");
}

/* A system's waves must hold at every admissible state. A flow, or the speed of one unknown, need
 * hold only at those that arise, so a seeded state condemns it only if none bears it out. */
static void verify_line(const verifier_t *verifier, trusted_line_t *line) {
  const trial_t *trial = verifier->trial;
  bool holds_everywhere = trial->count > 1 && line->kind != TRUSTED_FLOW;
  if (verifier->occasion == BEFORE_RUN && !holds_everywhere) return;
  tally_t reached = try_reached(verifier, line),
          seeded = try_seeded(verifier, line, seeder_create(verifier->trial));
  int met = reached.met + seeded.met;
  if (reached.missed > 0) {
    reached.met = 0;
    report_miss(trial, line, reached, true);
  } else if (seeded.missed > 0 && (holds_everywhere || met == 0)) {
    report_miss(trial, line, seeded, true);
  } else if (verifier->occasion == BEFORE_RUN) {
    return;
  } else if (met == 0) {
    warn_untested(trial, line);
  } else if (verifier->occasion != FOR_RUN) {
    if (seeded.missed > 0) report_miss(trial, line, seeded, false);
    if (!holds_everywhere || holds_near_params(verifier, line)) try_other_params(verifier, line);
  }
  if (line->kind == TRUSTED_EIGENVECTORS && reached.missed + seeded.missed == 0)
    verify_independence(verifier, line);
}

/* Later lines rest on earlier ones, so the first error ends it. */
static bool verify_lines(const verifier_t *verifier) {
  trial_t *trial = verifier->trial;
  lowering_t *lowering = trial->lowering;
  const program_t *program = verifier->program;
  const reached_t *reached = verifier->reached;
  int errors = lowering->log->errors;
  trusted_lines_t lines = {0};
  for (lowering->here.axis = 0; lowering->here.axis < lowering->dimensions; lowering->here.axis++)
    add_wave_lines(trial, &lines);
  if (lowering->equation->equation.flow && (!program || program->uses_flow))
    LIST_PUSH(lowering->arena, lines, flow_line(trial));
  FOR_EACH (line, lines)
    if (lowering->log->errors == errors) verify_line(verifier, line);
  for (int axis = 0; axis < lowering->dimensions && verifier->occasion != BEFORE_RUN; axis++) {
    lowering->here.axis = axis;
    if (lowering->log->errors == errors) verify_wall(trial, verifier->occasion != FOR_EMIT);
    if (lowering->log->errors > errors || (program && !program->uses_sonic_list)) continue;
    if (reached)
      verify_sonic_list_between(trial, reached->lowest[0], reached->highest[0]);
    else
      verify_sonic_list(trial);
  }
  return lowering->log->errors == errors;
}

/* A param without a value gets one that is nothing special. */
static trial_t *trial_with(lowering_t *lowering, const double *given_params) {
  double *params = ARENA_NEW(lowering->arena, double, lowering->equation->parameters.count);
  for (int k = 0; k < lowering->equation->parameters.count; k++)
    params[k] = isnan(given_params[k]) ? 1.3 + k / 7.0 : given_params[k];
  return trial_create(lowering, params);
}

/* An analysis lowers its own model equations, whose lines need not be true. */
void verify_trusted_lines(lowering_t *lowering, const double *given_params) {
  if (lowering->request->any_terms) return;
  verify_lines(&(verifier_t){trial_with(lowering, given_params),
                             lowering->request->values ? BEFORE_RUN : FOR_EMIT,
                             .program = lowering->program});
}

void verify_equation(diagnostics_t *log, const declaration_t *equation) {
  lowering_t lowering = lowering_create(log, equation);
  lowering.dimensions = AXIS_COUNT;
  trial_t *trial = trial_with(&lowering, lower_params(log, equation, NULL, NULL));
  if (verify_lines(&(verifier_t){trial, .occasion = FOR_CHECK}))
    verify_steady_lines(log, (steady_setting_t){equation, NULL, trial->inputs.params, AXIS_COUNT});
}

bool has_trusted_lines(const instance_t *instance, const program_t *program) {
  const equation_t *equation = &instance->equation->equation;
  bool has = equation->average || (equation->flow && (!program || program->uses_flow));
  for (int axis = 0; axis < instance->dimensions; axis++) {
    const ast_expr_t *const *given = equation->along[axis];
    has |= given[LINE_SPEEDS] || given[LINE_EIGENVECTORS] || given[LINE_WALL] ||
           (given[LINE_SONIC] && (!program || program->uses_sonic_list));
  }
  return has;
}

bool verify_run(diagnostics_t *log, const instance_t *instance, const program_t *program,
                const reached_t *reached) {
  lowering_t lowering = lowering_for(log, instance);
  return verify_lines(&(verifier_t){trial_create(&lowering, instance->params), FOR_RUN, program,
                                    reached, instance->until});
}
