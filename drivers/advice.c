/* A run that is about to start in; out, a step for it, or warnings about its own. */
#include "drivers/advice/choice.h"
#include "drivers/advice/source_step.h"
#include "runtime/step_size.h"

static bool take_chosen_step(context_t *context, simulation_t *simulation, range_t states,
                             advisor_t *advisor) {
  const ast_expr_t *const *terms = simulation->instance->equation->equation.terms;
  if (advisor ? !advisor->subject->has_flux && !advisor->subject->has_diffusion
              : !terms[TERM_FLUX] && !terms[TERM_DIFFUSIVITY]) {
    ast_name_t name = simulation->instance->problem->syntax->name;
    report_error(context->log, name.span,
                 "problem '%s' has no time step, and no wave or diffusion suggests one", name.text);
    report_help(context->log, "add a line such as 'dt 0.01', or give --dt");
    return false;
  }
  step_choice_t choice = choose_step(context, simulation, states, advisor);
  simulation->chosen_cfl = choice.cfl;
  simulation->solver->caps = choice.caps;
  simulation->cfl_is_proved = choice.basis == STEP_PROVED;
  simulation->step_is_chosen = true;
  if (choice.needed_dt > 0) {
    report_warning(context->log, (span_t){0},
                   "the source grows or turns too fast for the chosen step, but the run goes on");
    report_help(context->log, "--dt %g would resolve it, in %.2g steps", choice.needed_dt,
                (simulation->instance->until - simulation->solver->report.t) / choice.needed_dt);
  }
  if (choice.basis != STEP_UNSTABLE) return true;
  report_warning(context->log, (span_t){0},
                 "no step was found at which %s is stable here, but the run goes on at cfl %g",
                 simulation->program->scheme_text, choice.cfl);
  report_help(context->log, "choose another scheme, or give the step with --cfl or --dt");
  return true;
}

static double first_dt(const simulation_t *simulation) {
  courant_solver solver = *simulation->solver;
  if (simulation->chosen_cfl > 0) solver.timing.cfl = simulation->chosen_cfl;
  double dt = solver.timing.dt;
  if (solver.timing.cfl > 0) dt = solver.timing.cfl / courant_rate(&solver, solver.largest);
  return solver.caps.dt > 0 ? MIN(dt, solver.caps.dt) : dt;
}

static void warn_if_source_is_unstable(context_t *context, const simulation_t *simulation,
                                       range_t states, advisor_t *advisor) {
  if (!simulation->program->has_source || !advisor->subject->sourced) return;
  const term_profiles_t *terms = lower_term_profiles(context->arena, simulation->instance);
  source_judge_t judge = {
      simulation, advisor,
      find_source_rates(simulation, rehearsal_create(context, simulation), terms, states)};
  double dt = first_dt(simulation);
  double complex rate = unstable_rate(&judge, dt);
  /* A chosen step has been tried with the damping, on data that the limiters see. */
  if (rate == 0 || (simulation->chosen_cfl > 0 && cimag(rate) == 0)) return;
  report_warning(context->log, (span_t){0},
                 "%s is not stable at dt = %.3g for a source that %s at the rate %.3g, but the run "
                 "goes on",
                 simulation->program->scheme_text, dt, cimag(rate) > 0 ? "turns" : "damps",
                 cimag(rate) > 0 ? cimag(rate) : -creal(rate));
  double shorter =
      fmin(resolving_dt(&judge, dt), judge.rates.damping > 0 ? 1 / judge.rates.damping : dt);
  for (int k = 0; k < 4 && cimag(rate) == 0 && unstable_rate(&judge, shorter) != 0; k++)
    shorter /= 2;
  if (shorter < dt && unstable_rate(&judge, shorter) == 0)
    report_help(context->log, "try --dt %.2g, or a scheme that takes the source implicitly",
                shorter);
  else
    report_help(context->log, "take the source implicitly, or by a method of higher order");
}

static bool warn_if_unstable(context_t *context, const simulation_t *simulation, range_t states,
                             advisor_t *advisor) {
  const subject_t *subject = advisor->subject;
  double dt = first_dt(simulation);
  for (int side = 1; side >= 0; side--) {
    if (seems_stable(advisor, side, dt, false)) continue;
    step_choice_t choice = choose_step(context, simulation, states, advisor);
    report_warning(context->log, (span_t){0}, "%s is not stable at %s, but the run goes on",
                   simulation->program->scheme_text,
                   numbers_text(subject, numbers_of(advisor, side, dt)));
    if (choice.basis == STEP_UNSTABLE)
      report_help(context->log, "no step was found at which it is; 'courant analyze' shows why");
    else
      report_help(context->log,
                  choice.basis == STEP_PROVED
                      ? "--cfl %g is safe; 'courant analyze' gives the stable range"
                      : "try --cfl %g; 'courant analyze' gives the stable range",
                  choice.cfl);
    return true;
  }
  return false;
}

/* Such as a composition that applies a term twice. */
static void warn_if_inconsistent(context_t *context, const simulation_t *simulation,
                                 const advisor_t *advisor) {
  if (!is_inconsistent(advisor, simulation->program->has_source)) return;
  report_warning(context->log, (span_t){0}, "%s is not consistent: it solves some other equation",
                 simulation->program->scheme_text);
  report_help(context->log, "'courant analyze' shows which; a composition may apply a term twice");
}

static bool has_equal_sides(const instance_t *instance) {
  for (int axis = 1; axis < instance->dimensions; axis++)
    if (courant_spacing(&instance->axes[axis]) != courant_spacing(instance->axes)) return false;
  return true;
}

bool advise_on_step(context_t *context, simulation_t *simulation, range_t states) {
  courant_timing given = simulation->instance->timing;
  bool must_choose = (given.cfl == 0 && given.dt == 0) || simulation->step_is_outdated;
  advisor_t advisor;
  bool can_advise = advisor_create(context, simulation, states, must_choose, &advisor);
  /* A stand-in that leaves the scheme inconsistent has replaced something other than a flux. */
  if (can_advise && advisor.subject->has_stand_ins)
    can_advise = !is_inconsistent(&advisor, false);
  else if (can_advise)
    warn_if_inconsistent(context, simulation, &advisor);
  if (must_choose && !take_chosen_step(context, simulation, states, can_advise ? &advisor : NULL))
    return false;
  /* In several dimensions the analysis takes the worst axis for each, which is safe but may not be
   * needed. */
  if (!must_choose && can_advise &&
      (advisor.subject->dimensions == 1 ||
       (!advisor.subject->has_flux && has_equal_sides(simulation->instance))) &&
      warn_if_unstable(context, simulation, states, &advisor))
    return true;
  /* What a scheme does with the source does not depend on its numerical flux. */
  if (!can_advise && !must_choose && simulation->program->has_source)
    can_advise = advisor_create(context, simulation, states, true, &advisor) &&
                 !is_inconsistent(&advisor, false);
  if (can_advise) warn_if_source_is_unstable(context, simulation, states, &advisor);
  return true;
}
