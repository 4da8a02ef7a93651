/* A run that is about to start in; out, a step for it, or warnings about its own. */
#include "library/advice/choice.h"
#include "library/advice/consistency.h"
#include "library/advice/source_step.h"
#include "runtime/stepping/step_size.h"

static double dt_of_run(const simulation_t *simulation) {
  courant_solver solver = *simulation->solver;
  if (simulation->chosen_cfl > 0) solver.timing.cfl = simulation->chosen_cfl;
  return first_dt(&solver);
}

/* "nu = 0.5", "r = 0.2", or both. */
static const char *numbers_phrase(arena_t *arena, const simulation_t *simulation,
                                  step_numbers_t numbers) {
  const ast_expr_t *const *terms = simulation->instance->equation->equation.terms;
  if (terms[TERM_FLUX] && terms[TERM_DIFFUSIVITY])
    return arena_printf(arena, "nu = %.6g and r = %.6g", numbers.nu, numbers.r);
  return terms[TERM_FLUX] ? arena_printf(arena, "nu = %.6g", numbers.nu)
                          : arena_printf(arena, "r = %.6g", numbers.r);
}

static step_numbers_t largest_numbers(const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  double dt = dt_of_run(simulation), dx = solver->narrowest;
  return (step_numbers_t){solver->largest.speed * dt / dx,
                          .r = solver->largest.diffusivity * dt / (dx * dx)};
}

static void give_evidence(context_t *context, const own_equation_t *own, own_growth_t growth) {
  if (growth.kind != GROWTH_CLEAR) return;
  report_detail(context->log, "evidence",
                arena_printf(context->arena, "on the state %s, %s",
                             rig_state_text(&own->rig, growth.state),
                             disturbance_text(&own->rig, growth.disturbance)));
}

static void warn_of_step(context_t *context, const simulation_t *simulation,
                         step_numbers_t numbers) {
  report_warning(context->log, (span_t){0}, "%s is not stable at %s, but the run goes on",
                 simulation->program->scheme_text,
                 numbers_phrase(context->arena, simulation, numbers));
}

static bool take_chosen_step(context_t *context, simulation_t *simulation, range_t states,
                             advisor_t *advisor, own_equation_t *own) {
  const ast_expr_t *const *terms = simulation->instance->equation->equation.terms;
  if (advisor ? !advisor->subject->has_flux && !advisor->subject->has_diffusion
              : !terms[TERM_FLUX] && !terms[TERM_DIFFUSIVITY]) {
    ast_name_t name = simulation->instance->problem->syntax->name;
    report_error(context->log, name.span,
                 "problem '%s' has no time step, and no wave or diffusion suggests one", name.text);
    report_help(context->log, "add a line such as 'dt 0.01', or give --dt");
    return false;
  }
  step_choice_t choice = choose_step(context, simulation, states, advisor, own);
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
  if (choice.basis == STEP_UNSTABLE)
    report_warning(context->log, (span_t){0},
                   "no step was found at which %s is stable here, but the run goes on at cfl %g",
                   simulation->program->scheme_text, choice.cfl);
  else if (choice.growth.kind == GROWTH_CLEAR)
    warn_of_step(context, simulation, largest_numbers(simulation));
  else
    return true;
  give_evidence(context, own, choice.growth);
  report_help(context->log, "choose another scheme, or give the step with --cfl or --dt");
  return true;
}

static void warn_if_source_is_unstable(context_t *context, const simulation_t *simulation,
                                       range_t states, advisor_t *advisor) {
  if (!simulation->program->has_source || !advisor->subject->sourced) return;
  const term_profiles_t *terms = lower_term_profiles(context->arena, simulation->instance);
  source_judge_t judge = {
      simulation, advisor,
      find_source_rates(simulation, rehearsal_create(context, simulation), terms, states)};
  double dt = dt_of_run(simulation);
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

static bool has_equal_sides(const instance_t *instance) {
  for (int axis = 1; axis < instance->dimensions; axis++)
    if (courant_spacing(&instance->axes[axis]) != courant_spacing(instance->axes)) return false;
  return true;
}

/* The side of the wave for which the scalar model is unstable, or -1. In several dimensions it
 * takes the worst axis for each, which is safe but may not be needed. */
static int unstable_side(const simulation_t *simulation, advisor_t *advisor,
                         const own_equation_t *own) {
  const subject_t *subject = advisor->subject;
  if (subject->dimensions > 1 && (subject->has_flux || !has_equal_sides(simulation->instance)))
    return -1;
  for (int side = 1; side >= 0; side--)
    if (!own->lacks_wind[side] && !seems_stable(advisor, side, dt_of_run(simulation), false))
      return side;
  return -1;
}

/* The run's own equation decides where it can, and the scalar model elsewhere. `advisor` may be
 * NULL. */
static bool warn_if_unstable(context_t *context, const simulation_t *simulation, range_t states,
                             advisor_t *advisor, own_equation_t *own) {
  double dt = dt_of_run(simulation);
  own_growth_t growth = growth_on_own_equation(own, dt);
  bool is_cleared = growth.kind == GROWTH_NONE && !meets_forbidden_wind(advisor);
  int side = advisor && !is_cleared ? unstable_side(simulation, advisor, own) : -1;
  if (side < 0 && growth.kind != GROWTH_CLEAR) return false;
  warn_of_step(context, simulation,
               side >= 0 ? numbers_of(advisor, side, dt) : largest_numbers(simulation));
  give_evidence(context, own, growth);
  advisor_t with_stand_ins;
  if (!advisor && advisor_create(context, simulation, states, true, &with_stand_ins) &&
      !is_inconsistent(&with_stand_ins, false))
    advisor = &with_stand_ins;
  step_choice_t choice = choose_step(context, simulation, states, advisor, own);
  const char *command = own->states.count > 0 && (side < 0 || own->rig.unknown_count > 1)
                            ? "'courant analyze --equation'"
                            : "'courant analyze'";
  if (choice.basis == STEP_UNSTABLE || choice.growth.kind == GROWTH_CLEAR)
    report_help(context->log, "no step was found at which it is; %s shows why", command);
  else
    report_help(context->log,
                choice.basis == STEP_PROVED ? "--cfl %g is safe; %s gives the stable range"
                                            : "try --cfl %g; %s gives the stable range",
                choice.cfl, command);
  return true;
}

/* Such as a composition that applies a term twice. A scheme that is written for one equation may
 * be wrong on the scalar model alone, so a trial on its own equation can clear it of a large error.
 * `advisor` may be NULL. */
static void warn_if_inconsistent(context_t *context, const simulation_t *simulation,
                                 const advisor_t *advisor, own_equation_t *own) {
  consistency_t found = consistency_on_own_equation(own);
  bool has_source = simulation->program->has_source;
  bool on_model = advisor && is_inconsistent(advisor, has_source) &&
                  (!found.is_consistent ||
                   inconsistency_is_below(advisor, has_source, LEAST_SEEN_INCONSISTENCY));
  if (!on_model && !found.evidence) return;
  report_warning(context->log, (span_t){0}, "%s is not consistent: it solves some other equation",
                 simulation->program->scheme_text);
  if (found.evidence) report_detail(context->log, "evidence", found.evidence);
  report_help(context->log,
              on_model ? "'courant analyze' shows which; a composition may apply a term twice"
                       : "'courant analyze --equation' gives the speeds of its waves; a numerical "
                         "flux of two equal states must be their flux");
}

bool advise_on_step(context_t *context, simulation_t *simulation, range_t states) {
  courant_timing given = simulation->instance->timing;
  bool must_choose = (given.cfl == 0 && given.dt == 0) || simulation->step_is_outdated;
  own_equation_t *own = own_equation_create(context->arena, simulation, states);
  advisor_t advisor;
  bool can_advise = advisor_create(context, simulation, states, must_choose, &advisor),
       has_stand_ins = can_advise && advisor.subject->has_stand_ins;
  warn_if_inconsistent(context, simulation, can_advise && !has_stand_ins ? &advisor : NULL, own);
  /* A stand-in that leaves the scheme inconsistent has replaced something other than a flux. */
  if (has_stand_ins) can_advise = !is_inconsistent(&advisor, false);
  advisor_t *sound_advisor = can_advise ? &advisor : NULL;
  if (must_choose && !take_chosen_step(context, simulation, states, sound_advisor, own))
    return false;
  if (!must_choose && warn_if_unstable(context, simulation, states, sound_advisor, own))
    return true;
  /* What a scheme does with the source does not depend on its numerical flux. */
  if (!can_advise && !must_choose && simulation->program->has_source)
    can_advise = advisor_create(context, simulation, states, true, &advisor) &&
                 !is_inconsistent(&advisor, false);
  if (can_advise) warn_if_source_is_unstable(context, simulation, states, &advisor);
  return true;
}
