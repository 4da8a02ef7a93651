#include "runtime/tiles.h"

#include "runtime/implicit.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS_IN_A_CELL = 200 };

static courant_status fail_in_strip(courant_engine *engine, const courant_stage *stage,
                                    ptrdiff_t first, ptrdiff_t n) {
  const courant_access *last = stage->accesses + stage->access_count - 1;
  for (const courant_access *output = courant_outputs(stage); output <= last; output++)
    if (courant_verify_finite(engine, stage, courant_at(engine, output->field, 0), first,
                              first + n) != COURANT_OK)
      return COURANT_SINGULAR;
  const double *misfit = courant_at(engine, last->field, 0);
  ptrdiff_t i = 0;
  while (i + 1 < n && misfit[i] == 0) i++;
  return courant_fail(engine, COURANT_NO_CONVERGENCE, stage, first + i);
}

static courant_status iterate_strip(courant_engine *engine, const courant_stage *stage,
                                    ptrdiff_t first, ptrdiff_t n) {
  const courant_access *end = stage->accesses + stage->access_count;
  for (int iteration = 0; iteration < MOST_ITERATIONS_IN_A_CELL; iteration++) {
    double misfit = courant_sweep(engine, stage, first, first + n);
    if (!isfinite(misfit)) break;
    for (const courant_access *output = courant_outputs(stage); output < end; output++)
      memcpy(courant_at(engine, engine->kernel->fields[output->field].feeds, first),
             courant_at(engine, output->field, 0), (size_t)n * sizeof(double));
    if (misfit == 0) return COURANT_OK;
  }
  return fail_in_strip(engine, stage, first, n);
}

static int result_of(const courant_engine *engine, const courant_stage *stage,
                     const courant_access *output) {
  return stage->kind == COURANT_STAGE_NEWTON ? engine->kernel->fields[output->field].feeds
                                             : output->field;
}

/* On a ring a tile's halo is computed like the rest of it, from wider ghosts of the state. */
static courant_status run_on_tile(courant_engine *engine, const courant_stage *stage,
                                  ptrdiff_t first, ptrdiff_t end) {
  const courant_field *fields = engine->kernel->fields;
  const courant_access *outputs = courant_outputs(stage),
                       *outputs_end = stage->accesses + stage->access_count;
  bool ruled = fields[result_of(engine, stage, outputs)].rules != COURANT_NO_RULES &&
               (stage->covers_grid || !courant_is_periodic(&engine->axis));
  ptrdiff_t from = ruled && first < 0 ? 0 : first,
            to = ruled && end > engine->points ? engine->points : end;

  courant_status status = COURANT_OK;
  bool finite =
      stage->kind == COURANT_STAGE_NEWTON || isfinite(courant_sweep(engine, stage, from, to));
  ptrdiff_t strip = engine->kernel->strip;
  for (ptrdiff_t i = from; stage->kind == COURANT_STAGE_NEWTON && i < to && status == COURANT_OK;
       i += strip)
    status = iterate_strip(engine, stage, i, to - i < strip ? to - i : strip);

  for (const courant_access *output = outputs; output < outputs_end && status == COURANT_OK;
       output++) {
    int field = result_of(engine, stage, output);
    bool has_rules = ruled && fields[field].rules != COURANT_NO_RULES;
    ptrdiff_t lowest = has_rules ? first : from, highest = has_rules ? end : to;
    if (has_rules) finite &= courant_apply_rules(engine, field, first, end);
    /* The value that raised the alarm may be that of a held node, which has just been replaced. */
    if (!finite)
      status =
          courant_verify_finite(engine, stage, courant_at(engine, field, lowest), lowest, highest);
  }
  return status;
}

/* With its widest halo, a tile is at most a strip. */
static ptrdiff_t tile_length(const courant_engine *engine, courant_phase phase) {
  const courant_kernel *kernel = engine->kernel;
  int halo = 0;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    if (stage->phase == phase && stage->covers_grid) return engine->points;
    if (stage->phase == phase && stage->halo > halo) halo = stage->halo;
  }
  int vectors = (kernel->strip - 2 * halo) / kernel->lanes;
  return (ptrdiff_t)vectors * kernel->lanes;
}

courant_status courant_run_phase(courant_engine *engine, courant_phase phase) {
  const courant_kernel *kernel = engine->kernel;
  ptrdiff_t length = tile_length(engine, phase);
  for (engine->tile = 0; engine->tile < engine->points; engine->tile += length) {
    ptrdiff_t end = engine->points - engine->tile < length ? engine->points : engine->tile + length;
    for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
         stage++) {
      if (stage->phase != phase || stage->kind == COURANT_STAGE_MATRIX) continue;
      courant_status status =
          stage->kind == COURANT_STAGE_RESIDUAL
              ? courant_solve_system(engine, stage)
              : run_on_tile(engine, stage, engine->tile - stage->halo, end + stage->halo);
      if (status != COURANT_OK) return status;
    }
  }
  return COURANT_OK;
}

courant_status courant_bare_step(courant_engine *engine, double t, double dt, const double *state,
                                 double *next) {
  if (!state || !next || state == next || !isfinite(t) || !isfinite(dt) || dt <= 0)
    return COURANT_BAD_ARGUMENT;
  courant_bind(engine, COURANT_FIELD_STATE, 0, (double *)state); /* no stage writes it */
  courant_bind(engine, COURANT_FIELD_NEXT, 0, next);
  if (engine->kernel->needs_top_speed)
    engine->scalars.top_speed = courant_measure(engine, COURANT_STAGE_SPEED);
  courant_set_step(engine, t, dt);
  return courant_run_phase(engine, COURANT_PHASE_STEP);
}
