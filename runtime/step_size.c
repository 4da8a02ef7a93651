#include "runtime/step_size.h"

#include "runtime/measures.h"

/* A boundary value or a source that depends on t is sampled this often in a run, inside steps that
 * are longer than that. Otherwise a step from rest could pass over all that they do. */
enum { SAMPLES_PER_RUN = 512 };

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

/* A face between two ranks needs the ghosts that the other has just set. */
static double boundary_speed_at(courant_solver *solver, double t) {
  courant_fill_ghosts(solver, solver->state, t);
  courant_bind_whole(solver, solver->state);
  double speed = courant_speed_on_rim(&solver->engine);
  courant_fill_ghosts(solver, solver->state, solver->report.t);
  return speed;
}

static double speed_ahead(courant_solver *solver, double ahead) {
  courant_engine *engine = &solver->engine;
  courant_bind_state(engine, solver->state);
  courant_prepare_step(engine, 0, solver->report.t, ahead);
  courant_measures found = {courant_measure(engine, COURANT_STAGE_FORECAST), 0};
  courant_agree(engine, COURANT_OK, &found, &solver->failed_rank);
  if (!has_boundary_function(engine)) return found.speed;
  courant_measures at_sides = {boundary_speed_at(solver, solver->report.t + ahead), 0};
  courant_agree(engine, COURANT_OK, &at_sides, &solver->failed_rank);
  return fmax(found.speed, at_sides.speed);
}

double courant_propose_step(courant_solver *solver, double until) {
  double dx = solver->narrowest, cfl = solver->timing.cfl;
  double dt = cfl / scalar_max(solver->largest.speed / dx, solver->largest.diffusivity / (dx * dx));
  if (!courant_follows(solver->engine.kernel, solver->timing, COURANT_STAGE_SPEED)) return dt;

  double interval = (until - solver->clock.start_time) / SAMPLES_PER_RUN;
  double remaining = until - solver->report.t;
  for (int sample = 1; sample * interval < fmin(dt, remaining); sample++) {
    double speed = speed_ahead(solver, sample * interval);
    /* Either the step is short enough for that wave, or it ends before the wave starts. */
    if (isfinite(speed) && fmin(dt, remaining) * speed > courant_ceiling(solver) * dx)
      dt = fmax(cfl * dx / speed, (sample - 1) * interval);
  }
  return dt;
}

double courant_revise_step(const courant_solver *solver, double dt, double speed) {
  double dx = solver->narrowest;
  if (dt * speed <= courant_ceiling(solver) * dx) return dt;
  /* A step that was far too long exaggerates the speed, so its word is not taken in full. */
  return fmin(0.98 * dt, fmax(dt / 8, solver->timing.cfl * dx / speed));
}
