#include "runtime/grid/plain_steps.h"

#include "runtime/boundaries/layers.h"

enum { MOST_RULED_POINTS = 64 };

typedef struct {
  ptrdiff_t point;
  courant_layer layer;
} ruled_point;

const courant_stage *courant_plain_stage(const courant_kernel *kernel) {
  if (kernel->dimensions > 1 || kernel->stages->kind != COURANT_STAGE_UPDATE) return NULL;
  COURANT_FOR_STAGES (stage, kernel)
    if (stage->kind == COURANT_STAGE_ADMISSIBLE ||
        (stage > kernel->stages && stage->phase < COURANT_PHASE_MEASURE))
      return NULL;
  for (int k = 0; k < kernel->stages->read_count; k++)
    if (kernel->fields[kernel->stages->accesses[k].field].role > COURANT_FIELD_FIXED) return NULL;
  return kernel->stages;
}

/* The ghosts and held nodes among first <= i < end, in the order in which they are set. Returns how
 * many there are, or -1 if a list cannot serve every step. */
static int list_rules(const courant_engine *engine, ptrdiff_t first, ptrdiff_t end,
                      ruled_point *list) {
  const courant_box *walled = &engine->layout.walled;
  int count = 0;
  if (first > walled->first[0] && end < walled->end[0]) return count;
  for (int k = 0; k < 2 * (engine->kernel->ghosts + 1); k++) {
    ptrdiff_t point = k % 2 ? walled->end[0] - 1 + k / 2 : -k / 2;
    for (int slot = 0; point >= first && point < end && slot < engine->state_count; slot++) {
      const courant_boundary_stage *stage =
          courant_stage_at(engine, engine->state_fields[slot], 0, point);
      if (!stage) continue;
      if (count == MOST_RULED_POINTS || stage->couples ||
          courant_varies_on_side(stage, courant_side_near(engine, 0, point)))
        return -1;
      list[count] = (ruled_point){point, courant_layer_at(engine, stage, 0, point, 1)};
      list[count++].layer.place.unknown = slot;
    }
  }
  return count;
}

bool courant_take_plain_steps(courant_engine *engine, const courant_batch *batch,
                              const courant_box *tile) {
  const courant_kernel *kernel = engine->kernel;
  const courant_stage *stage = engine->plain_stage;
  ptrdiff_t reach = (ptrdiff_t)(batch->count - 1) * kernel->ghosts;
  ruled_point rules[MOST_RULED_POINTS];
  int rule_count = list_rules(engine, tile->first[0] - reach, tile->end[0] + reach, rules);
  if (rule_count < 0 || courant_width(tile, 0) < kernel->lanes ||
      courant_width(tile, 0) + 2 * reach > kernel->strip)
    return false;

  courant_real *fields[COURANT_MOST_FIELDS];
  courant_strip strip = {fields, NULL, engine->buffers, 0, 1, true};
  ptrdiff_t at[] = {courant_most(tile->first[0] - reach, engine->layout.walled.first[0]), 0, 0};
  courant_bind_state(engine, batch->state);
  for (int k = 0; k < stage->read_count; k++)
    fields[stage->accesses[k].field] = courant_at(&engine->arrays[stage->accesses[k].field], at);
  for (int step = 0;; step++, reach -= kernel->ghosts) {
    ptrdiff_t first = tile->first[0] - reach, end = tile->end[0] + reach;
    const courant_array *levels = engine->tile_levels[step % 2];
    strip.n = courant_least(end, engine->layout.walled.end[0]) - at[0];
    strip.has_steps_ahead = reach > 0;
    for (int slot = 0; slot < engine->state_count; slot++)
      fields[engine->next_fields[slot]] =
          reach > 0 ? levels[slot].values : courant_at(&batch->next[slot], at);
    const void *constants = engine->all_constants + step * kernel->constants_size;
    if (stage->run(constants, &strip) != 0) return false;
    if (reach == 0) return true;

    for (ruled_point *rule = rules; rule < rules + rule_count; rule++) {
      if (rule->point < first || rule->point >= end) continue;
      rule->layer.values = levels[rule->layer.place.unknown].values + (rule->point - at[0]);
      if (!kernel->boundaries->run(constants, &rule->layer)) return false;
    }
    ptrdiff_t moved = courant_most(first + kernel->ghosts, engine->layout.walled.first[0]) - at[0];
    at[0] += moved;
    for (int k = 0; k < stage->read_count; k++) fields[stage->accesses[k].field] += moved;
    for (int slot = 0; slot < engine->state_count; slot++)
      fields[engine->state_fields[slot]] = levels[slot].values + moved;
  }
}
