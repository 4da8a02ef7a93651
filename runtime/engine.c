#include "runtime/engine.h"

#include "runtime/scalar.h"

#include <string.h>

enum { LINE_DOUBLES = 8 };

static size_t constants_doubles(const courant_kernel *kernel) {
  return (kernel->constants_size / sizeof(double) / LINE_DOUBLES + 1) * LINE_DOUBLES;
}

size_t courant_workspace_size(const courant_kernel *kernel) {
  size_t buffers = (size_t)kernel->buffer_count + 2 * (size_t)kernel->field_count;
  return LINE_DOUBLES + constants_doubles(kernel) + buffers * (size_t)kernel->stride;
}

courant_status courant_engine_init(courant_engine *engine, const courant_kernel *kernel,
                                   const double *params, const courant_axis *axis,
                                   double *workspace) {
  if (!workspace || !courant_axis_is_valid(axis) || (kernel->param_count > 0 && !params))
    return COURANT_BAD_ARGUMENT;
  for (int k = 0; k < kernel->param_count; k++)
    if (!isfinite(params[k])) return COURANT_BAD_ARGUMENT;

  engine->kernel = kernel;
  engine->axis = *axis;
  engine->points = courant_points(axis);
  engine->scalars = (courant_scalars){.params = params, .dx = courant_spacing(axis)};
  size_t past_line = (uintptr_t)workspace / sizeof(double) % LINE_DOUBLES;
  engine->constants = workspace + (LINE_DOUBLES - past_line);
  engine->buffers = engine->constants + constants_doubles(kernel);
  engine->strips = engine->buffers + (ptrdiff_t)kernel->buffer_count * kernel->stride;
  engine->padded = engine->strips + (ptrdiff_t)kernel->field_count * kernel->stride;
  for (int field = 0; field < kernel->field_count; field++) engine->whole[field] = NULL;
  kernel->prepare_run(&engine->scalars, engine->constants);
  return COURANT_OK;
}

void courant_bind(courant_engine *engine, courant_field_role role, double *values) {
  for (int field = 0; field < engine->kernel->field_count; field++)
    if (engine->kernel->fields[field].role == role) engine->whole[field] = values;
}

void courant_set_step(courant_engine *engine, double t, double dt) {
  engine->scalars.t = t;
  engine->scalars.dt = dt;
  engine->kernel->prepare_step(&engine->scalars, engine->constants);
}

const courant_stage *courant_find_stage(const courant_kernel *kernel, courant_stage_kind kind) {
  for (int k = 0; k < kernel->stage_count; k++)
    if (kernel->stages[k].kind == kind) return &kernel->stages[k];
  return NULL;
}

bool courant_stage_varies(const courant_stage *stage) {
  for (int k = 0; stage && k < stage->access_count; k++)
    if (!stage->accesses[k].writes) return true;
  return false;
}

/* Where the strip that starts at point `first` lies in a field. */
static double *locate(courant_engine *engine, courant_access access, ptrdiff_t first, ptrdiff_t n) {
  if (engine->whole[access.field]) return engine->whole[access.field] + first;
  double *strip =
      engine->strips + (ptrdiff_t)access.field * engine->kernel->stride + engine->kernel->ghosts;
  if (engine->kernel->fields[access.field].role == COURANT_FIELD_POSITION)
    for (ptrdiff_t i = access.lowest; i < n + access.highest; i++)
      strip[i] = courant_position(&engine->axis, first + i);
  return strip;
}

/* Fewer cells than a vector holds are copied out and padded, so that no array is overrun. */
static double run_padded(courant_engine *engine, const courant_stage *stage, double *const *fields,
                         ptrdiff_t n) {
  const courant_kernel *kernel = engine->kernel;
  const courant_access *end = stage->accesses + stage->access_count;
  double *padded[COURANT_MOST_FIELDS];
  for (const courant_access *access = stage->accesses; access < end; access++) {
    double *copy = engine->padded + (ptrdiff_t)access->field * kernel->stride + kernel->ghosts;
    ptrdiff_t last = n - 1 + access->highest;
    for (ptrdiff_t i = access->lowest; !access->writes && i < kernel->lanes + access->highest; i++)
      copy[i] = fields[access->field][i < last ? i : last];
    padded[access->field] = copy;
  }
  stage->run(engine->constants, padded, engine->buffers, kernel->lanes);

  double largest = 0;
  for (const courant_access *access = stage->accesses; access < end; access++) {
    for (ptrdiff_t i = 0; access->writes && i < n; i++) {
      fields[access->field][i] = padded[access->field][i];
      largest = scalar_max(largest, fabs(padded[access->field][i]));
    }
  }
  return largest;
}

double courant_sweep(courant_engine *engine, const courant_stage *stage, ptrdiff_t first,
                     ptrdiff_t end) {
  const courant_kernel *kernel = engine->kernel;
  double *fields[COURANT_MOST_FIELDS], largest = 0;
  while (first < end) {
    ptrdiff_t n = end - first;
    /* The last strip is left at least a vector. */
    if (n > kernel->strip)
      n = n < kernel->strip + kernel->lanes ? kernel->strip - kernel->lanes : kernel->strip;
    for (int k = 0; k < stage->access_count; k++)
      fields[stage->accesses[k].field] = locate(engine, stage->accesses[k], first, n);
    double result = n < kernel->lanes ? run_padded(engine, stage, fields, n)
                                      : stage->run(engine->constants, fields, engine->buffers, n);
    largest = scalar_max(largest, result);
    first += n;
  }
  return largest;
}

double courant_measure(courant_engine *engine, courant_stage_kind kind) {
  const courant_stage *stage = courant_find_stage(engine->kernel, kind);
  if (!stage) return 0;
  if (!courant_stage_varies(stage)) return courant_sweep(engine, stage, 0, 1);
  if (kind != COURANT_STAGE_SPEED) return courant_sweep(engine, stage, 0, engine->points);
  return courant_sweep(engine, stage, -1, engine->points + 1 - stage->accesses[0].highest);
}

courant_status courant_bare_step(courant_engine *engine, double t, double dt, const double *state,
                                 double *next) {
  if (!state || !next || state == next || !isfinite(t) || !isfinite(dt) || dt <= 0)
    return COURANT_BAD_ARGUMENT;
  courant_bind(engine, COURANT_FIELD_STATE, (double *)state); /* no stage writes it */
  courant_bind(engine, COURANT_FIELD_NEXT, next);
  if (engine->kernel->needs_top_speed)
    engine->scalars.top_speed = courant_measure(engine, COURANT_STAGE_SPEED);
  courant_set_step(engine, t, dt);
  const courant_stage *update = courant_find_stage(engine->kernel, COURANT_STAGE_UPDATE);
  return isfinite(courant_sweep(engine, update, 0, engine->points)) ? COURANT_OK
                                                                    : COURANT_NOT_FINITE;
}
