#include "library/advice/source_step.h"

#include "compiler/analysis/growth.h"

#include <math.h>

/* Values of z = |mu| dt. The first resolves a source for a scheme of any order. Accuracy is sought
 * down to the second, and stability down to the third. */
static const double RESOLVED_Z = 0.1, ACCURATE_Z = 0.01, LEAST_Z = 1e-3, LONGEST_Z = 4;

/* Relative errors: a step with the first is left alone, and one that is shortened aims at the
 * second. */
static const double TOLERATED = 0.1, AIMED_AT = 0.02;

/* Growth is taken to level off after this many factors of e. */
static const double MOST_FOLDS = 10;

static double time_left(const source_judge_t *judge) {
  return judge->simulation->instance->until - judge->simulation->solver->report.t;
}

/* Per step, as logarithms. */
typedef struct {
  bool is_known;
  double error;  /* of the root that stands for the solution */
  double excess; /* of the largest root, over the true growth or over 1 */
} step_error_t;

static step_error_t error_of_step(const source_judge_t *judge, double complex z) {
  const subject_t *subject = judge->advisor ? judge->advisor->subject : NULL;
  if (!subject || !subject->sourced) return (step_error_t){0};
  probe_t probe = typical_probe(judge->advisor, subject->sourced);
  const recurrence_t *recurrence = linearise(subject->sourced, &probe, shapes[0], PHASE_STEP);
  if (!recurrence) return (step_error_t){0};
  double complex exact = cexp(z * recurrence->period);
  roots_t roots = factors_of_constant(recurrence, probe, -z);
  double error = INFINITY, largest = 0;
  FOR_EACH (root, roots) {
    error = fmin(error, cabs(clog(*root / exact)));
    largest = fmax(largest, cabs(*root));
  }
  return (step_error_t){roots.count > 0 && !probe.ring->overwhelmed, error / recurrence->period,
                        log(largest) / recurrence->period - fmax(0, creal(z))};
}

static bool resolves(const source_judge_t *judge, double complex rate, double z, double tolerance,
                     double short_enough) {
  double dt = z / cabs(rate), real = creal(rate), left = time_left(judge),
         lifetime = fmin(left, (real > 0 ? MOST_FOLDS : 1) / fabs(real));
  step_error_t step = error_of_step(judge, rate * dt);
  if (!step.is_known) return z <= RESOLVED_Z;
  if (cimag(rate) > real && step.excess * (real > 0 ? lifetime : left) / dt > tolerance)
    return false;
  return z <= short_enough || step.error * fmax(1, lifetime / dt) <= tolerance;
}

/* Steps are tried from `z` down, in a fixed ratio. */
static double largest_resolving_z(const source_judge_t *judge, double complex rate, double z,
                                  double tolerance, double short_enough) {
  while (z > LEAST_Z && !resolves(judge, rate, z, tolerance, short_enough))
    z = fmax(0.8 * z, z > short_enough ? short_enough : LEAST_Z);
  return z;
}

/* A wave soon leaves the place where a source that varies is strongest, so less is asked then. */
static double dt_for_rate(const source_judge_t *judge, double complex rate, double dt) {
  if (rate == 0) return INFINITY;
  double z = cabs(rate) * fmin(dt, time_left(judge));
  if (z > LONGEST_Z || (z > LEAST_Z && !resolves(judge, rate, z, TOLERATED, RESOLVED_Z)))
    z = largest_resolving_z(judge, rate, fmin(z, LONGEST_Z), AIMED_AT,
                            judge->rates.varies_with_place ? RESOLVED_Z : ACCURATE_Z);
  else /* The margin is for the rounding of the cap. */
    z = fmax(1.011 * z, largest_resolving_z(judge, rate, 1, TOLERATED, RESOLVED_Z));
  return z / cabs(rate);
}

double resolving_dt(const source_judge_t *judge, double dt) {
  if (judge->simulation->program->uses_flow || !(time_left(judge) > 0)) return INFINITY;
  return fmin(dt_for_rate(judge, judge->rates.growing, dt),
              dt_for_rate(judge, judge->rates.turning, dt));
}

/* For one unknown the waves and the damping act on the same value, and together may be too much. A
 * limiter may tame a branch that grows even without the source, so then nothing is concluded. */
static double excess_with_waves(const source_judge_t *judge, double dt) {
  const advisor_t *advisor = judge->advisor;
  const subject_t *subject = advisor->subject;
  if (judge->simulation->program->unknown_names.count > 1 ||
      judge->simulation->instance->dimensions > 1 || judge->rates.varies_with_place)
    return 0;
  probe_t plain = probe_of(advisor, subject->plain, 1, dt),
          sourced = probe_of(advisor, subject->sourced, 1, dt);
  if (worst_wave(subject->plain, &plain).growth > 1 + 1e-6) return 0;
  sourced.values[SYMBOL_Z] = rf_near(sourced.ring, round(1e6 * judge->rates.damping * dt) / 1e6);
  return log(worst_wave(subject->sourced, &sourced).growth);
}

double complex unstable_rate(const source_judge_t *judge, double dt) {
  if (judge->simulation->program->uses_flow || !isfinite(dt)) return 0;
  dt = fmin(dt, time_left(judge));
  double doubling = G_LN2 * dt / time_left(judge), damping = judge->rates.damping;
  double complex turning = judge->rates.turning;
  if (cimag(turning) > fmax(0, creal(turning)) && cabs(turning) * dt > 0) {
    step_error_t step = error_of_step(judge, turning * dt);
    if (step.is_known && step.excess > doubling) return turning;
  }
  if (!(damping * dt > RESOLVED_Z)) return 0;
  step_error_t step = error_of_step(judge, -damping * dt);
  return step.is_known && (step.excess > doubling || excess_with_waves(judge, dt) > doubling)
             ? -damping
             : 0;
}
