#include "runtime/solver.h"

#include "runtime/boundary.h"
#include "runtime/step_size.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, MOST_BLIND_RETAKES = 12 };

/* A step shorter than this share of the end time would need a trillion more like it. */
static const double VANISHING_STEP = 1e-12;

static size_t whole_lines(size_t doubles) {
  size_t line = CACHE_LINE / sizeof(double);
  return (doubles + line - 1) / line * line;
}

/* Point 0 starts a cache line. */
static size_t level_size(const courant_kernel *kernel, const courant_axis *axis) {
  return whole_lines((size_t)kernel->ghosts) +
         whole_lines((size_t)(courant_points(axis) + kernel->ghosts));
}

size_t courant_solver_size(const courant_kernel *kernel, const courant_axis *axis) {
  size_t doubles =
      2 * level_size(kernel, axis) + (size_t)kernel->param_count + courant_workspace_size(kernel);
  return doubles * sizeof(double) + CACHE_LINE;
}

static bool timing_is_valid(courant_timing timing) {
  double given = timing.cfl == 0 ? timing.dt : timing.dt == 0 ? timing.cfl : NAN;
  return given > 0 && isfinite(given);
}

courant_status courant_solver_create(const courant_kernel *kernel, const double *params,
                                     const courant_axis *axis, courant_timing timing,
                                     courant_solver **solver) {
  if (!solver) return COURANT_BAD_ARGUMENT;
  *solver = NULL;
  if (!courant_axis_is_valid(axis) || !timing_is_valid(timing) ||
      (kernel->param_count > 0 && !params))
    return COURANT_BAD_ARGUMENT;
  courant_solver *made = calloc(1, sizeof *made);
  if (made) made->memory = calloc(1, courant_solver_size(kernel, axis));
  if (!made || !made->memory) {
    free(made);
    return COURANT_NO_MEMORY;
  }
  double *aligned =
      (double *)made->memory + (CACHE_LINE - (uintptr_t)made->memory % CACHE_LINE) / sizeof(double);
  made->timing = timing;
  made->state = aligned + whole_lines((size_t)kernel->ghosts);
  made->next = made->state + level_size(kernel, axis);
  double *own_params = aligned + 2 * level_size(kernel, axis);
  for (int k = 0; k < kernel->param_count; k++) own_params[k] = params[k];

  courant_status status = courant_engine_init(&made->engine, kernel, own_params, axis,
                                              own_params + kernel->param_count);
  if (status == COURANT_OK)
    *solver = made;
  else
    courant_solver_destroy(made);
  return status;
}

void courant_solver_destroy(courant_solver *solver) {
  if (solver) free(solver->memory);
  free(solver);
}

static courant_status fail_at(courant_solver *solver, courant_status status, ptrdiff_t point) {
  solver->failed_point = point;
  solver->report.failed_x = courant_position(&solver->engine.axis, point);
  return status;
}

/* Looks inside before it looks at the ghosts, which may only have copied the trouble. */
static courant_status verify_finite(courant_solver *solver, const double *values) {
  ptrdiff_t points = solver->engine.points;
  for (ptrdiff_t i = 0; i < points; i++)
    if (!isfinite(values[i])) return fail_at(solver, COURANT_NOT_FINITE, i);
  for (int k = 1; k <= solver->engine.kernel->ghosts; k++) {
    if (!isfinite(values[-k])) return fail_at(solver, COURANT_NOT_FINITE, -k);
    if (!isfinite(values[points - 1 + k]))
      return fail_at(solver, COURANT_NOT_FINITE, points - 1 + k);
  }
  return COURANT_OK;
}

static courant_status fail_at_fastest_wave(courant_solver *solver, courant_status status) {
  const courant_stage *stage = courant_find_stage(solver->engine.kernel, COURANT_STAGE_SPEED);
  ptrdiff_t fastest = 0;
  double top = 0;
  courant_bind(&solver->engine, COURANT_FIELD_STATE, solver->state);
  for (ptrdiff_t i = -1; courant_stage_varies(stage) && i < solver->engine.points && !isnan(top);
       i++) {
    double speed = courant_sweep(&solver->engine, stage, i, i + 1);
    if (speed <= top) continue;
    top = speed;
    fastest = i < 0 ? 0 : i;
  }
  return fail_at(solver, status, fastest);
}

static double fastest_wave(courant_solver *solver, double *values) {
  courant_bind(&solver->engine, COURANT_FIELD_STATE, values);
  return courant_measure(&solver->engine, COURANT_STAGE_SPEED);
}

courant_status courant_solver_start(courant_solver *solver, double t) {
  if (!isfinite(t)) return COURANT_BAD_ARGUMENT;
  solver->report = (courant_report){.t = t};
  solver->start_time = t;
  solver->lost_time = 0;
  courant_apply_boundaries(&solver->engine.axis, solver->state, solver->engine.kernel->ghosts, t);
  courant_status status = verify_finite(solver, solver->state);
  solver->started = status == COURANT_OK;
  if (!solver->started) return status;
  solver->speed = fastest_wave(solver, solver->state);
  solver->diffusivity = courant_measure(&solver->engine, COURANT_STAGE_DIFFUSIVITY);
  return COURANT_OK;
}

courant_status courant_solver_set_state(courant_solver *solver, double t, const double *values) {
  if (!solver || !values || !isfinite(t)) return COURANT_BAD_ARGUMENT;
  memcpy(solver->state, values, (size_t)solver->engine.points * sizeof *values);
  return courant_solver_start(solver, t);
}

courant_status courant_solver_get_state(const courant_solver *solver, double *values) {
  if (!solver || !values) return COURANT_BAD_ARGUMENT;
  memcpy(values, solver->state, (size_t)solver->engine.points * sizeof *values);
  return COURANT_OK;
}

/* A step, and the clock after it. */
typedef struct {
  double dt, t, lost_time;
} stride;

/* Kahan's sum keeps the clock within rounding of the true time, however many steps there are. So a
 * last step that differs from dt by more than rounding is really shorter. */
static stride stride_towards(const courant_solver *solver, double dt, double until) {
  double t = solver->report.t, remaining = (until - t) - solver->lost_time;
  double rounding = 8 * DBL_EPSILON * fmax(fabs(until), fabs(solver->start_time));
  if (remaining <= dt + rounding)
    return (stride){remaining >= dt - rounding ? dt : remaining, until, 0};
  double gain = dt + solver->lost_time, later = t + gain;
  return (stride){dt, later, gain - (later - t)};
}

/* Fills solver->next, and leaves the state as it is. */
static courant_status try_step(courant_solver *solver, stride step) {
  courant_engine *engine = &solver->engine;
  solver->report.dt = step.dt;
  engine->scalars.top_speed = solver->speed;
  courant_bind(engine, COURANT_FIELD_STATE, solver->state);
  courant_bind(engine, COURANT_FIELD_NEXT, solver->next);
  courant_set_step(engine, solver->report.t, step.dt);
  const courant_stage *update = courant_find_stage(engine->kernel, COURANT_STAGE_UPDATE);
  bool finite = isfinite(courant_sweep(engine, update, 0, engine->points));
  finite &= courant_apply_boundaries(&engine->axis, solver->next, engine->kernel->ghosts, step.t);
  /* The value that raised the alarm may be that of a held node, which has just been replaced. */
  return finite ? COURANT_OK : verify_finite(solver, solver->next);
}

static void accept_step(courant_solver *solver, stride step, double speed) {
  double *old = solver->state;
  solver->state = solver->next;
  solver->next = old;
  solver->speed = speed;
  solver->lost_time = step.lost_time;
  solver->report.t = step.t;
  solver->report.steps++;
}

static courant_status take_step(courant_solver *solver, double until) {
  const courant_kernel *kernel = solver->engine.kernel;
  bool adaptive = solver->timing.cfl > 0;
  bool speed_varies = courant_stage_varies(courant_find_stage(kernel, COURANT_STAGE_SPEED));
  double dt = adaptive ? courant_propose_step(solver, until) : solver->timing.dt;
  if (isinf(dt) && kernel->has_source && !speed_varies) return COURANT_NO_TIME_SCALE;

  for (int blind_retakes = 0;; solver->report.retaken++) {
    if (!(dt > VANISHING_STEP * fabs(until))) {
      solver->report.dt = dt;
      return fail_at_fastest_wave(solver, COURANT_STEP_VANISHED);
    }
    stride step = stride_towards(solver, dt, until);
    courant_status status = try_step(solver, step);
    if (status != COURANT_OK) {
      /* From near rest a step can be so long that it overflows before its speed can be seen. */
      bool from_rest =
          adaptive && speed_varies &&
          step.dt * solver->speed < solver->timing.cfl * solver->engine.scalars.dx / 16;
      if (!from_rest || blind_retakes++ == MOST_BLIND_RETAKES) return status;
      dt = step.dt / 2;
      continue;
    }
    bool measures = speed_varies && (adaptive || kernel->needs_top_speed);
    double speed = measures ? fastest_wave(solver, solver->next) : solver->speed;
    dt = adaptive ? courant_revise_step(solver, step.dt, speed) : step.dt;
    if (dt == step.dt) {
      accept_step(solver, step, speed);
      return COURANT_OK;
    }
  }
}

courant_status courant_solver_advance(courant_solver *solver, double until, long long most_steps) {
  if (!solver || !solver->started || !isfinite(until) || until < solver->report.t)
    return COURANT_BAD_ARGUMENT;
  courant_status status = COURANT_OK;
  for (; most_steps > 0 && status == COURANT_OK && solver->report.t < until; most_steps--)
    status = take_step(solver, until);
  return status;
}
