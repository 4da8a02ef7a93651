#include "library/advice/choice.h"

#include "library/advice/model_runs.h"
#include "library/advice/source_step.h"
#include "library/simulate/points.h"
#include "runtime/stepping/step_size.h"

#include <math.h>

/* An unstable scheme grows slowly at this Courant number. Below it a trial cannot tell. */
static const double SHORT_CFL = 0.1;

/* The margin of a chosen step covers a source up to this z; one that is stable at the second is
 * taken to be so at any. */
static const double MILD_Z = 0.1, ANY_Z = 1024;

typedef struct {
  const simulation_t *simulation;
  advisor_t *advisor;
  own_equation_t *own;
  const term_profiles_t *terms;
  rehearsal_t *rehearsal; /* or NULL */
  model_run_t model;
  promise_t promise;
  range_t bounds; /* of a rehearsal */
  overshoot_t overshoot;
  step_choice_t choice;
  /* A search tries `fixed` + x `varied`, for the waves to the left and to the right. */
  step_numbers_t fixed[2], varied[2];
} chooser_t;

typedef bool test_t(chooser_t *chooser, double x);

/* Rounded down, unless it has no more digits than that. */
static double in_three_digits(double x) {
  if (!(x > 0)) return 0;
  double scale = pow(10, 2 - floor(log10(x)));
  return floor(x * scale + 1e-9) / scale;
}

/* `top` if that passes. Otherwise a safe share of the largest x that does, or 0 if none from
 * `least` up does. */
static double largest_passing(chooser_t *chooser, test_t *passes, double least, double top) {
  enum { HALVINGS = 6 };
  if (passes(chooser, top)) return top;
  double bad = top, good = fmax(least, top / 2);
  while (good >= bad || !passes(chooser, good)) {
    if (good <= least) return 0;
    bad = good;
    good = fmax(least, good / 2);
  }
  for (int k = 0; k < HALVINGS; k++)
    *(passes(chooser, (good + bad) / 2) ? &good : &bad) = (good + bad) / 2;
  return in_three_digits(SAFETY * good);
}

static bool model_passes(chooser_t *chooser, double x) {
  double last_nu = NAN;
  for (int side = 0; side < (chooser->model.is_own ? 1 : 2); side++) {
    step_numbers_t fixed = chooser->fixed[side], varied = chooser->varied[side],
                   numbers = {fixed.nu + x * varied.nu, fixed.r + x * varied.r,
                              fixed.z + x * varied.z};
    if (numbers.nu != last_nu && !model_keeps(&chooser->model, chooser->promise, numbers))
      return false;
    last_nu = numbers.nu;
  }
  return true;
}

/* Makes x the Courant number of the run's first step. */
static void vary_cfl(chooser_t *chooser, double z_per_cfl) {
  const advisor_t *advisor = chooser->advisor;
  for (int side = 0; side < 2; side++) {
    step_numbers_t numbers = advisor && !chooser->model.is_own
                                 ? numbers_of(advisor, side, advisor->dt_per_cfl)
                                 : (step_numbers_t){.nu = 1};
    chooser->fixed[side] = (step_numbers_t){0};
    chooser->varied[side] = (step_numbers_t){numbers.nu, numbers.r, z_per_cfl};
  }
}

static bool claims_tvd(const ast_expr_t *scheme) {
  FOR_EACH (claim, referenced_declaration(scheme)->scheme.claims)
    if ((claim->kind == CLAIM_TVD || claim->kind == CLAIM_BOUNDED) && !claim->equation) return true;
  return false;
}

static bool is_model_equation(const chooser_t *chooser) {
  return chooser->terms->has_constant_coefficients && !chooser->simulation->program->has_source;
}

static void settle_cfl(chooser_t *chooser, double cfl) {
  chooser->choice.cfl = cfl > 0 ? cfl : SHORT_CFL;
  if (cfl == 0) chooser->choice.basis = STEP_UNSTABLE;
}

/* Von Neumann's analysis knows no boundary. A bound still holds where the ghosts are within it. */
static bool proof_covers_run(const chooser_t *chooser, proof_t proof) {
  const subject_t *subject = chooser->advisor->subject;
  const courant_axis *axis = chooser->simulation->instance->axes;
  if (!is_model_equation(chooser) || subject->has_stand_ins || axis->positions) return false;
  for (int side = 0; side < 2 && !courant_is_periodic(axis); side++) {
    courant_rule rule = side ? axis->right.rule : axis->left.rule;
    bool holds_node = rule == COURANT_FIXED && axis->nodes && !subject->has_flux;
    if (proof != PROVED_TVD || !(rule == COURANT_INFLOW || rule == COURANT_OUTFLOW || holds_node))
      return false;
  }
  return true;
}

/* A scheme promises its bounds if it is not linear or claims them, and keeps them in short steps. A
 * claim alone is not enough, since it is about the default arguments. */
static void choose_on_linear_equation(chooser_t *chooser) {
  const simulation_t *simulation = chooser->simulation;
  advisor_t *advisor = chooser->advisor;
  double cfl = analysed_cfl(advisor), top = cfl > 0 ? cfl : SAFETY;
  bool on_line = simulation->instance->dimensions == 1,
       may_be_bounded = !is_linear(advisor) || claims_tvd(simulation->scheme);
  proof_t proof = cfl > 0 && on_line ? proof_at_cfl(advisor, cfl) : NOT_PROVED;
  if (proof == PROVED_TVD) chooser->promise = STAYS_BOUNDED;
  if (proof != PROVED_TVD && (may_be_bounded || !on_line)) {
    chooser->model = is_model_equation(chooser)
                         ? model_on_own_equation(simulation, (const double[]){1})
                         : model_on_linear_equation(simulation, advisor->subject, false);
    vary_cfl(chooser, 0);
  }
  double analysed = cfl;
  if (chooser->model.kernel) {
    chooser->promise = STAYS_BOUNDED;
    if (!may_be_bounded || !model_passes(chooser, top / 8)) chooser->promise = STAYS_STABLE;
    if (chooser->promise == STAYS_BOUNDED)
      cfl = largest_passing(chooser, model_passes, top / 8, top);
    else if (!on_line && (cfl > 0 || chooser->model.is_own))
      cfl = largest_passing(chooser, model_passes, cfl > 0 ? top / 8 : 2 * SHORT_CFL, top);
  }
  settle_cfl(chooser, cfl);
  if (cfl != analysed && on_line && cfl > 0) proof = proof_at_cfl(advisor, cfl);
  if (proof >= (chooser->promise == STAYS_BOUNDED ? PROVED_TVD : PROVED_STABLE) &&
      proof_covers_run(chooser, proof))
    chooser->choice.basis = STEP_PROVED;
}

/* For a scheme that has no meaning on the linear equation: around the initial state with the
 * fastest wave. */
static void choose_on_own_equation(chooser_t *chooser) {
  const simulation_t *simulation = chooser->simulation;
  double top = SAFETY * simulation->program->courant_limit, cfl = 0, fastest = -1;
  for (ptrdiff_t k = 0; chooser->rehearsal && k < count_points(&chooser->rehearsal->simulation);
       k++) {
    double state[LIMIT_UNKNOWNS], speed = 0;
    courant_place place = rehearsal_point(chooser->rehearsal, k, state);
    for (int axis = 0; axis < simulation->instance->dimensions; axis++)
      if (chooser->terms->speed[axis].tapes[0])
        speed += profile_at(&chooser->terms->speed[axis], &place, state);
    if (speed > fastest) chooser->model = model_on_own_equation(simulation, state);
    fastest = fmax(fastest, speed);
  }
  vary_cfl(chooser, 0);
  if (chooser->model.kernel) cfl = largest_passing(chooser, model_passes, top / 8, top);
  settle_cfl(chooser, in_three_digits(cfl));
}

/* A source that is stable at this step is left alone, unless it is faster than the step. Then the
 * bounds are kept too, if that does not cost much more. */
static void shorten_for_source(chooser_t *chooser, double stiffness) {
  const courant_solver *solver = chooser->simulation->solver;
  double cfl = chooser->choice.cfl, rate = courant_rate(solver, solver->largest),
         z_per_cfl = stiffness * (rate > 0 ? 1 / rate : chooser->simulation->instance->until);
  promise_t promise = chooser->promise;
  chooser->promise = STAYS_STABLE;
  if (cfl * z_per_cfl <= MILD_Z) return;
  vary_cfl(chooser, z_per_cfl);
  double shorter = largest_passing(chooser, model_passes, MILD_Z / 8 / z_per_cfl, cfl);
  if (shorter == 0) return;
  if (promise == STAYS_BOUNDED && (shorter < cfl || cfl * z_per_cfl > 1)) {
    chooser->promise = STAYS_BOUNDED;
    double bounded = largest_passing(chooser, model_passes, shorter / 8, shorter);
    if (bounded > 0)
      shorter = bounded;
    else
      chooser->promise = STAYS_STABLE;
  }
  /* Waves that are slow now may become fast, so then a cap on dt does most of the work. */
  chooser->choice.cfl = courant_step_follows_state(solver) ? fmax(shorter, cfl / 2) : shorter;
}

/* The cfl holds the larger of nu and r. If the state changes their ratio, the other may rise to
 * meet it, and so gets a cap. This leaves the numbers at the caps in `fixed`. */
static void cap_lesser_number(chooser_t *chooser, bool has_both) {
  double cfl = chooser->choice.cfl;
  vary_cfl(chooser, 0);
  bool is_r =
      fmax(fabs(chooser->varied[0].nu), fabs(chooser->varied[1].nu)) >= chooser->varied[0].r;
  double now = cfl * (is_r ? chooser->varied[0].r
                           : fmax(fabs(chooser->varied[0].nu), fabs(chooser->varied[1].nu)));
  for (int side = 0; side < 2; side++) {
    double wind = copysign(1, chooser->varied[side].nu);
    chooser->fixed[side] = is_r ? (step_numbers_t){.nu = wind * cfl} : (step_numbers_t){.r = cfl};
    chooser->varied[side] = is_r ? (step_numbers_t){.r = 1} : (step_numbers_t){.nu = wind};
  }
  double cap = has_both ? largest_passing(chooser, model_passes, fmax(now, cfl / 64), cfl) : 0;
  if (has_both) cap = fmax(cap, now > 0 ? in_three_digits(1.011 * now) : 0);
  if (cap > 0 && cap < cfl)
    *(is_r ? &chooser->choice.caps.diffusion_number : &chooser->choice.caps.courant_number) = cap;
  for (int side = 0; side < 2; side++) {
    chooser->fixed[side].nu += fmin(cap, cfl) * chooser->varied[side].nu;
    chooser->fixed[side].r += fmin(cap, cfl) * chooser->varied[side].r;
  }
}

/* As the waves slow down the step grows, and with it z. */
static void cap_dt(chooser_t *chooser, double stiffness) {
  chooser->varied[0] = chooser->varied[1] = (step_numbers_t){.z = 1};
  double z = largest_passing(chooser, model_passes, MILD_Z / 8, ANY_Z);
  if (z < ANY_Z) chooser->choice.caps.dt = in_three_digits(z / stiffness);
}

static void allow_for_other_terms(chooser_t *chooser, double stiffness) {
  const simulation_t *simulation = chooser->simulation;
  const subject_t *subject = chooser->advisor->subject;
  const courant_solver *solver = simulation->solver;
  double rate = courant_rate(solver, solver->largest), until = simulation->instance->until;
  bool may_change = courant_step_follows_state(solver),
       has_both = may_change && subject->has_flux && subject->has_diffusion,
       is_stiff =
           stiffness * (may_change ? until : fmin(until, chooser->choice.cfl / rate)) > MILD_Z;
  if (!has_both && !is_stiff) return;
  chooser->model = model_on_linear_equation(simulation, subject, is_stiff);
  if (!chooser->model.kernel) return;
  promise_t promise = chooser->promise;
  if (is_stiff) shorten_for_source(chooser, stiffness);
  promise_t with_source = chooser->promise;
  chooser->promise = promise;
  if (may_change) cap_lesser_number(chooser, has_both);
  chooser->promise = with_source;
  if (may_change && is_stiff) cap_dt(chooser, stiffness);
  chooser->promise = promise;
}

/* The cap is kept even if this run is too short to meet it, since a restart may go further. */
static void resolve_source(chooser_t *chooser, source_rates_t rates) {
  const double most_steps = 1e7, most_shortening = 1e3;
  const simulation_t *simulation = chooser->simulation;
  const courant_solver *solver = simulation->solver;
  double *cap = &chooser->choice.caps.dt, left = simulation->instance->until - solver->report.t,
         dt = fmin(chooser->choice.cfl / courant_rate(solver, solver->largest),
                   *cap > 0 ? *cap : INFINITY),
         longest = resolving_dt(&(source_judge_t){simulation, chooser->advisor, rates}, dt);
  if (isinf(longest) || (longest >= dt && !courant_step_follows_state(solver))) return;
  longest = in_three_digits(longest);
  if (longest < fmin(left / most_steps, dt / most_shortening))
    chooser->choice.needed_dt = longest;
  else if (*cap == 0 || longest < *cap)
    *cap = longest;
}

static courant_step_caps caps_at(const chooser_t *chooser, double cfl) {
  courant_step_caps caps = chooser->choice.caps;
  double share = cfl / chooser->choice.cfl;
  return (courant_step_caps){in_three_digits(share * caps.courant_number),
                             in_three_digits(share * caps.diffusion_number),
                             in_three_digits(share * caps.dt)};
}

static bool rehearsal_passes(chooser_t *chooser, double cfl) {
  return rehearsal_goes_well(chooser->rehearsal, cfl, caps_at(chooser, cfl), chooser->bounds,
                             chooser->overshoot);
}

/* 0 if short steps go badly too, so that the step is not the cause. */
static double rehearsed_cfl(chooser_t *chooser, overshoot_t overshoot) {
  chooser->overshoot = overshoot;
  double top = chooser->choice.cfl, cfl = largest_passing(chooser, rehearsal_passes, top / 4, top);
  /* A shorter step need not do better than a longer one. */
  while (cfl > top / 8 && cfl < top && !rehearsal_passes(chooser, cfl))
    cfl = in_three_digits(SAFETY * cfl);
  return cfl > top / 8 ? cfl : 0;
}

/* On coarser cells the terms of an equation weigh differently, so then it must have only one. A
 * slight overshoot that dies out, as where a shock forms, is no reason to shorten the step. Some
 * schemes have one at any step. */
static void rehearse(chooser_t *chooser) {
  const overshoot_t none = {1e-12, 1e-12}, passing = {1e-2, 1e-10}, slight = {1e-1, 1e-6};
  const simulation_t *simulation = chooser->simulation;
  const ast_expr_t *const *terms = simulation->instance->equation->equation.terms;
  bool has_one_term =
      !simulation->program->has_source && !(terms[TERM_FLUX] && terms[TERM_DIFFUSIVITY]);
  if (!chooser->rehearsal || (chooser->rehearsal->is_coarser && !has_one_term)) return;
  chooser->bounds = chooser->promise == STAYS_BOUNDED
                        ? bounds_of_solution(chooser->rehearsal, simulation, chooser->terms)
                        : (range_t){-INFINITY, INFINITY};
  chooser->overshoot = passing;
  if (rehearsal_passes(chooser, chooser->choice.cfl)) return;
  double cfl = rehearsed_cfl(chooser, none);
  if (cfl == 0 && isfinite(chooser->bounds.lowest)) cfl = rehearsed_cfl(chooser, slight);
  if (cfl == 0) return;
  chooser->choice.caps = caps_at(chooser, cfl);
  chooser->choice.cfl = cfl;
}

static own_growth_t growth_at_cfl(const chooser_t *chooser, double cfl) {
  courant_solver solver = *chooser->simulation->solver;
  solver.timing = (courant_timing){.cfl = cfl};
  solver.caps = caps_at(chooser, cfl);
  return growth_on_own_equation(chooser->own, first_dt(&solver));
}

static bool own_equation_passes(chooser_t *chooser, double cfl) {
  return growth_at_cfl(chooser, cfl).kind != GROWTH_CLEAR;
}

/* The scalar model can be wrong both ways. A growth of less than 1000 times in 1000 steps spoils
 * few runs, so it leaves the step as it is. A limiter holds down a faster one. */
static void confirm_on_own_equation(chooser_t *chooser) {
  step_choice_t *choice = &chooser->choice;
  choice->growth = growth_at_cfl(chooser, choice->cfl);
  if (choice->basis == STEP_UNSTABLE) {
    if (choice->growth.kind == GROWTH_NONE && !meets_forbidden_wind(chooser->advisor))
      choice->basis = STEP_TESTED;
    return;
  }
  double harmful_excess = choice->growth.disturbance.is_linear ? 0.007 : 0.1;
  if (choice->growth.kind != GROWTH_CLEAR || choice->growth.disturbance.excess < harmful_excess)
    return;
  double cfl = largest_passing(chooser, own_equation_passes, choice->cfl / 8, choice->cfl);
  if (cfl > 0) choice->caps = caps_at(chooser, cfl);
  settle_cfl(chooser, cfl);
  choice->growth = growth_at_cfl(chooser, choice->cfl);
}

double first_dt(const courant_solver *solver) {
  double dt = solver->timing.dt;
  if (solver->timing.cfl > 0) dt = solver->timing.cfl / courant_rate(solver, solver->largest);
  return solver->caps.dt > 0 ? MIN(dt, solver->caps.dt) : dt;
}

step_choice_t choose_step(context_t *context, const simulation_t *simulation, range_t states,
                          advisor_t *advisor, own_equation_t *own) {
  chooser_t chooser = {simulation, advisor, own,
                       lower_term_profiles(context->arena, simulation->instance),
                       .choice.basis = STEP_TESTED};
  if (advisor) choose_on_linear_equation(&chooser);
  if (chooser.choice.basis == STEP_UNSTABLE) confirm_on_own_equation(&chooser);
  if (chooser.choice.basis != STEP_TESTED || chooser.choice.growth.kind == GROWTH_NONE)
    return chooser.choice;
  chooser.rehearsal = rehearsal_create(context, simulation);
  source_rates_t rates = find_source_rates(simulation, chooser.rehearsal, chooser.terms, states);
  if (advisor)
    allow_for_other_terms(&chooser, rates.damping);
  else
    choose_on_own_equation(&chooser);
  resolve_source(&chooser, rates);
  if (chooser.choice.basis == STEP_TESTED) rehearse(&chooser);
  confirm_on_own_equation(&chooser);
  return chooser.choice;
}
