#include "runtime/solver.h"

#include "runtime/step_size.h"
#include "runtime/tiles.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, MOST_BLIND_RETAKES = 12 };

/* A step shorter than this share of the end time would need a trillion more like it. */
static const double VANISHING_STEP = 1e-12;

static int count_states(const courant_kernel *kernel) {
  int count = 0;
  for (int field = 0; field < kernel->field_count; field++)
    count += kernel->fields[field].role == COURANT_FIELD_STATE;
  return count;
}

size_t courant_solver_size(const courant_kernel *kernel, const courant_axis *axis) {
  size_t levels =
      2 * (size_t)count_states(kernel) +
      (courant_has_phase(kernel, COURANT_PHASE_FIRST_STEP) ? (size_t)kernel->unknown_count : 0);
  size_t doubles = levels * courant_field_size(kernel, axis) + (size_t)kernel->param_count +
                   courant_workspace_size(kernel, axis);
  return doubles * sizeof(double) + CACHE_LINE;
}

/* Returns the memory that is left. */
static double *place_levels(courant_solver *solver, const courant_kernel *kernel,
                            const courant_axis *axis) {
  double *unused = (double *)solver->memory +
                   (CACHE_LINE - (uintptr_t)solver->memory % CACHE_LINE) / sizeof(double);
  size_t size = courant_field_size(kernel, axis);
  solver->state_count = count_states(kernel);
  for (int slot = 0; slot < solver->state_count; slot++, unused += 2 * size) {
    solver->state[slot] = unused + courant_field_origin(kernel, axis);
    solver->next[slot] = solver->state[slot] + size;
  }
  if (!courant_has_phase(kernel, COURANT_PHASE_FIRST_STEP)) return unused;
  for (int slot = 0; slot < kernel->unknown_count; slot++, unused += size)
    solver->previous[slot] = unused + courant_field_origin(kernel, axis);
  return unused;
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
  if (!courant_grid_is_valid(kernel, axis) || !timing_is_valid(timing) ||
      (kernel->param_count > 0 && !params))
    return COURANT_BAD_ARGUMENT;
  courant_solver *made = calloc(1, sizeof *made);
  if (made) made->memory = calloc(1, courant_solver_size(kernel, axis));
  if (!made || !made->memory) {
    free(made);
    return COURANT_NO_MEMORY;
  }
  made->timing = timing;
  made->narrowest = courant_narrowest_gap(axis);
  double *own_params = place_levels(made, kernel, axis);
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

static courant_status reported(courant_solver *solver, courant_status status) {
  if (status == COURANT_OK) return status;
  courant_place place;
  courant_first_row(&solver->engine, 0);
  courant_place_of(&solver->engine, solver->engine.failed_at, &place);
  solver->report.failed_x = place.x;
  solver->report.failed_y = place.y;
  solver->report.failed_z = place.z;
  return status;
}

static courant_status verify_values(courant_engine *engine, const double *values,
                                    ptrdiff_t margin) {
  COURANT_FOR_ROWS (engine, margin)
    if (courant_verify_finite(engine, NULL, values + (courant_row_offset(engine) - margin), -margin,
                              engine->points + margin) != COURANT_OK)
      return COURANT_NOT_FINITE;
  return COURANT_OK;
}

courant_status courant_fill_ghosts(courant_solver *solver, double *const *values, double t) {
  courant_engine *engine = &solver->engine;
  const courant_kernel *kernel = engine->kernel;
  courant_status status = COURANT_OK;
  for (int slot = 0; slot < kernel->unknown_count && status == COURANT_OK; slot++)
    if (!courant_apply_sides(engine, courant_find_field(kernel, COURANT_FIELD_STATE, slot),
                             values[slot], kernel->ghosts, t))
      status = verify_values(engine, values[slot], kernel->ghosts);
  return status;
}

static double fastest_wave(courant_solver *solver, double *const *values) {
  courant_bind_state(&solver->engine, values);
  return courant_measure(&solver->engine, COURANT_STAGE_SPEED);
}

courant_status courant_solver_start(courant_solver *solver, double t) {
  if (!isfinite(t)) return COURANT_BAD_ARGUMENT;
  solver->report = (courant_report){.t = t};
  solver->start_time = t;
  solver->lost_time = solver->previous_dt = solver->equal_dt = 0;
  courant_status status = COURANT_OK;
  for (int slot = 0; slot < solver->engine.kernel->unknown_count && status == COURANT_OK; slot++)
    status = verify_values(&solver->engine, solver->state[slot], 0);
  if (status == COURANT_OK) status = courant_fill_ghosts(solver, solver->state, t);
  if (status == COURANT_OK) status = courant_verify_admissible(&solver->engine, solver->state);
  solver->started = status == COURANT_OK;
  if (!solver->started) return reported(solver, status);
  solver->speed = fastest_wave(solver, solver->state);
  solver->diffusivity = courant_measure(&solver->engine, COURANT_STAGE_DIFFUSIVITY);
  return COURANT_OK;
}

/* Between arrays that have ghosts and arrays that have none. */
static bool copy_points(const courant_engine *engine, const double *const *from, double *const *to,
                        bool into_ghosts) {
  for (int slot = 0; slot < engine->kernel->unknown_count; slot++)
    if (!from[slot] || !to[slot]) return false;
  for (int slot = 0; slot < engine->kernel->unknown_count; slot++) {
    for (ptrdiff_t row = 0; row < engine->extent[1] * engine->extent[2]; row++) {
      ptrdiff_t dense = row * engine->points, spaced = row % engine->extent[1] * engine->pitch[1] +
                                                       row / engine->extent[1] * engine->pitch[2];
      memcpy(to[slot] + (into_ghosts ? spaced : dense), from[slot] + (into_ghosts ? dense : spaced),
             (size_t)engine->points * sizeof(double));
    }
  }
  return true;
}

courant_status courant_solver_set_state(courant_solver *solver, double t,
                                        const double *const *values) {
  if (!solver || !values || !isfinite(t) ||
      !copy_points(&solver->engine, values, solver->state, true))
    return COURANT_BAD_ARGUMENT;
  return courant_solver_start(solver, t);
}

courant_status courant_solver_get_state(const courant_solver *solver, double *const *values) {
  bool copied = solver && values &&
                copy_points(&solver->engine, (const double *const *)solver->state, values, false);
  return copied ? COURANT_OK : COURANT_BAD_ARGUMENT;
}

/* A step, and the clock after it. */
typedef struct {
  double dt, t, lost_time;
} timed_step;

static double time_left(const courant_solver *solver, double until) {
  return (until - solver->report.t) - solver->lost_time;
}

/* Kahan's sum keeps the clock this close to the true time, however many steps there are. */
static double clock_rounding(const courant_solver *solver, double until) {
  return 8 * DBL_EPSILON * fmax(fabs(until), fabs(solver->start_time));
}

static timed_step step_towards(const courant_solver *solver, double dt, double until) {
  double remaining = time_left(solver, until), rounding = clock_rounding(solver, until);
  if (remaining <= dt + rounding)
    return (timed_step){remaining >= dt - rounding ? dt : remaining, until, 0};
  double gain = dt + solver->lost_time, later = solver->report.t + gain;
  return (timed_step){dt, later, gain - (later - solver->report.t)};
}

/* A three-level scheme divides the time that is left into equal steps of at most dt. */
static double equalised(courant_solver *solver, double dt, double until) {
  if (!solver->previous[0]) return dt;
  double remaining = time_left(solver, until), rounding = clock_rounding(solver, until);
  double steps = fmax(1, ceil((remaining - rounding) / dt));
  bool as_before = fabs(steps * solver->previous_dt - remaining) <= rounding;
  solver->equal_until = until;
  return solver->equal_dt = as_before ? solver->previous_dt : remaining / steps;
}

static void swap_levels(courant_solver *solver, int first_slot) {
  for (int slot = first_slot; slot < solver->state_count; slot++) {
    double *old = solver->state[slot];
    solver->state[slot] = solver->next[slot];
    solver->next[slot] = old;
  }
}

static courant_status run_on_levels(courant_solver *solver, courant_phase phase) {
  for (int slot = 0; slot < solver->state_count; slot++) {
    courant_bind(&solver->engine, COURANT_FIELD_STATE, slot, solver->state[slot]);
    courant_bind(&solver->engine, COURANT_FIELD_NEXT, slot, solver->next[slot]);
    courant_bind(&solver->engine, COURANT_FIELD_PREVIOUS, slot, solver->previous[slot]);
  }
  return courant_run_phase(&solver->engine, phase);
}

/* Fills the next levels, and leaves the state as it is. A previous level is of use only if it is
 * one such step ago. */
static courant_status try_step(courant_solver *solver, timed_step step) {
  courant_engine *engine = &solver->engine;
  solver->report.dt = step.dt;
  engine->scalars.top_speed = solver->speed;
  engine->scalars.n = (double)solver->report.steps;
  courant_set_step(engine, solver->report.t, step.dt);
  if (solver->report.steps == 0 && solver->state_count > engine->kernel->unknown_count) {
    courant_status status = run_on_levels(solver, COURANT_PHASE_SETUP);
    if (status != COURANT_OK) return status;
    swap_levels(solver, engine->kernel->unknown_count);
  }
  bool starts = solver->previous[0] && solver->previous_dt != step.dt;
  courant_status status =
      run_on_levels(solver, starts ? COURANT_PHASE_FIRST_STEP : COURANT_PHASE_STEP);
  if (status == COURANT_OK) status = courant_fill_ghosts(solver, solver->next, step.t);
  return status == COURANT_OK ? courant_verify_admissible(engine, solver->next) : status;
}

static void accept_step(courant_solver *solver, timed_step step, double speed) {
  swap_levels(solver, 0);
  for (int slot = 0; slot < solver->state_count && solver->previous[slot]; slot++) {
    double *oldest = solver->previous[slot];
    solver->previous[slot] = solver->next[slot];
    solver->next[slot] = oldest;
  }
  solver->previous_dt = step.dt;
  solver->speed = speed;
  solver->lost_time = step.lost_time;
  solver->report.t = step.t;
  solver->report.steps++;
}

/* From near rest a step can be so long that it fails before its speed can be seen. */
static bool leaps_from_rest(const courant_solver *solver, double dt) {
  return dt * solver->speed < solver->timing.cfl * solver->narrowest / 16;
}

static courant_status take_step(courant_solver *solver, double until) {
  const courant_kernel *kernel = solver->engine.kernel;
  bool adaptive = solver->timing.cfl > 0;
  bool speed_varies = courant_stage_varies(courant_find_stage(kernel, COURANT_STAGE_SPEED));
  double dt = solver->equal_dt;
  if (dt == 0 || solver->equal_until != until) {
    dt = adaptive ? courant_propose_step(solver, until) : solver->timing.dt;
    if (isinf(dt) && kernel->has_source && !speed_varies)
      return courant_fail(&solver->engine, COURANT_NO_TIME_SCALE, NULL, 0);
    if (dt > 0) dt = equalised(solver, dt, until);
  }
  for (int blind_retakes = 0;; solver->report.retaken++) {
    if (!(dt > VANISHING_STEP * fabs(until))) {
      solver->report.dt = dt;
      courant_bind_state(&solver->engine, solver->state);
      return courant_fail_at_largest(&solver->engine, COURANT_STAGE_SPEED, COURANT_STEP_VANISHED);
    }
    timed_step step = step_towards(solver, dt, until);
    courant_status status = try_step(solver, step);
    if (status != COURANT_OK) {
      if (!speed_varies || !leaps_from_rest(solver, step.dt) ||
          blind_retakes++ == MOST_BLIND_RETAKES)
        return status;
      dt = equalised(solver, step.dt / 2, until);
      continue;
    }
    bool measures = speed_varies && (adaptive || kernel->needs_top_speed);
    double speed = measures ? fastest_wave(solver, solver->next) : solver->speed;
    dt = adaptive ? courant_revise_step(solver, step.dt, speed) : step.dt;
    if (dt == step.dt) {
      accept_step(solver, step, speed);
      if (courant_stage_varies(courant_find_stage(kernel, COURANT_STAGE_DIFFUSIVITY)))
        solver->diffusivity = courant_measure(&solver->engine, COURANT_STAGE_DIFFUSIVITY);
      return COURANT_OK;
    }
    dt = equalised(solver, dt, until);
  }
}

courant_status courant_solver_advance(courant_solver *solver, double until, long long most_steps) {
  if (!solver || !solver->started || !isfinite(until) || until < solver->report.t)
    return COURANT_BAD_ARGUMENT;
  courant_status status = COURANT_OK;
  for (; most_steps > 0 && status == COURANT_OK && solver->report.t < until; most_steps--)
    status = take_step(solver, until);
  return reported(solver, status);
}
