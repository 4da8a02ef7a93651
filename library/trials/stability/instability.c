#include "library/trials/stability/instability.h"

#include "library/trials/stability/disturbance.h"
#include "library/trials/stability/wave_search.h"

#include <math.h>

/* What a guard against division by zero lets grow stays far below 100 times the small height. */
static const double SMALL_HEIGHT = 1e-6, LARGE_HEIGHT = 0.25;

static instability_t growing_wave(const rig_t *rig, const amplification_t *amplification,
                                  double tolerance) {
  arena_t *arena = rig->log->arena;
  fastest_wave_t fastest = find_fastest_wave(amplification);
  instability_t found = {.margin = fastest.margin};
  if (tolerance > 0 && !(fastest.growth > 1 + tolerance)) return found;
  if (fastest.grows)
    found.evidence = arena_printf(arena, "the wave %s grows %s times a step",
                                  wave_text(arena, amplification->dimensions, fastest.wave),
                                  growth_text(arena, fastest.growth));
  /* The unknowns alone may have a double factor from the equation, which is not the scheme's. */
  else if (amplification->size > rig->unknown_count &&
           find_linear_growth(amplification, &fastest.wave))
    found.evidence = arena_printf(arena,
                                  "the wave %s grows in proportion to the number of steps, since "
                                  "two roots meet on the unit circle",
                                  wave_text(arena, amplification->dimensions, fastest.wave));
  return found;
}

/* On a grid of two cells every cell is an extremum, so even a limited step is linear there. */
static const char *growing_zigzag(rig_t *rig, instability_trial_t trial, double tolerance) {
  const char *evidence = NULL;
  for (int along = 0; along < rig->kernel->dimensions && !evidence; along++) {
    for (int axis = 0; axis < AXIS_COUNT; axis++) trial.plan.cells[axis] = axis == along ? 2 : 1;
    amplification_t *amplification = amplification_measure(rig, trial.state, trial.plan);
    if (amplification->status == COURANT_OK && amplification->is_linear && amplification->size == 1)
      evidence = growing_wave(rig, amplification, tolerance).evidence;
    amplification_free(amplification);
  }
  return evidence;
}

/* Newton's method may fail on large data, which is no instability. Nor do they speak against a
 * scheme whose viscosity rises with their height: no range would be true of it. */
static void try_disturbances(rig_t *rig, instability_trial_t trial, bool needs_small,
                             instability_t *found) {
  courant_status status = COURANT_OK;
  disturbance_t small = {DISTURB_NOISE, SMALL_HEIGHT, trial.work / 2},
                other = {(disturbance_shape_t)((trial.turn + 1) % DISTURBANCE_SHAPES),
                         trial.any_height ? LARGE_HEIGHT : SMALL_HEIGHT, trial.work / 2};
  const char *evidence =
      needs_small ? run_disturbed(rig, trial.state, trial.plan, small, &status) : NULL;
  if (!evidence && (trial.any_height || (needs_small && other.shape != DISTURB_NOISE))) {
    evidence = run_disturbed(rig, trial.state, trial.plan, other, &status);
    found->large_is_unsolved = trial.any_height && is_solver_failure(status);
    if (found->large_is_unsolved || (evidence && trial.any_height &&
                                     depends_on_height(rig, trial.state, trial.plan, LARGE_HEIGHT)))
      return;
  }
  found->evidence = evidence;
  found->is_unsolved = is_solver_failure(status);
}

/* A box scheme with no wind leaves the shortest wave undecided. An odd grid has no such wave. */
static amplification_t *measure_where_solvable(rig_t *rig, instability_trial_t trial) {
  amplification_t *amplification = amplification_measure(rig, trial.state, trial.plan);
  if (!amplification || amplification->status != COURANT_SINGULAR) return amplification;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    trial.plan.cells[axis] = amplification->cells[axis] + 1;
  amplification_free(amplification);
  return amplification_measure(rig, trial.state, trial.plan);
}

instability_t find_instability(rig_t *rig, instability_trial_t trial) {
  return find_instability_beyond(rig, trial, 0);
}

instability_t find_instability_beyond(rig_t *rig, instability_trial_t trial, double tolerance) {
  instability_t found = {.margin = -INFINITY};
  amplification_t *amplification = measure_where_solvable(rig, trial);
  if (!amplification) return found;
  bool is_timeless = !program_depends(rig->program, ON_TIME),
       is_uniform = is_timeless && !program_depends(rig->program, ON_POSITION),
       is_linear = amplification->is_linear && is_timeless;
  if (amplification->status != COURANT_OK)
    found.evidence = arena_printf(rig->log->arena, "a step from nearly constant data fails: %s",
                                  breakdown_text(amplification->status));
  else if (is_linear)
    found = growing_wave(rig, amplification, tolerance);
  found.is_unsolved = is_solver_failure(amplification->status);
  if (!found.evidence && is_uniform && !amplification->is_linear_for_large)
    found.evidence = growing_zigzag(rig, trial, tolerance);
  /* The matrix says nothing of other places and later steps, or of large data. */
  bool needs_small = !is_linear || !is_uniform || program_depends(rig->program, ON_STEP_COUNT);
  if (!found.evidence && (needs_small || !amplification->is_linear_for_large))
    try_disturbances(rig, trial, needs_small, &found);
  amplification_free(amplification);
  return found;
}

const char *counted_evidence(instability_t found, double nu, double r,
                             solver_failures_t *failures) {
  if (found.is_unsolved || found.large_is_unsolved) count_failure(failures, nu, r);
  /* A step with both numbers 0 is solved by its first guess. */
  failures->solved += !found.is_unsolved && (nu != 0 || r != 0);
  return found.is_unsolved ? NULL : found.evidence;
}
