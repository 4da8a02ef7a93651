/* Takes a solver's steps: as many at a time as are known ahead, and again if they were too long. */
#include "runtime/grid/tiles.h"
#include "runtime/interface/subnormals.h"
#include "runtime/ranks/exchange.h"
#include "runtime/stepping/measures.h"
#include "runtime/stepping/solver.h"
#include "runtime/stepping/step_size.h"

enum { MOST_BLIND_RETAKES = 12 };

/* A step shorter than this share of the end time would need a trillion more like it. */
static const double VANISHING_STEP = 1e-12;

/* Some steps, and the clock after them. */
typedef struct {
  int count;
  double dt; /* of the last */
  double t, lost_time;
  double ends[COURANT_MOST_DEPTH];
} timed_steps;

/* Kahan's sum keeps the clock this close to the true time, however many steps there are. */
static double clock_rounding(const courant_solver *solver, double until) {
  return 8 * DBL_EPSILON * fmax(fabs(until), fabs(solver->clock.start_time));
}

/* Also works out their constants. */
static void time_steps(courant_solver *solver, double dt, double until, long long most,
                       timed_steps *steps) {
  courant_engine *engine = &solver->engine;
  double rounding = clock_rounding(solver, until), t = solver->report.t,
         lost = solver->clock.lost_time;
  engine->scalars.top_speed = solver->largest.speed;
  steps->count = 0;
  do {
    double remaining = (until - t) - lost, gain = dt + lost;
    bool lands = remaining <= dt + rounding;
    steps->dt = solver->report.dt = lands && remaining < dt - rounding ? remaining : dt;
    engine->scalars.n = (double)(solver->report.steps + steps->count);
    courant_prepare_step(engine, steps->count, t, steps->dt);
    steps->t = steps->ends[steps->count++] = lands ? until : t + gain;
    steps->lost_time = lost = lands ? 0 : gain - (steps->t - t);
    t = steps->t;
  } while (steps->count < most && steps->count < engine->layout.depth && t < until);
}

/* A three-level scheme divides the time that is left into equal steps of at most dt. */
static double equalised(courant_solver *solver, double dt, double until) {
  courant_clock *clock = &solver->clock;
  if (!courant_is_three_level(solver)) return dt;
  double remaining = (until - solver->report.t) - clock->lost_time;
  double rounding = clock_rounding(solver, until),
         steps = fmax(1, ceil((remaining - rounding) / dt));
  bool as_before = fabs(steps * clock->previous_dt - remaining) <= rounding;
  clock->equal_until = until;
  return clock->equal_dt = as_before ? clock->previous_dt : remaining / steps;
}

static void swap_arrays(courant_array *some, courant_array *others, int first, int end) {
  for (int slot = first; slot < end; slot++) {
    courant_array kept = some[slot];
    some[slot] = others[slot];
    others[slot] = kept;
  }
}

static courant_status start_carried_fields(courant_solver *solver) {
  courant_engine *engine = &solver->engine;
  courant_batch batch = {COURANT_PHASE_SETUP, 1, .state = solver->state, .next = solver->next};
  courant_status status = courant_agree(engine, courant_run_batch(engine, &batch),
                                        &(courant_measures){0}, &solver->failed_rank);
  if (status != COURANT_OK) return status;
  swap_arrays(solver->state, solver->next, engine->kernel->unknown_count, engine->state_count);
  return courant_fill_ghosts(solver, solver->state, solver->report.t);
}

static const courant_stage *followed(const courant_solver *solver, courant_stage_kind kind) {
  const courant_kernel *kernel = solver->engine.kernel;
  return courant_follows(kernel, solver->timing, kind) ? courant_find_stage(kernel, kind) : NULL;
}

/* Fills the next levels and measures them, and leaves the state as it is. A measure of single cells
 * is taken while their tile is in cache. A previous level is of use only if it is one step ago. */
static courant_status try_steps(courant_solver *solver, const timed_steps *steps,
                                courant_measures *largest) {
  courant_engine *engine = &solver->engine;
  const courant_kernel *kernel = engine->kernel;
  if (solver->report.steps == 0 && engine->state_count > kernel->unknown_count) {
    courant_status status = start_carried_fields(solver);
    if (status != COURANT_OK) return status;
  }
  for (int slot = 0; slot < kernel->unknown_count && courant_is_three_level(solver); slot++) {
    int field = courant_find_field(kernel, COURANT_FIELD_PREVIOUS, slot);
    if (field >= 0) engine->arrays[field] = solver->previous[slot];
  }
  bool starts = courant_is_three_level(solver) && solver->clock.previous_dt != steps->dt;
  const courant_stage *speed = followed(solver, COURANT_STAGE_SPEED),
                      *diffusivity = followed(solver, COURANT_STAGE_DIFFUSIVITY);
  bool on_faces = false;
  for (int along = 0; along < kernel->dimensions; along++)
    on_faces |= courant_stage_reach(kernel, speed, along) > 0;
  courant_batch batch = {starts ? COURANT_PHASE_FIRST_STEP : COURANT_PHASE_STEP,
                         steps->count,
                         steps->ends,
                         solver->state,
                         solver->next,
                         on_faces ? NULL : speed};
  courant_status status = courant_run_batch(engine, &batch);
  *largest = (courant_measures){courant_collect(engine), 0};
  if (status == COURANT_OK) status = courant_fill_ghosts(solver, solver->next, steps->t);
  if (status == COURANT_OK && batch.speed) {
    courant_bind_state(engine, solver->next);
    largest->speed = scalar_max(largest->speed, courant_speed_on_rim(engine));
  }
  status = courant_agree(engine, status, largest, &solver->failed_rank);
  if (status == COURANT_OK && (on_faces || diffusivity)) {
    courant_bind_whole(solver, solver->next);
    if (on_faces) largest->speed = courant_measure(engine, COURANT_STAGE_SPEED);
    if (diffusivity) largest->diffusivity = courant_measure(engine, COURANT_STAGE_DIFFUSIVITY);
    courant_agree(engine, status, largest, &solver->failed_rank);
  }
  if (!speed) largest->speed = solver->largest.speed;
  if (!diffusivity) largest->diffusivity = solver->largest.diffusivity;
  return status;
}

static void accept_steps(courant_solver *solver, const timed_steps *steps,
                         courant_measures largest) {
  swap_arrays(solver->state, solver->next, 0, solver->engine.state_count);
  if (courant_is_three_level(solver))
    swap_arrays(solver->previous, solver->next, 0, solver->engine.kernel->unknown_count);
  solver->clock.previous_dt = steps->dt;
  solver->clock.lost_time = steps->lost_time;
  solver->largest = largest;
  solver->report.t = steps->t;
  solver->report.steps += steps->count;
}

/* From near rest a step can be so long that it fails before its speed can be seen. */
static bool leaps_from_rest(const courant_solver *solver, double dt) {
  return courant_step_follows_state(solver) &&
         dt * courant_rate(solver, solver->largest) < solver->timing.cfl / 16;
}

/* At the place in these levels that asks for the shortest step. */
static courant_status fail_at_highest_rate(courant_solver *solver, const courant_array *levels,
                                           courant_measures largest) {
  courant_engine *engine = &solver->engine;
  bool diffuses =
      isnan(largest.diffusivity) || largest.diffusivity > largest.speed * solver->narrowest;
  courant_bind_whole(solver, levels);
  double own = courant_fail_at_largest(
      engine, diffuses ? COURANT_STAGE_DIFFUSIVITY : COURANT_STAGE_SPEED, &engine->layout.part);
  courant_measures all = {own, 0};
  courant_agree(engine, COURANT_OK, &all, &solver->failed_rank);
  return courant_agree(engine, own == all.speed || isnan(own) ? COURANT_STEP_VANISHED : COURANT_OK,
                       &all, &solver->failed_rank);
}

/* If several steps fail, `*most` becomes 1, so that they are taken singly up to the one at
 * fault. */
static courant_status take_steps(courant_solver *solver, double until, long long *most) {
  bool adaptive = solver->timing.cfl > 0;
  double dt = solver->clock.equal_dt;
  if (dt == 0 || solver->clock.equal_until != until) {
    dt = adaptive ? courant_propose_step(solver, until) : solver->timing.dt;
    if (isinf(dt) && solver->engine.kernel->has_source && !courant_step_follows_state(solver))
      return courant_fail(&solver->engine, COURANT_NO_TIME_SCALE, NULL,
                          solver->engine.layout.part.first);
    if (dt > 0) dt = equalised(solver, dt, until);
  }
  courant_measures largest = {0};
  for (int blind_retakes = 0;; solver->report.retaken++) {
    if (!(dt > VANISHING_STEP * fabs(until))) {
      solver->report.dt = dt;
      /* If even the shortest step leads to a rate that is no number, the cause is in its result. */
      return isnan(courant_rate(solver, largest))
                 ? fail_at_highest_rate(solver, solver->next, largest)
                 : fail_at_highest_rate(solver, solver->state, solver->largest);
    }
    timed_steps steps;
    time_steps(solver, dt, until, *most, &steps);
    courant_status status = try_steps(solver, &steps, &largest);
    if (status != COURANT_OK && steps.count > 1) {
      *most = 1;
      return COURANT_OK;
    }
    if (status != COURANT_OK &&
        (!leaps_from_rest(solver, steps.dt) || blind_retakes++ == MOST_BLIND_RETAKES))
      return status;
    dt = status != COURANT_OK ? steps.dt / 2
         : adaptive           ? courant_revise_step(solver, steps.dt, largest)
                              : steps.dt;
    if (dt == steps.dt) {
      accept_steps(solver, &steps, largest);
      return COURANT_OK;
    }
    dt = equalised(solver, dt, until);
  }
}

courant_status courant_solver_advance(courant_solver *solver, double until, long long most_steps) {
  if (!solver || !solver->started || !isfinite(until) || until < solver->report.t)
    return COURANT_BAD_ARGUMENT;
  uint64_t mode = courant_flush_subnormals();
  courant_status status = COURANT_OK;
  long long first = solver->report.steps, at_a_time = most_steps;
  while (status == COURANT_OK && solver->report.t < until &&
         solver->report.steps - first < most_steps) {
    long long left = most_steps - (solver->report.steps - first);
    if (at_a_time > left) at_a_time = left;
    status = take_steps(solver, until, &at_a_time);
  }
  courant_set_rounding_mode(mode);
  return courant_reported(solver, status);
}
