#include "runtime/stepping/step_size.h"

#include "runtime/ranks/exchange.h"
#include "runtime/stepping/measures.h"

/* A boundary value or a source that depends on t is sampled this often in a run, inside steps that
 * are longer than that. Otherwise a step from rest could pass over all that they do. */
enum { SAMPLES_PER_RUN = 512 };

/* A step that would cover more than 1/LONG_STEPS of the run is rare, and so is searched more
 * finely, as far as that takes no more than FINE_WORK evaluations in a run. */
enum { LONG_STEPS = 16, FINE_SAMPLES_PER_RUN = 1 << 16, FINE_WORK = 1 << 26 };

/* The Courant number above which a step is retaken. A run that begins unstable is not rescued, but
 * it too must not leap from rest to the end. */
static double courant_ceiling(const courant_solver *solver) {
  double cfl = solver->timing.cfl, limit = solver->engine.kernel->courant_limit;
  return (cfl <= limit ? limit : 2 * cfl) * (1 + 1e-9);
}

static bool has_boundary_function(const courant_engine *engine) {
  for (int along = 0; along < COURANT_AXES; along++)
    if (engine->axes[along].left.function || engine->axes[along].right.function) return true;
  return false;
}

/* A number whose cap is below the run's Courant number counts for that much more. */
static double weighted(const courant_solver *solver, double rate, double cap) {
  return cap > 0 ? rate * (solver->timing.cfl / cap) : rate;
}

double courant_rate(const courant_solver *solver, courant_measures largest) {
  double dx = solver->narrowest;
  return scalar_max(
      weighted(solver, largest.speed / dx, solver->caps.courant_number),
      weighted(solver, largest.diffusivity / (dx * dx), solver->caps.diffusion_number));
}

bool courant_step_follows_state(const courant_solver *solver) {
  return courant_follows(solver->engine.kernel, solver->timing, COURANT_STAGE_SPEED) ||
         courant_follows(solver->engine.kernel, solver->timing, COURANT_STAGE_DIFFUSIVITY);
}

/* A face between two ranks needs the ghosts that the other has just set. */
static courant_measures with_boundaries_at(courant_solver *solver, double t) {
  courant_engine *engine = &solver->engine;
  courant_fill_ghosts(solver, solver->state, t);
  courant_bind_whole(solver, solver->state);
  courant_measures found = {courant_speed_on_rim(engine), 0};
  if (courant_follows(engine->kernel, solver->timing, COURANT_STAGE_DIFFUSIVITY))
    found.diffusivity = courant_measure(engine, COURANT_STAGE_DIFFUSIVITY);
  courant_fill_ghosts(solver, solver->state, solver->report.t);
  return found;
}

static double rate_ahead(courant_solver *solver, double ahead) {
  courant_engine *engine = &solver->engine;
  courant_bind_state(engine, solver->state);
  courant_prepare_step(engine, 0, solver->report.t, ahead);
  courant_measures found = {courant_measure(engine, COURANT_STAGE_FORECAST), 0};
  courant_agree(engine, COURANT_OK, &found, &solver->failed_rank);
  if (!has_boundary_function(engine)) return courant_rate(solver, found);
  courant_measures at_sides = with_boundaries_at(solver, solver->report.t + ahead);
  courant_agree(engine, COURANT_OK, &at_sides, &solver->failed_rank);
  return fmax(courant_rate(solver, found), courant_rate(solver, at_sides));
}

static double shortened_by_samples(courant_solver *solver, double dt, double remaining,
                                   double interval) {
  for (int sample = 1; sample * interval < fmin(dt, remaining); sample++) {
    double rate = rate_ahead(solver, sample * interval);
    /* Either the step is short enough for that wave, or it ends before the wave starts. */
    if (isfinite(rate) && fmin(dt, remaining) * rate > courant_ceiling(solver))
      dt = fmax(solver->timing.cfl / rate, (sample - 1) * interval);
  }
  return dt;
}

/* A sample of the boundary values alone costs little on a line, whatever its length. */
static double count_fine_samples(const courant_solver *solver) {
  const courant_engine *engine = &solver->engine;
  bool has_forecast = courant_find_stage(engine->kernel, COURANT_STAGE_FORECAST) != NULL;
  if (!has_forecast && !has_boundary_function(engine)) return 0;
  bool is_cheap = engine->kernel->dimensions == 1 && !has_forecast &&
                  !courant_follows(engine->kernel, solver->timing, COURANT_STAGE_DIFFUSIVITY);
  return fmin(FINE_SAMPLES_PER_RUN,
              FINE_WORK / (is_cheap ? 1 : (double)courant_volume(&engine->layout.grid)));
}

double courant_propose_step(courant_solver *solver, double until) {
  double cfl = solver->timing.cfl, dt = cfl / courant_rate(solver, solver->largest);
  if (solver->caps.dt > 0 && dt > solver->caps.dt) dt = solver->caps.dt;
  if (!courant_step_follows_state(solver)) return dt;

  double run = until - solver->clock.start_time, remaining = until - solver->report.t;
  double fine_samples = dt > run / LONG_STEPS ? count_fine_samples(solver) : 0;
  dt = shortened_by_samples(solver, dt, remaining, run / SAMPLES_PER_RUN);
  return fine_samples > SAMPLES_PER_RUN
             ? shortened_by_samples(solver, dt, remaining, run / fine_samples)
             : dt;
}

double courant_revise_step(const courant_solver *solver, double dt, courant_measures after) {
  double rate = courant_rate(solver, after);
  if (dt * rate <= courant_ceiling(solver)) return dt;
  /* A step that was far too long exaggerates the rate, so its word is not taken in full. */
  return fmin(0.98 * dt, fmax(dt / 8, solver->timing.cfl / rate));
}
