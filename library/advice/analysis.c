#include "library/advice/analysis.h"

#include "compiler/analysis/accuracy.h"
#include "compiler/analysis/stability.h"
#include "compiler/analysis/variation.h"

#include <math.h>

/* Its own errors are dropped: a scheme that runs need not suit the linear equation. */
bool advisor_create(context_t *context, const simulation_t *simulation, range_t states,
                    bool may_stand_in, advisor_t *advisor) {
  const instance_t *instance = simulation->instance;
  const courant_solver *solver = simulation->solver;
  const subject_t *subject = subject_create(diagnostics_create(context->arena), simulation->scheme,
                                            (name_list_t){0}, instance->params, 1);
  if (!subject && may_stand_in)
    subject = subject_with_stand_ins(diagnostics_create(context->arena), simulation->scheme,
                                     instance->params);
  if (!subject) return false;
  double speeds[] = {-solver->largest.speed, solver->largest.speed}, dx = solver->narrowest;
  if (instance->dimensions == 1 && instance->equation->equation.unknown_count == 1)
    find_speed_range(context->log, instance, 0, (double[]){states.lowest, states.highest}, speeds);
  if (isnan(speeds[0])) speeds[0] = -(speeds[1] = solver->largest.speed);
  *advisor = (advisor_t){
      simulation, subject, .dx = dx,
      .dt_per_cfl = 1 / fmax(solver->largest.speed / dx, solver->largest.diffusivity / (dx * dx))};
  FOR_EACH (direction, subject->directions)
    LIST_PUSH(context->arena, advisor->judges, (judge_t){.subject = *direction});
  for (int k = 0; k < 2; k++)
    advisor->per_dt[k] =
        (step_numbers_t){fmax(-solver->largest.speed, fmin(speeds[k], solver->largest.speed)) / dx,
                         .r = solver->largest.diffusivity / (dx * dx)};
  if (speeds[0] >= 0) advisor->per_dt[0] = advisor->per_dt[1];
  if (speeds[1] <= 0) advisor->per_dt[1] = advisor->per_dt[0];
  return true;
}

/* To nine digits, so that a step at the very end of a range is not taken to pass it. */
static double rounded(double number) {
  return g_ascii_strtod(
      g_ascii_formatd((char[G_ASCII_DTOSTR_BUF_SIZE]){0}, G_ASCII_DTOSTR_BUF_SIZE, "%.9g", number),
      NULL);
}

step_numbers_t numbers_of(const advisor_t *advisor, int side, double dt) {
  return (step_numbers_t){rounded(advisor->per_dt[side].nu * dt),
                          .r = rounded(advisor->per_dt[side].r * dt)};
}

/* A scheme may also depend on dx and dt apart, as one with a viscosity of its own does. */
probe_t probe_of(const advisor_t *advisor, const lineariser_t *lineariser, int side, double dt) {
  step_numbers_t numbers = numbers_of(advisor, side, dt);
  probe_t probe = subject_probe(advisor->subject, lineariser, 0);
  probe.values[SYMBOL_NU] = rf_near(probe.ring, numbers.nu);
  probe.values[SYMBOL_R] = rf_near(probe.ring, numbers.r);
  probe.values[SYMBOL_DX] = rf_near(probe.ring, rounded(advisor->dx));
  probe.values[SYMBOL_S] = rf_near(probe.ring, rounded(dt / advisor->dx));
  return probe;
}

/* Where linearising a scheme finds growth, its limiter may yet tame that. */
static bool seems_stable_in_direction(const simulation_t *simulation, judge_t *judge, probe_t probe,
                                      step_numbers_t numbers, bool needs_tvd) {
  const subject_t *subject = judge->subject;
  const recurrence_t *recurrence = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
  /* Its author knows better than its smooth branches do. */
  bool is_disowned =
      !(recurrence && recurrence->linearity == LINEAR) && !subject_takes_wind(subject, numbers.nu);
  if (!needs_tvd && !is_disowned && is_stable_at(subject->plain, &probe)) return true;
  if (!judge->harten) judge->harten = harten_create(subject->plain);
  if (is_tvd_at(judge->harten, &probe)) return true;
  if (is_disowned) return false;
  if (recurrence && (needs_tvd || recurrence->linearity == LINEAR)) return false;
  if (!judge->model.simulation) judge->model = model_on_line(simulation, subject);
  return !judge->model.kernel || stays_stable_for_long(&judge->model, subject, numbers);
}

bool seems_stable(advisor_t *advisor, int side, double dt, bool needs_tvd) {
  step_numbers_t numbers = numbers_of(advisor, side, dt);
  if (!isfinite(numbers.nu + numbers.r) || (numbers.nu == 0 && numbers.r == 0)) return true;
  FOR_EACH (judge, advisor->judges)
    if (!seems_stable_in_direction(advisor->simulation, judge,
                                   probe_of(advisor, judge->subject->plain, side, dt), numbers,
                                   needs_tvd))
      return false;
  return true;
}

static bool seems_stable_at_cfl(advisor_t *advisor, double cfl, bool needs_tvd) {
  double dt = cfl * advisor->dt_per_cfl;
  return seems_stable(advisor, 0, dt, needs_tvd) && seems_stable(advisor, 1, dt, needs_tvd);
}

double analysed_cfl(advisor_t *advisor) {
  enum { HALVINGS = 8 };
  const subject_t *subject = advisor->subject;
  /* From rest, waves may start in either direction. */
  if (isinf(advisor->dt_per_cfl)) {
    for (int side = 0; side < 2; side++)
      advisor->per_dt[side] = subject->number == SYMBOL_R
                                  ? (step_numbers_t){.r = 1}
                                  : (step_numbers_t){.nu = side == 0 && subject->has_flux ? -1 : 1};
    advisor->dt_per_cfl = 1;
  }
  bool needs_tvd =
      subject->plain->program->limiters.count > 0 && seems_stable_at_cfl(advisor, 0.125, true);
  double good = 0, bad = 1;
  if ((seems_stable_at_cfl(advisor, 1, needs_tvd) ||
       seems_stable_at_cfl(advisor, 0.999, needs_tvd)) &&
      seems_stable_at_cfl(advisor, SAFETY, needs_tvd))
    return SAFETY;
  for (int k = 0; k < HALVINGS; k++)
    *(seems_stable_at_cfl(advisor, (good + bad) / 2, needs_tvd) ? &good : &bad) = (good + bad) / 2;
  return floor(1000 * SAFETY * good) / 1000;
}

static proof_t proof_in_direction(judge_t *judge, probe_t probe) {
  const subject_t *subject = judge->subject;
  if (!judge->harten) judge->harten = harten_create(subject->plain);
  const recurrence_t *recurrence = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
  proof_t proof =
      is_tvd_at(judge->harten, &probe) ? PROVED_TVD
      : recurrence && recurrence->linearity == LINEAR && is_stable_at(subject->plain, &probe)
          ? PROVED_STABLE
          : NOT_PROVED;
  span_t obstacle;
  return subject_obstacle(subject, &obstacle) ? NOT_PROVED : proof;
}

proof_t proof_at_cfl(advisor_t *advisor, double cfl) {
  proof_t weakest = PROVED_TVD;
  for (int side = 0; side < 2; side++) {
    FOR_EACH (judge, advisor->judges) {
      if (weakest == NOT_PROVED) break;
      proof_t proof = proof_in_direction(
          judge, probe_of(advisor, judge->subject->plain, side, cfl * advisor->dt_per_cfl));
      weakest = MIN(weakest, proof);
    }
  }
  return weakest;
}

probe_t typical_probe(const advisor_t *advisor, const lineariser_t *lineariser) {
  return subject_probe(advisor->subject, lineariser, advisor->per_dt[1].nu < 0 ? -0.43 : 0.43);
}

static const recurrence_t *typical_recurrence(const advisor_t *advisor, lineariser_t *lineariser) {
  probe_t probe = typical_probe(advisor, lineariser);
  return linearise(lineariser, &probe, shapes[0], PHASE_STEP);
}

bool meets_forbidden_wind(const advisor_t *advisor) {
  return advisor && advisor->simulation->program->unknown_names.count == 1 &&
         !(subject_takes_wind(advisor->subject, advisor->per_dt[0].nu) &&
           subject_takes_wind(advisor->subject, advisor->per_dt[1].nu));
}

bool is_linear(const advisor_t *advisor) {
  const recurrence_t *recurrence = typical_recurrence(advisor, advisor->subject->plain);
  return recurrence && recurrence->linearity == LINEAR;
}

bool is_inconsistent(const advisor_t *advisor, bool with_source) {
  const subject_t *subject = advisor->subject;
  lineariser_t *lineariser = subject->sourced && with_source ? subject->sourced : subject->plain;
  const recurrence_t *recurrence = typical_recurrence(advisor, lineariser);
  return recurrence &&
         accuracy_of(subject, recurrence, subject->has_diffusion ? 2 : 1).order <= 0 &&
         !lineariser->translator.ring->overwhelmed;
}

bool inconsistency_is_below(const advisor_t *advisor, bool with_source, double share) {
  const subject_t *subject = advisor->subject;
  lineariser_t *lineariser = subject->sourced && with_source ? subject->sourced : subject->plain;
  accuracy_t accuracy =
      accuracy_of(subject, typical_recurrence(advisor, lineariser), subject->has_diffusion ? 2 : 1);
  probe_t probe = typical_probe(advisor, lineariser);
  bool is_below = accuracy.has_principal_root;
  FOR_EACH (term, accuracy.terms)
    if (term->order <= 0)
      is_below &= fabs(probe_number(&probe, scaled_coefficient(subject, *term))) < share;
  return is_below;
}
