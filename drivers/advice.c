/* A run that is about to start in; out, a step for it, or warnings about its own. */
#include "drivers/advice/choice.h"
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
  if (choice.basis != STEP_UNSTABLE) return true;
  report_warning(context->log, (span_t){0},
                 "no step was found at which %s is stable here, but the run goes on at cfl %g",
                 simulation->program->scheme_text, choice.cfl);
  report_help(context->log, "choose another scheme, or give the step with --cfl or --dt");
  return true;
}

static void warn_if_unstable(context_t *context, const simulation_t *simulation, range_t states,
                             advisor_t *advisor) {
  const subject_t *subject = advisor->subject;
  const courant_solver *solver = simulation->solver;
  double dt = solver->timing.dt;
  if (solver->timing.cfl > 0) dt = solver->timing.cfl / courant_rate(solver, solver->largest);
  if (solver->caps.dt > 0) dt = MIN(dt, solver->caps.dt);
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
    return;
  }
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
  bool must_choose = given.cfl == 0 && given.dt == 0;
  advisor_t advisor;
  bool can_advise = advisor_create(context, simulation, states, must_choose, &advisor);
  /* A stand-in that leaves the scheme inconsistent has replaced something other than a flux. */
  if (can_advise && advisor.subject->has_stand_ins)
    can_advise = !is_inconsistent(&advisor, false);
  else if (can_advise)
    warn_if_inconsistent(context, simulation, &advisor);
  if (must_choose)
    return take_chosen_step(context, simulation, states, can_advise ? &advisor : NULL);
  /* In several dimensions the analysis takes the worst axis for each, which is safe but may not be
   * needed. */
  if (can_advise && (advisor.subject->dimensions == 1 ||
                     (!advisor.subject->has_flux && has_equal_sides(simulation->instance))))
    warn_if_unstable(context, simulation, states, &advisor);
  return true;
}
