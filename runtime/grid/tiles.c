#include "runtime/grid/tiles.h"

#include "runtime/bands/implicit.h"
#include "runtime/boundaries/sides.h"
#include "runtime/grid/plain_steps.h"
#include "runtime/ranks/exchange.h"
#include "runtime/stepping/measures.h"

#include <string.h>

enum { MOST_ITERATIONS_IN_A_CELL = 200 };

static courant_status fail_in_strip(courant_engine *engine, const courant_stage *stage,
                                    const courant_box *strip) {
  courant_array output = {0};
  for (int k = stage->read_count; k < stage->access_count; k++) {
    output = engine->arrays[stage->accesses[k].field];
    courant_anchor(&output, strip->first);
    if (courant_verify_finite(engine, stage, &output, strip) != COURANT_OK) return COURANT_SINGULAR;
  }
  ptrdiff_t at[] = {strip->first[0], strip->first[1], strip->first[2]};
  while (output.values && at[0] + 1 < strip->end[0] && *courant_at(&output, at) == 0) at[0]++;
  return courant_fail(engine, COURANT_NO_CONVERGENCE, stage, at);
}

static courant_status iterate_strip(courant_engine *engine, const courant_stage *stage,
                                    const courant_box *strip) {
  for (int iteration = 0; iteration < MOST_ITERATIONS_IN_A_CELL; iteration++) {
    double misfit = courant_sweep(engine, stage, strip);
    if (!isfinite(misfit)) break;
    for (int k = stage->read_count; k < stage->access_count; k++) {
      int field = stage->accesses[k].field;
      memcpy(courant_at(&engine->arrays[engine->kernel->fields[field].feeds], strip->first),
             engine->arrays[field].values, (size_t)courant_width(strip, 0) * sizeof(courant_real));
    }
    if (misfit == 0) return COURANT_OK;
  }
  return fail_in_strip(engine, stage, strip);
}

static courant_status iterate_cells(courant_engine *engine, const courant_stage *stage,
                                    const courant_box *box) {
  COURANT_FOR_ROWS (at, *box) {
    for (ptrdiff_t i = at[0], n = engine->kernel->strip; i < box->end[0]; i += n) {
      courant_box strip =
          courant_slice(courant_box_at(at), 0, i, courant_least(i + n, box->end[0]));
      courant_status status = iterate_strip(engine, stage, &strip);
      if (status != COURANT_OK) return status;
    }
  }
  return COURANT_OK;
}

static int result_of(const courant_kernel *kernel, const courant_stage *stage, int access) {
  int field = stage->accesses[access].field;
  return stage->kind == COURANT_STAGE_NEWTON ? kernel->fields[field].feeds : field;
}

static bool is_skipped(const courant_engine *engine, const courant_stage *stage) {
  return stage->guard >= 0 && courant_constant(engine, (size_t)stage->guard) == 0;
}

/* Where a stage's results are wanted, and where it computes them: the rest is for the rules. On a
 * ring a tile's halo is computed like the rest of it, from wider ghosts of the state. A next level
 * needs a halo only if it is carried, and then only in place of boundary rules. */
static void find_extent(const courant_engine *engine, const courant_stage *stage,
                        const courant_field *result, const courant_box *box, courant_box *wanted,
                        courant_box *computed) {
  const courant_box *walled = &engine->layout.walled,
                    *inside = stage->covers_grid ? &engine->layout.grid : walled;
  bool is_next = result->role == COURANT_FIELD_NEXT, ruled = result->rules != COURANT_NO_RULES;
  for (int along = 0; along < COURANT_AXES; along++) {
    ptrdiff_t first = box->first[along], end = box->end[along];
    if (!is_next || first == walled->first[along]) first -= stage->before[along];
    if (!is_next || end == walled->end[along]) end += stage->after[along];
    wanted->first[along] = first;
    wanted->end[along] = end;
    computed->first[along] = ruled ? courant_most(first, inside->first[along]) : first;
    computed->end[along] = ruled ? courant_least(end, inside->end[along]) : end;
  }
}

static bool complete_results(courant_engine *engine, const courant_stage *stage,
                             const courant_box *box) {
  int ruled[COURANT_MOST_STATES], count = 0;
  for (int k = stage->read_count; k < stage->access_count; k++) {
    int field = result_of(engine->kernel, stage, k);
    if (engine->kernel->fields[field].rules != COURANT_NO_RULES) ruled[count++] = field;
  }
  return count == 0 || courant_complete(engine, ruled, count, stage->covers_grid, box);
}

static courant_status run_stage(courant_engine *engine, const courant_stage *stage,
                                const courant_box *box) {
  const courant_kernel *kernel = engine->kernel;
  const courant_field *first = &kernel->fields[result_of(kernel, stage, stage->read_count)];
  courant_box wanted, computed;
  find_extent(engine, stage, first, box, &wanted, &computed);
  bool finite = true;
  for (int k = stage->read_count; k < stage->access_count; k++)
    if (kernel->fields[stage->accesses[k].field].role == COURANT_FIELD_TILE)
      courant_anchor(&engine->arrays[stage->accesses[k].field],
                     (ptrdiff_t[]){computed.first[0], wanted.first[1], wanted.first[2]});
  if (is_skipped(engine, stage)) return COURANT_OK;

  courant_status status = COURANT_OK;
  if (stage->kind == COURANT_STAGE_NEWTON)
    status = iterate_cells(engine, stage, &computed);
  else
    finite =
        isfinite(courant_sweep(engine, stage, &computed)) || stage->kind == COURANT_STAGE_SHARED;
  /* No stage reads a next level, so its rules can wait. */
  if (finite && first->role == COURANT_FIELD_NEXT) return status;
  if (status == COURANT_OK) finite &= complete_results(engine, stage, &wanted);
  /* The value that raised the alarm may be that of a held node, which has just been replaced. */
  for (int k = stage->read_count; !finite && k < stage->access_count && status == COURANT_OK; k++) {
    int field = result_of(kernel, stage, k);
    bool has_rules = kernel->fields[field].rules != COURANT_NO_RULES;
    status = courant_verify_finite(engine, stage, &engine->arrays[field],
                                   has_rules ? &wanted : &computed);
  }
  return status;
}

/* A temporary that only waits to be copied is made in its next level to begin with. */
static bool was_made_in_place(const courant_engine *engine, const courant_stage *stage) {
  const courant_field *input = &engine->kernel->fields[stage->accesses[0].field];
  return !engine->borrows_levels && input->becomes != 0 &&
         input->becomes == stage->accesses[stage->read_count].field;
}

static courant_status run_step(courant_engine *engine, courant_phase phase,
                               const courant_box *box) {
  const courant_kernel *kernel = engine->kernel;
  COURANT_FOR_STAGES (stage, kernel) {
    if (stage->phase != phase || was_made_in_place(engine, stage)) continue;
    courant_status status = COURANT_OK;
    if (stage + 1 < kernel->stages + kernel->stage_count && stage[1].kind == COURANT_STAGE_MATRIX) {
      stage += 2;
      if (!is_skipped(engine, stage)) status = courant_solve_system(engine, stage);
    } else {
      status = run_stage(engine, stage, box);
    }
    if (status != COURANT_OK) return status;
  }
  return COURANT_OK;
}

/* Makes the next level the state, with the ghosts and held nodes that lie in `around`. */
static courant_status finish_step(courant_engine *engine, double t, const courant_box *around,
                                  const courant_box *tile) {
  courant_array next[COURANT_MOST_STATES];
  for (int slot = 0; slot < engine->state_count; slot++)
    next[slot] = engine->arrays[engine->next_fields[slot]];
  courant_status status = around ? courant_rule_levels(engine, next, around, t) : COURANT_OK;
  if (status != COURANT_OK) return status;
  courant_bind_state(engine, next);
  return engine->admissible ? courant_verify_admissible(engine, tile) : COURANT_OK;
}

/* With `ahead` more steps to take, a tile needs a level in `around`, of which `box` is inside the
 * grid. Returns whether that meets a side with rules. */
static bool find_reach(const courant_engine *engine, const courant_box *tile, ptrdiff_t ahead,
                       courant_box *around, courant_box *box) {
  const courant_box *walled = &engine->layout.walled;
  bool meets_side = false;
  for (int along = 0; along < COURANT_AXES; along++) {
    ptrdiff_t ghosts = along < engine->kernel->dimensions ? engine->kernel->ghosts : 0;
    ptrdiff_t first = tile->first[along] - ahead * ghosts, end = tile->end[along] + ahead * ghosts;
    around->first[along] = courant_most(first, walled->first[along] - ghosts);
    around->end[along] = courant_least(end, walled->end[along] + ghosts);
    box->first[along] = courant_most(first, walled->first[along]);
    box->end[along] = courant_least(end, walled->end[along]);
    meets_side |= ghosts > 0 && (first <= walled->first[along] || end >= walled->end[along]);
  }
  return meets_side;
}

static void bind_next(courant_engine *engine, const courant_batch *batch, int step,
                      const courant_box *box) {
  const courant_kernel *kernel = engine->kernel;
  ptrdiff_t j = box->first[1] - (kernel->dimensions > 1 ? kernel->ghosts : 0),
            k = box->first[2] - (kernel->dimensions > 2 ? kernel->ghosts : 0);
  for (int slot = 0; slot < engine->state_count; slot++) {
    courant_array *next = &engine->arrays[engine->next_fields[slot]];
    *next = step + 1 < batch->count ? engine->tile_levels[step % 2][slot] : batch->next[slot];
    if (step + 1 < batch->count) courant_anchor(next, (ptrdiff_t[]){box->first[0], j, k});
  }
}

static courant_status run_tile(courant_engine *engine, const courant_batch *batch,
                               const courant_box *tile) {
  /* The caller applies the last level's rules, unless a measure here must see the held nodes. */
  bool is_seen = batch->speed || engine->admissible || engine->borrows_levels;
  if (batch->count > 1 && engine->plain_stage && courant_take_plain_steps(engine, batch, tile))
    return COURANT_OK;
  courant_bind_state(engine, batch->state);
  for (int step = 0; step < batch->count; step++) {
    courant_box around, box;
    int ahead = batch->count - 1 - step;
    bool has_rules = find_reach(engine, tile, ahead, &around, &box) && (ahead > 0 || is_seen);
    bind_next(engine, batch, step, &box);
    courant_turn_to_step(engine, step);
    engine->has_steps_ahead = ahead > 0;
    courant_status status = run_step(engine, batch->phase, &box);
    if (status == COURANT_OK && batch->phase != COURANT_PHASE_SETUP)
      status = finish_step(engine, batch->ends[step], has_rules ? &around : NULL, tile);
    if (status != COURANT_OK) return status;
  }
  if (batch->speed)
    engine->largest = scalar_max(engine->largest, courant_sweep(engine, batch->speed, tile));
  return COURANT_OK;
}

typedef struct {
  const courant_batch *batch;
  bool at_edge; /* these are the tiles that read other ranks' points, or else the rest */
} tile_round;

static courant_status tile_job(courant_engine *engine, const void *context, ptrdiff_t number) {
  const tile_round *round = context;
  const courant_layout *layout = &engine->layout;
  courant_box tile = courant_tile(layout, number);
  int last = engine->kernel->dimensions - 1;
  bool at_edge =
      layout->team && (tile.first[last] - layout->margin[last] < layout->part.first[last] ||
                       tile.end[last] + layout->margin[last] > layout->part.end[last]);
  return at_edge == round->at_edge ? run_tile(engine, round->batch, &tile) : COURANT_OK;
}

static courant_status run_whole_grid(courant_engine *engine, const courant_batch *batch) {
  const courant_kernel *kernel = engine->kernel;
  for (int field = 0; field < kernel->field_count && !engine->borrows_levels; field++)
    if (kernel->fields[field].becomes != 0)
      engine->arrays[field] = batch->next[kernel->fields[kernel->fields[field].becomes].slot];
  return run_tile(engine, batch, &engine->layout.grid);
}

courant_status courant_run_batch(courant_engine *engine, const courant_batch *batch) {
  COURANT_FOR_STAGES (stage, engine->kernel)
    if (stage->phase == batch->phase && stage->covers_grid) return run_whole_grid(engine, batch);
  const courant_team *team = engine->layout.team;
  ptrdiff_t tiles = courant_tile_count(&engine->layout);
  if (team) courant_begin_exchange(engine, batch->state, engine->state_count);
  courant_status status = courant_share(engine, tile_job, &(tile_round){batch, false}, tiles);
  if (!team) return status;
  team->wait();
  return status != COURANT_OK ? status
                              : courant_share(engine, tile_job, &(tile_round){batch, true}, tiles);
}
