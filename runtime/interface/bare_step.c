#include "runtime/interface/bare_step.h"

#include "runtime/grid/tiles.h"
#include "runtime/interface/subnormals.h"
#include "runtime/stepping/measures.h"

/* The caller may well be one of many threads already. */
static const courant_layout_options SINGLE_STEP = {.threads = 1, .depth = 1, .may_be_patch = true};

size_t courant_workspace_size(const courant_kernel *kernel, const courant_axis *axis) {
  courant_layout layout;
  if (!courant_lay_out(kernel, axis, SINGLE_STEP, &layout)) return 0;
  courant_engine engine;
  courant_memory memory = courant_memory_in(NULL);
  courant_engine_init(&engine, kernel, NULL, axis, &layout, &memory);
  return memory.used / sizeof(double);
}

/* They are laid out as the state is. False if one is missing. */
static bool borrow_given_fields(courant_engine *engine, const courant_real *const *given) {
  courant_box stored = courant_stored_box(&engine->layout);
  ptrdiff_t row = courant_width(&stored, 0);
  int count = courant_count_fields(engine->kernel, COURANT_FIELD_GIVEN);
  for (int slot = 0; slot < count; slot++) {
    if (!given || !given[slot]) return false;
    engine->arrays[courant_find_field(engine->kernel, COURANT_FIELD_GIVEN, slot)] = (courant_array){
        (courant_real *)given[slot], .pitch = {1, row, row * courant_width(&stored, 1)}};
  }
  if (count > 0) courant_compute_fixed_fields(engine);
  return true;
}

courant_status courant_bare_step(const courant_kernel *kernel, const double *params,
                                 const courant_axis *axis, double t, double dt,
                                 const courant_real *const *state, courant_real *const *next,
                                 const courant_real *const *given, void *workspace) {
  courant_layout layout;
  if (!state || !next || !workspace || !isfinite(t) || !isfinite(dt) || dt <= 0 ||
      !courant_params_are_valid(kernel, params) ||
      !courant_lay_out(kernel, axis, SINGLE_STEP, &layout))
    return COURANT_BAD_ARGUMENT;
  courant_box stored = courant_stored_box(&layout);
  courant_array before[COURANT_MOST_STATES], after[COURANT_MOST_STATES];
  for (int slot = 0; slot < kernel->unknown_count; slot++) {
    if (!state[slot] || !next[slot] || state[slot] == next[slot]) return COURANT_BAD_ARGUMENT;
    ptrdiff_t row = courant_width(&stored, 0);
    before[slot] = after[slot] =
        (courant_array){next[slot], .pitch = {1, row, row * courant_width(&stored, 1)}};
    before[slot].values = (courant_real *)state[slot]; /* no stage writes it */
  }
  courant_engine engine;
  courant_memory memory = courant_memory_in(workspace);
  courant_engine_init(&engine, kernel, params, axis, &layout, &memory);
  engine.borrows_levels = true;
  if (!borrow_given_fields(&engine, given)) return COURANT_BAD_ARGUMENT;

  uint64_t mode = courant_flush_subnormals();
  courant_bind_state(&engine, before);
  if (kernel->needs_top_speed)
    engine.scalars.top_speed = courant_measure(&engine, COURANT_STAGE_SPEED);
  courant_prepare_step(&engine, 0, t, dt);
  courant_batch batch = {COURANT_PHASE_STEP, 1, (double[]){t + dt}, before, after, NULL};
  courant_status status = courant_run_batch(&engine, &batch);
  courant_set_rounding_mode(mode);
  return status;
}
