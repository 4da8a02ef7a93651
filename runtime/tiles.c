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

/* In the grid's own rows first, since a ghost may only have copied what went wrong there. */
static courant_status verify_rows(courant_engine *engine, const courant_stage *stage, int field,
                                  ptrdiff_t margin, ptrdiff_t first, ptrdiff_t end) {
  for (int pass = 0; pass < 2; pass++)
    COURANT_FOR_ROWS (engine, pass * margin)
      if (courant_verify_finite(engine, stage, courant_at(engine, field, first), first, end) !=
          COURANT_OK)
        return COURANT_NOT_FINITE;
  return COURANT_OK;
}

static courant_status iterate_row(courant_engine *engine, const courant_stage *stage,
                                  ptrdiff_t first, ptrdiff_t end) {
  courant_status status = COURANT_OK;
  ptrdiff_t strip = engine->kernel->strip;
  for (ptrdiff_t i = first; i < end && status == COURANT_OK; i += strip)
    status = iterate_strip(engine, stage, i, end - i < strip ? end - i : strip);
  return status;
}

/* On a ring a tile's halo is computed like the rest of it, from wider ghosts of the state. */
static courant_status run_on_tile(courant_engine *engine, const courant_stage *stage,
                                  ptrdiff_t first, ptrdiff_t end) {
  const courant_field *fields = engine->kernel->fields;
  const courant_access *outputs = courant_outputs(stage),
                       *outputs_end = stage->accesses + stage->access_count;
  bool ruled = fields[result_of(engine, stage, outputs)].rules != COURANT_NO_RULES &&
               (stage->covers_grid || !courant_is_periodic(engine->axes));
  ptrdiff_t from = ruled && first < 0 ? 0 : first,
            to = ruled && end > engine->points ? engine->points : end,
            margin = ruled ? 0 : stage->halo;

  courant_status status = COURANT_OK;
  bool finite = true;
  COURANT_FOR_ROWS (engine, margin) {
    if (stage->kind != COURANT_STAGE_NEWTON)
      finite &= isfinite(courant_sweep(engine, stage, from, to)) != 0;
    else if (status == COURANT_OK)
      status = iterate_row(engine, stage, from, to);
  }
  for (const courant_access *output = outputs; output < outputs_end && status == COURANT_OK;
       output++) {
    int field = result_of(engine, stage, output);
    bool has_rules = ruled && fields[field].rules != COURANT_NO_RULES;
    if (has_rules) finite &= courant_apply_rules(engine, field, first, end);
    /* The value that raised the alarm may be that of a held node, which has just been replaced. */
    if (!finite)
      status = verify_rows(engine, stage, field, has_rules ? stage->halo : margin,
                           has_rules ? first : from, has_rules ? end : to);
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
  courant_first_row(engine, 0);
  for (engine->tile = 0; engine->tile < engine->points; engine->tile += length) {
    ptrdiff_t end = engine->points - engine->tile < length ? engine->points : engine->tile + length;
    for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
         stage++) {
      if (stage->phase != phase || stage->kind == COURANT_STAGE_MATRIX) continue;
      if (stage->guard >= 0 && engine->constants[stage->guard / (ptrdiff_t)sizeof(double)] == 0)
        continue;
      courant_status status =
          stage->kind == COURANT_STAGE_RESIDUAL
              ? courant_solve_system(engine, stage)
              : run_on_tile(engine, stage, engine->tile - stage->halo, end + stage->halo);
      if (status != COURANT_OK) return status;
    }
  }
  return COURANT_OK;
}

courant_status courant_fail_at_largest(courant_engine *engine, courant_stage_kind kind,
                                       courant_status status) {
  const courant_stage *stage = courant_find_stage(engine->kernel, kind);
  double top = 0;
  courant_first_row(engine, 0);
  courant_fail(engine, status, NULL, 0);
  if (!courant_stage_varies(stage)) return status;
  COURANT_FOR_ROWS (engine, 0) {
    for (ptrdiff_t i = kind == COURANT_STAGE_SPEED ? -1 : 0; i < engine->points && !isnan(top);
         i++) {
      double value = courant_sweep(engine, stage, i, i + 1);
      if (value <= top) continue;
      top = value;
      courant_fail(engine, status, NULL, i < 0 ? 0 : i);
    }
  }
  return status;
}

void courant_bind_state(courant_engine *engine, double *const *values) {
  for (int slot = 0; slot < engine->kernel->unknown_count; slot++)
    courant_bind(engine, COURANT_FIELD_STATE, slot, values[slot]);
}

courant_status courant_verify_admissible(courant_engine *engine, double *const *values) {
  courant_bind_state(engine, values);
  if (courant_measure(engine, COURANT_STAGE_ADMISSIBLE) == 0) return COURANT_OK;
  return courant_fail_at_largest(engine, COURANT_STAGE_ADMISSIBLE, COURANT_INADMISSIBLE);
}

courant_status courant_bare_step(courant_engine *engine, double t, double dt,
                                 const double *const *state, double *const *next) {
  if (!state || !next || !isfinite(t) || !isfinite(dt) || dt <= 0) return COURANT_BAD_ARGUMENT;
  for (int slot = 0; slot < engine->kernel->unknown_count; slot++) {
    if (!state[slot] || !next[slot] || state[slot] == next[slot]) return COURANT_BAD_ARGUMENT;
    courant_bind(engine, COURANT_FIELD_STATE, slot, (double *)state[slot]); /* no stage writes it */
    courant_bind(engine, COURANT_FIELD_NEXT, slot, next[slot]);
  }
  if (engine->kernel->needs_top_speed)
    engine->scalars.top_speed = courant_measure(engine, COURANT_STAGE_SPEED);
  courant_set_step(engine, t, dt);
  courant_status status = courant_run_phase(engine, COURANT_PHASE_STEP);
  return status == COURANT_OK ? courant_verify_admissible(engine, next) : status;
}
