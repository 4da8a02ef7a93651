#include "runtime/grid/engine.h"

#include "runtime/bands/implicit.h"
#include "runtime/boundaries/layers.h"
#include "runtime/grid/plain_steps.h"
#include "runtime/grid/threads.h"
#include "runtime/interface/environment.h"
#include "runtime/interface/subnormals.h"

bool courant_params_are_valid(const courant_kernel *kernel, const double *params) {
  for (int k = 0; k < kernel->param_count; k++)
    if (!params || !isfinite(params[k])) return false;
  return true;
}

static void take_own_memory(courant_engine *engine, courant_memory *memory) {
  const courant_kernel *kernel = engine->kernel;
  const courant_layout *layout = &engine->layout;
  size_t buffer = (size_t)kernel->stride * sizeof(courant_real);
  engine->buffers = courant_take(memory, (size_t)kernel->buffer_count * buffer);
  engine->padded = courant_take(memory, (size_t)kernel->field_count * buffer);
  courant_box strip = {.end = {kernel->strip + kernel->ghosts, 1, 1}};
  courant_box tile = {.end = {layout->tile[0], layout->tile[1], layout->tile[2]}};
  tile = courant_grown(tile, kernel->dimensions, (ptrdiff_t)layout->depth * kernel->ghosts);
  for (int k = 0; layout->depth > 1 && k < 2 * engine->state_count; k++)
    engine->tile_levels[k % 2][k / 2] = courant_take_array(memory, &tile, kernel->ghosts);
  for (int field = 0; field < kernel->field_count; field++) {
    courant_field_role role = kernel->fields[field].role;
    if (role >= COURANT_FIELD_SCRATCH)
      engine->arrays[field] = courant_take_array(memory, &strip, kernel->ghosts);
    if (role != COURANT_FIELD_TILE) continue;
    int owner = courant_find_field(kernel, role, kernel->fields[field].slot);
    engine->arrays[field] =
        owner < field ? engine->arrays[owner] : courant_take_array(memory, &tile, kernel->ghosts);
  }
  courant_take_bands(engine, memory);
}

void courant_engine_init(courant_engine *engine, const courant_kernel *kernel, const double *params,
                         const courant_axis *axis, const courant_layout *layout,
                         courant_memory *memory) {
  *engine = (courant_engine){.kernel = kernel, .layout = *layout};
  for (int along = 0; along < COURANT_AXES; along++)
    engine->axes[along] = along < kernel->dimensions ? axis[along] : (courant_axis){.cells = 1};
  engine->scalars = (courant_scalars){.params = params,
                                      .dx = courant_spacing(&engine->axes[0]),
                                      .dy = courant_spacing(&engine->axes[1]),
                                      .dz = courant_spacing(&engine->axes[2])};
  engine->admissible = courant_find_stage(kernel, COURANT_STAGE_ADMISSIBLE);
  engine->plain_stage = courant_plain_stage(kernel);
  engine->diffuses = courant_find_stage(kernel, COURANT_STAGE_DIFFUSIVITY) != NULL;
  courant_choose_side_stages(engine);
  engine->state_count = courant_count_fields(kernel, COURANT_FIELD_STATE);
  for (int slot = 0; slot < engine->state_count; slot++) {
    engine->state_fields[slot] = courant_find_field(kernel, COURANT_FIELD_STATE, slot);
    engine->next_fields[slot] = courant_find_field(kernel, COURANT_FIELD_NEXT, slot);
  }
  engine->all_constants = courant_take(memory, (size_t)layout->depth * kernel->constants_size);
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == COURANT_FIELD_GRID ||
        kernel->fields[field].role == COURANT_FIELD_FIXED)
      engine->arrays[field] = courant_take_grid(memory, layout);
  if (layout->threads > 1) engine->boundary_lock = courant_take(memory, sizeof(courant_lock));
  if (engine->boundary_lock) courant_make_lock(engine->boundary_lock);
  engine->helpers = courant_take(memory, (size_t)(layout->threads - 1) * sizeof *engine);
  for (int thread = layout->threads - 1; thread >= 0; thread--) {
    take_own_memory(engine, memory);
    if (thread > 0 && engine->helpers) engine->helpers[thread - 1] = *engine;
  }
  if (!memory->start) return;

  for (int step = 0; step < layout->depth; step++)
    kernel->prepare_run(&engine->scalars, engine->all_constants + step * kernel->constants_size);
  courant_turn_to_step(engine, 0);
  if (courant_count_fields(kernel, COURANT_FIELD_GIVEN) == 0) courant_compute_fixed_fields(engine);
}

void courant_compute_fixed_fields(courant_engine *engine) {
  courant_box stored = courant_stored_box(&engine->layout);
  uint64_t mode = courant_flush_subnormals();
  COURANT_FOR_STAGES (stage, engine->kernel)
    if (stage->phase == COURANT_PHASE_ONCE) courant_sweep(engine, stage, &stored);
  courant_set_rounding_mode(mode);
}

void courant_turn_to_step(courant_engine *engine, int step) {
  engine->constants = (void *)(engine->all_constants + step * engine->kernel->constants_size);
}

void courant_prepare_step(courant_engine *engine, int step, double t, double dt) {
  engine->scalars.t = t;
  engine->scalars.dt = dt;
  courant_turn_to_step(engine, step);
  engine->kernel->prepare_step(&engine->scalars, (void *)engine->constants);
}

void courant_bind_state(courant_engine *engine, const courant_array *levels) {
  for (int slot = 0; slot < engine->state_count; slot++)
    engine->arrays[engine->state_fields[slot]] = levels[slot];
}

void courant_place_of(const courant_engine *engine, const ptrdiff_t *at, courant_place *place) {
  place->x = courant_position(&engine->axes[0], at[0]);
  place->y = courant_position(&engine->axes[1], at[1]);
  place->z = courant_position(&engine->axes[2], at[2]);
}

static void follow(courant_engine *helper, const courant_engine *leader) {
  helper->scalars = leader->scalars;
  helper->constants = leader->constants;
  for (int field = 0; field < leader->kernel->field_count; field++)
    if (leader->kernel->fields[field].role <= COURANT_FIELD_GRID)
      helper->arrays[field] = leader->arrays[field];
}

/* Gives the first job that is left undone. It is a function of its own because Clang starts the
 * threading library on entering one that might use it. */
static ptrdiff_t share_among(int threads, courant_engine *engine, courant_job *job,
                             const void *context, ptrdiff_t count) {
  ptrdiff_t first_undone = count;
  for (int k = 1; k < threads; k++) follow(&engine->helpers[k - 1], engine);
  COURANT_OPENMP("omp parallel num_threads(threads) reduction(min : first_undone)") {
    courant_environment environment; /* the threads are the host's too */
    courant_hold_environment(&environment);
    courant_flush_subnormals();
    int thread = courant_this_thread();
    courant_engine *own = thread > 0 ? &engine->helpers[thread - 1] : engine;
    COURANT_OPENMP("omp for schedule(dynamic, count / threads / 16 + 1) nowait")
    for (ptrdiff_t number = 0; number < count; number++)
      if (number < first_undone && job(own, context, number) != COURANT_OK) first_undone = number;
    courant_set_environment(&environment);
  }
  return first_undone;
}

courant_status courant_share(courant_engine *engine, courant_job *job, const void *context,
                             ptrdiff_t count) {
  int threads = (int)courant_least(engine->layout.threads, count);
  ptrdiff_t first_undone = threads > 1 ? share_among(threads, engine, job, context, count) : 0;
  courant_status status = COURANT_OK;
  for (ptrdiff_t number = first_undone; number < count && status == COURANT_OK; number++)
    status = job(engine, context, number);
  return status;
}

courant_status courant_fail(courant_engine *engine, courant_status status,
                            const courant_stage *stage, const ptrdiff_t *at) {
  engine->failed_stage = stage;
  for (int along = 0; along < COURANT_AXES; along++) engine->failed_at[along] = at[along];
  return status;
}

courant_status courant_verify_finite(courant_engine *engine, const courant_stage *stage,
                                     const courant_array *array, const courant_box *box) {
  ptrdiff_t nearest = PTRDIFF_MAX;
  COURANT_FOR_ROWS (row, *box) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < box->end[0] && nearest > 0; at[0]++) {
      if (isfinite(*courant_at(array, at))) continue;
      ptrdiff_t outside = 0;
      for (int along = 0; along < COURANT_AXES; along++)
        outside += courant_most(
            0, courant_most(-at[along], at[along] + 1 - engine->layout.grid.end[along]));
      if (outside < nearest) courant_fail(engine, COURANT_NOT_FINITE, stage, at);
      nearest = courant_least(nearest, outside);
    }
  }
  return nearest == PTRDIFF_MAX ? COURANT_OK : COURANT_NOT_FINITE;
}
