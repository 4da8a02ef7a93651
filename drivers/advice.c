/* A run that is about to start in; out, a safe Courant number for it, or warnings about its own. */
#include "compiler/analysis/accuracy.h"
#include "compiler/analysis/stability.h"
#include "compiler/analysis/variation.h"
#include "compiler/lower/lower.h"
#include "drivers/points.h"
#include "drivers/trials/trials.h"

#include <math.h>

/* A chosen Courant number keeps this share of the largest safe one, and that is taken to be at
 * most 1. */
static const double SAFETY = 0.9;

typedef struct {
  bench_t bench;
  void *harten; /* made when first needed */
} judge_t;

typedef struct {
  const subject_t *subject;
  LIST(judge_t) judges; /* one for each direction */
  numbers_t per_dt[2];  /* of the fastest waves to the left and to the right */
  double dt_per_cfl;
} advisor_t;

/* Its own errors are dropped: a scheme that runs need not suit the linear equation. */
static bool advisor_create(context_t *context, const simulation_t *simulation,
                           const ast_expr_t *scheme, range_t states, advisor_t *advisor) {
  const instance_t *instance = simulation->instance;
  const courant_solver *solver = simulation->solver;
  const subject_t *subject = subject_create(diagnostics_create(context->arena), scheme,
                                            (name_list_t){0}, instance->params, 1);
  if (!subject) return false;
  double speeds[] = {-solver->largest.speed, solver->largest.speed}, dx = solver->narrowest;
  if (instance->dimensions == 1 && instance->equation->equation.unknown_count == 1)
    find_speed_range(context->log, instance, 0, (double[]){states.lowest, states.highest}, speeds);
  if (isnan(speeds[0])) speeds[0] = -(speeds[1] = solver->largest.speed);
  *advisor = (advisor_t){subject, .dt_per_cfl = 1 / fmax(solver->largest.speed / dx,
                                                         solver->largest.diffusivity / (dx * dx))};
  FOR_EACH (direction, subject->directions)
    LIST_PUSH(context->arena, advisor->judges, (judge_t){.bench.subject = *direction});
  for (int k = 0; k < 2; k++)
    advisor->per_dt[k] =
        (numbers_t){fmax(-solver->largest.speed, fmin(speeds[k], solver->largest.speed)) / dx,
                    solver->largest.diffusivity / (dx * dx)};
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

static numbers_t numbers_of(const advisor_t *advisor, int side, double dt) {
  return (numbers_t){rounded(advisor->per_dt[side].nu * dt), rounded(advisor->per_dt[side].r * dt)};
}

static probe_t probe_of(const subject_t *subject, numbers_t numbers) {
  probe_t probe = subject_probe(subject, subject->plain, 0);
  probe.values[SYMBOL_NU] = rf_near(probe.ring, numbers.nu);
  probe.values[SYMBOL_R] = rf_near(probe.ring, numbers.r);
  return probe;
}

/* Where linearising a scheme finds growth, its limiter may yet tame that. */
static bool is_safe_in_direction(judge_t *judge, numbers_t numbers, bool needs_tvd) {
  const subject_t *subject = judge->bench.subject;
  if (!isfinite(numbers.nu + numbers.r) || (numbers.nu == 0 && numbers.r == 0)) return true;
  probe_t probe = probe_of(subject, numbers);
  const recurrence_t *recurrence = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
  /* Its author knows better than its smooth branches do. */
  bool is_disowned =
      !(recurrence && recurrence->linearity == LINEAR) && !subject_takes_wind(subject, numbers.nu);
  if (!needs_tvd && !is_disowned && is_stable_at(subject->plain, &probe)) return true;
  if (!judge->harten) judge->harten = harten_create(subject->plain);
  if (is_tvd_at(judge->harten, &probe)) return true;
  if (is_disowned) return false;
  bool settled = recurrence && (needs_tvd || recurrence->linearity == LINEAR);
  return !settled && !trial_growth(&judge->bench, numbers);
}

static bool is_safe(advisor_t *advisor, numbers_t numbers, bool needs_tvd) {
  FOR_EACH (judge, advisor->judges)
    if (!is_safe_in_direction(judge, numbers, needs_tvd)) return false;
  return true;
}

static bool is_safe_cfl(advisor_t *advisor, double cfl, bool needs_tvd) {
  double dt = cfl * advisor->dt_per_cfl;
  return is_safe(advisor, numbers_of(advisor, 0, dt), needs_tvd) &&
         is_safe(advisor, numbers_of(advisor, 1, dt), needs_tvd);
}

/* 0 if there is none. A limited scheme that can be TVD is kept so. */
static double safe_cfl(advisor_t *advisor) {
  enum { HALVINGS = 8 };
  const subject_t *subject = advisor->subject;
  /* From rest, waves may start in either direction. */
  if (isinf(advisor->dt_per_cfl)) {
    advisor->per_dt[0] = numbers_along(subject, subject->has_flux ? -1 : 1);
    advisor->per_dt[1] = numbers_along(subject, 1);
    advisor->dt_per_cfl = 1;
  }
  bool needs_tvd = subject->plain->program->limiters.count > 0 && is_safe_cfl(advisor, 0.125, true);
  double good = 0, bad = 1;
  if (is_safe_cfl(advisor, 1, needs_tvd) || is_safe_cfl(advisor, 0.999, needs_tvd)) return SAFETY;
  for (int k = 0; k < HALVINGS; k++)
    *(is_safe_cfl(advisor, (good + bad) / 2, needs_tvd) ? &good : &bad) = (good + bad) / 2;
  return floor(1000 * SAFETY * good) / 1000;
}

static bool choose_cfl(context_t *context, simulation_t *simulation, advisor_t *advisor) {
  const subject_t *subject = advisor ? advisor->subject : NULL;
  bool has_scale = subject && (subject->has_flux || subject->has_diffusion);
  simulation->chosen_cfl = simulation->solver->timing.cfl = has_scale ? safe_cfl(advisor) : 0;
  if (simulation->chosen_cfl > 0) return true;
  ast_name_t name = simulation->instance->problem->syntax->name;
  report_error(context->log, name.span, "problem '%s' has no time step, and %s", name.text,
               has_scale ? "its scheme is stable at none" : "no wave or diffusion suggests one");
  report_help(context->log, "add a line such as 'cfl 0.8' or 'dt 0.01', or give --cfl or --dt");
  return false;
}

static void warn_if_unstable(context_t *context, const simulation_t *simulation,
                             advisor_t *advisor) {
  const subject_t *subject = advisor->subject;
  courant_timing timing = simulation->solver->timing;
  for (int side = 1; side >= 0; side--) {
    numbers_t numbers =
        numbers_of(advisor, side, timing.cfl > 0 ? timing.cfl * advisor->dt_per_cfl : timing.dt);
    if (is_safe(advisor, numbers, false)) continue;
    double cfl = safe_cfl(advisor);
    report_warning(context->log, (span_t){0}, "%s is not stable at %s, but the run goes on",
                   simulation->program->scheme_text, numbers_text(subject, numbers));
    if (cfl > 0)
      report_help(context->log, "--cfl %g is safe; 'courant analyze' gives the stable range", cfl);
    else
      report_help(context->log, "no step makes it stable here; 'courant analyze' shows why");
    return;
  }
}

/* Such as a composition that applies a term twice. Only the branch of this run counts. */
static void warn_if_inconsistent(context_t *context, const simulation_t *simulation,
                                 const advisor_t *advisor) {
  const subject_t *subject = advisor->subject;
  lineariser_t *lineariser =
      subject->sourced && simulation->program->has_source ? subject->sourced : subject->plain;
  probe_t probe = subject_probe(subject, lineariser, advisor->per_dt[1].nu < 0 ? -0.43 : 0.43);
  const recurrence_t *recurrence = linearise(lineariser, &probe, shapes[0], PHASE_STEP);
  if (!recurrence || accuracy_of(subject, recurrence, subject->has_diffusion ? 2 : 1).order > 0 ||
      probe.ring->overwhelmed)
    return;
  report_warning(context->log, (span_t){0}, "%s is not consistent: it solves some other equation",
                 simulation->program->scheme_text);
  report_help(context->log, "'courant analyze' shows which; a composition may apply a term twice");
}

static bool has_equal_sides(const instance_t *instance) {
  for (int axis = 1; axis < instance->dimensions; axis++)
    if (courant_spacing(&instance->axes[axis]) != courant_spacing(instance->axes)) return false;
  return true;
}

bool advise_on_step(context_t *context, simulation_t *simulation, const ast_expr_t *scheme,
                    range_t states) {
  advisor_t advisor;
  bool can_advise = advisor_create(context, simulation, scheme, states, &advisor);
  courant_timing given = simulation->instance->timing;
  if (can_advise) warn_if_inconsistent(context, simulation, &advisor);
  if (given.cfl == 0 && given.dt == 0)
    return choose_cfl(context, simulation, can_advise ? &advisor : NULL);
  /* In several dimensions the analysis takes the worst axis for each, which is safe but may not be
   * needed. */
  if (can_advise && (advisor.subject->dimensions == 1 ||
                     (!advisor.subject->has_flux && has_equal_sides(simulation->instance))))
    warn_if_unstable(context, simulation, &advisor);
  return true;
}
