#include "runtime/stepping/solver.h"

#include "runtime/boundaries/admissible.h"
#include "runtime/boundaries/sides.h"
#include "runtime/interface/subnormals.h"
#include "runtime/ranks/exchange.h"
#include "runtime/stepping/measures.h"

#include <stdlib.h>
#include <string.h>

bool courant_follows(const courant_kernel *kernel, courant_timing timing, courant_stage_kind kind) {
  return (timing.cfl > 0 || (kind == COURANT_STAGE_SPEED && kernel->needs_top_speed)) &&
         courant_reads_state(kernel, courant_find_stage(kernel, kind));
}

/* A tile can take several steps only if their lengths are known ahead. */
static bool lay_out_run(const courant_kernel *kernel, const courant_axis *axis,
                        courant_timing timing, courant_layout_options options,
                        courant_layout *layout) {
  if (courant_follows(kernel, timing, COURANT_STAGE_SPEED) ||
      courant_follows(kernel, timing, COURANT_STAGE_DIFFUSIVITY))
    options.depth = 1;
  double given = timing.cfl == 0 ? timing.dt : timing.dt == 0 ? timing.cfl : NAN;
  return given > 0 && isfinite(given) && courant_lay_out(kernel, axis, options, layout);
}

/* Returns the bytes that it took of solver->memory, or would take. */
static size_t furnish(courant_solver *solver, const courant_kernel *kernel, const double *params,
                      const courant_axis *axis, const courant_layout *layout) {
  courant_memory memory = courant_memory_in(solver->memory);
  for (int slot = 0; slot < courant_count_fields(kernel, COURANT_FIELD_STATE); slot++) {
    solver->state[slot] = courant_take_grid(&memory, layout);
    solver->next[slot] = courant_take_grid(&memory, layout);
    if (slot < kernel->unknown_count && courant_has_phase(kernel, COURANT_PHASE_FIRST_STEP))
      solver->previous[slot] = courant_take_grid(&memory, layout);
  }
  double *own_params = courant_take(&memory, (size_t)kernel->param_count * sizeof *params);
  for (int k = 0; own_params && params && k < kernel->param_count; k++) own_params[k] = params[k];
  courant_engine_init(&solver->engine, kernel, own_params, axis, layout, &memory);
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == COURANT_FIELD_GIVEN)
      solver->engine.arrays[field] = courant_take_grid(&memory, layout);
  return memory.used;
}

size_t courant_solver_size(const courant_kernel *kernel, const courant_axis *axis,
                           courant_timing timing, courant_layout_options options) {
  courant_layout layout;
  courant_solver counted = {0};
  return lay_out_run(kernel, axis, timing, options, &layout)
             ? furnish(&counted, kernel, NULL, axis, &layout)
             : 0;
}

courant_status courant_solver_create(const courant_kernel *kernel, const double *params,
                                     const courant_axis *axis, courant_timing timing,
                                     courant_layout_options options, courant_solver **solver) {
  if (!solver) return COURANT_BAD_ARGUMENT;
  *solver = NULL;
  courant_layout layout;
  if (!courant_params_are_valid(kernel, params) ||
      !lay_out_run(kernel, axis, timing, options, &layout))
    return COURANT_BAD_ARGUMENT;
  courant_solver *made = calloc(1, sizeof *made);
  if (made) made->memory = calloc(1, furnish(made, kernel, NULL, axis, &layout));
  if (!made || !made->memory) {
    free(made);
    return COURANT_NO_MEMORY;
  }
  furnish(made, kernel, params, axis, &layout);
  made->timing = timing;
  made->narrowest = courant_narrowest_gap(axis);
  *solver = made;
  return COURANT_OK;
}

void courant_solver_destroy(courant_solver *solver) {
  if (!solver) return;
  if (solver->engine.boundary_lock) courant_unmake_lock(solver->engine.boundary_lock);
  free(solver->memory);
  free(solver);
}

courant_status courant_reported(courant_solver *solver, courant_status status) {
  if (status == COURANT_OK) return status;
  courant_place place;
  courant_place_of(&solver->engine, solver->engine.failed_at, &place);
  solver->report.failed_x = place.x;
  solver->report.failed_y = place.y;
  solver->report.failed_z = place.z;
  return status;
}

courant_status courant_fill_ghosts(courant_solver *solver, const courant_array *levels, double t) {
  courant_engine *engine = &solver->engine;
  courant_box box = courant_with_ghosts(engine, engine->layout.part, engine->kernel->ghosts);
  courant_status status = courant_rule_levels(engine, levels, &box, t);
  for (int slot = 0; slot < engine->state_count && status == COURANT_OK; slot++)
    courant_wrap(engine, &levels[slot]);
  return status == COURANT_OK ? courant_verify_given_states(engine, levels) : status;
}

static void fetch_margins(const courant_engine *engine, const courant_array *levels, int count) {
  if (!engine->layout.team) return;
  courant_begin_exchange(engine, levels, count);
  engine->layout.team->wait();
}

void courant_bind_whole(courant_solver *solver, const courant_array *levels) {
  fetch_margins(&solver->engine, levels, solver->engine.kernel->unknown_count);
  courant_bind_state(&solver->engine, levels);
}

static courant_status verify_state(courant_solver *solver) {
  courant_engine *engine = &solver->engine;
  const courant_box *part = &engine->layout.part;
  courant_status status = COURANT_OK;
  for (int slot = 0; slot < engine->kernel->unknown_count && status == COURANT_OK; slot++)
    status = courant_verify_finite(engine, NULL, &solver->state[slot], part);
  if (status == COURANT_OK) status = courant_fill_ghosts(solver, solver->state, solver->report.t);
  courant_bind_whole(solver, solver->state);
  return status == COURANT_OK ? courant_verify_admissible(engine, part) : status;
}

courant_status courant_solver_resume(courant_solver *solver) {
  courant_engine *engine = &solver->engine;
  solver->has_state = true;
  if (courant_lacks_fields(solver)) return COURANT_OK;
  uint64_t mode = courant_flush_subnormals();
  courant_status status = verify_state(solver);
  solver->largest.speed = courant_measure(engine, COURANT_STAGE_SPEED);
  solver->largest.diffusivity = courant_measure(engine, COURANT_STAGE_DIFFUSIVITY);
  status = courant_agree(engine, status, &solver->largest, &solver->failed_rank);
  if (courant_is_three_level(solver)) {
    for (int slot = 0; slot < engine->kernel->unknown_count; slot++)
      courant_wrap(engine, &solver->previous[slot]);
    fetch_margins(engine, solver->previous, engine->kernel->unknown_count);
  }
  courant_set_rounding_mode(mode);
  solver->started = status == COURANT_OK;
  return courant_reported(solver, status);
}

courant_status courant_solver_start(courant_solver *solver, double t) {
  if (!isfinite(t)) return COURANT_BAD_ARGUMENT;
  solver->report = (courant_report){.t = t};
  solver->clock = (courant_clock){.start_time = t};
  return courant_solver_resume(solver);
}

/* Of `from` and `to`, one is NULL, and the state stands in for it. */
static bool copy_points(const courant_solver *solver, const courant_real *const *from,
                        courant_real *const *to) {
  const courant_box *part = &solver->engine.layout.part;
  int count = solver->engine.kernel->unknown_count;
  for (int slot = 0; slot < count; slot++)
    if (!(from ? from[slot] : to[slot])) return false;
  for (int slot = 0; slot < count; slot++) {
    ptrdiff_t done = 0, n = courant_width(part, 0);
    COURANT_FOR_ROWS (at, *part) {
      courant_real *own = courant_at(&solver->state[slot], at);
      memcpy(from ? own : to[slot] + done, from ? from[slot] + done : own, (size_t)n * sizeof *own);
      done += n;
    }
  }
  return true;
}

courant_status courant_solver_set_state(courant_solver *solver, double t,
                                        const courant_real *const *values) {
  if (!solver || !values || !isfinite(t) || !copy_points(solver, values, NULL))
    return COURANT_BAD_ARGUMENT;
  return courant_solver_start(solver, t);
}

courant_status courant_solver_get_state(const courant_solver *solver, courant_real *const *values) {
  return solver && values && copy_points(solver, NULL, values) ? COURANT_OK : COURANT_BAD_ARGUMENT;
}
