#include "runtime/stepping/measures.h"

#include "runtime/boundaries/sides.h"

/* A speed that reads the next point belongs to the face between the two. */
static courant_box measured_box(const courant_engine *engine, const courant_stage *stage,
                                courant_box box) {
  if (stage->kind != COURANT_STAGE_SPEED) return box;
  box = courant_with_ghosts(engine, box, 1);
  for (int along = 0; along < engine->kernel->dimensions; along++)
    if (box.end[along] > engine->layout.walled.end[along])
      box.end[along] -= courant_stage_reach(engine->kernel, stage, along);
  return box;
}

static courant_status measure_job(courant_engine *engine, const void *stage, ptrdiff_t number) {
  courant_box box = measured_box(engine, stage, courant_tile(&engine->layout, number));
  engine->largest = scalar_max(engine->largest, courant_sweep(engine, stage, &box));
  return COURANT_OK;
}

double courant_measure(courant_engine *engine, courant_stage_kind kind) {
  const courant_stage *stage = courant_find_stage(engine->kernel, kind);
  if (!stage) return 0;
  if (stage->read_count == 0) return courant_sweep(engine, stage, &(courant_box){.end = {1, 1, 1}});
  courant_share(engine, measure_job, stage, courant_tile_count(&engine->layout));
  return courant_collect(engine);
}

double courant_speed_on_rim(courant_engine *engine) {
  const courant_stage *stage = courant_find_stage(engine->kernel, COURANT_STAGE_SPEED);
  const courant_layout *layout = &engine->layout;
  if (!stage) return 0;
  courant_box box = measured_box(engine, stage, layout->part);
  double speed = 0;
  for (int along = 0; along < engine->kernel->dimensions; along++) {
    courant_box left = courant_slice(box, along, -1, 1),
                right = courant_slice(box, along, box.end[along] - 2, box.end[along]);
    if (layout->part.first[along] == layout->walled.first[along])
      speed = scalar_max(speed, courant_sweep(engine, stage, &left));
    if (layout->part.end[along] == layout->walled.end[along])
      speed = scalar_max(speed, courant_sweep(engine, stage, &right));
  }
  return speed;
}

double courant_fail_at_largest(courant_engine *engine, courant_stage_kind kind,
                               const courant_box *box) {
  const courant_stage *stage = courant_find_stage(engine->kernel, kind);
  double top = 0;
  courant_fail(engine, COURANT_OK, stage, box->first);
  if (!stage) return top;
  courant_box measured = measured_box(engine, stage, *box);
  COURANT_FOR_ROWS (row, measured) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < measured.end[0] && !isnan(top);
         at[0]++) {
      courant_box cell = courant_box_at(at);
      double value = courant_sweep(engine, stage, &cell);
      if (value <= top) continue;
      top = value;
      for (int along = 0; along < COURANT_AXES; along++)
        engine->failed_at[along] =
            courant_most(box->first[along], courant_least(at[along], box->end[along] - 1));
    }
  }
  return top;
}

courant_status courant_verify_admissible(courant_engine *engine, const courant_box *box) {
  if (!engine->admissible || courant_sweep(engine, engine->admissible, box) == 0) return COURANT_OK;
  courant_fail_at_largest(engine, COURANT_STAGE_ADMISSIBLE, box);
  return COURANT_INADMISSIBLE;
}

double courant_collect(courant_engine *engine) {
  double largest = 0;
  for (int thread = 0; thread < engine->layout.threads; thread++) {
    courant_engine *own = thread > 0 ? &engine->helpers[thread - 1] : engine;
    largest = scalar_max(largest, own->largest);
    own->largest = 0;
  }
  return largest;
}
