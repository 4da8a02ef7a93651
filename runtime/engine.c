#include "runtime/engine.h"

#include "runtime/boundary.h"
#include "runtime/implicit.h"
#include "runtime/scalar.h"

#include <string.h>

enum { LINE_DOUBLES = 8 };

static size_t whole_lines(size_t doubles) {
  return (doubles + LINE_DOUBLES - 1) / LINE_DOUBLES * LINE_DOUBLES;
}

ptrdiff_t courant_field_lead(const courant_kernel *kernel) {
  return (ptrdiff_t)whole_lines((size_t)kernel->ghosts);
}

size_t courant_field_size(const courant_kernel *kernel, const courant_axis *axis) {
  return whole_lines((size_t)(courant_field_lead(kernel) + courant_points(axis) + kernel->ghosts));
}

size_t courant_workspace_size(const courant_kernel *kernel, const courant_axis *axis) {
  if (!courant_axis_is_valid(axis)) return 0;
  size_t buffers = (size_t)kernel->buffer_count + 2 * (size_t)kernel->field_count;
  size_t size = LINE_DOUBLES + whole_lines(kernel->constants_size / sizeof(double)) +
                buffers * (size_t)kernel->stride;
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == COURANT_FIELD_GRID) size += courant_field_size(kernel, axis);
  return size + courant_bands_size(kernel, axis);
}

courant_status courant_engine_init(courant_engine *engine, const courant_kernel *kernel,
                                   const double *params, const courant_axis *axis,
                                   double *workspace) {
  if (!workspace || !courant_axis_is_valid(axis) || (kernel->param_count > 0 && !params) ||
      (kernel->needs_equal_cells && axis->positions))
    return COURANT_BAD_ARGUMENT;
  for (int k = 0; k < kernel->param_count; k++)
    if (!isfinite(params[k])) return COURANT_BAD_ARGUMENT;

  engine->kernel = kernel;
  engine->axis = *axis;
  engine->points = courant_points(axis);
  engine->scalars = (courant_scalars){.params = params, .dx = courant_spacing(axis)};
  size_t past_line = (uintptr_t)workspace / sizeof(double) % LINE_DOUBLES;
  engine->constants = workspace + (LINE_DOUBLES - past_line);
  engine->buffers = engine->constants + whole_lines(kernel->constants_size / sizeof(double));
  engine->strips = engine->buffers + (ptrdiff_t)kernel->buffer_count * kernel->stride;
  engine->padded = engine->strips + (ptrdiff_t)kernel->field_count * kernel->stride;
  double *unused = engine->padded + (ptrdiff_t)kernel->field_count * kernel->stride;
  for (int field = 0; field < kernel->field_count; field++) {
    bool whole = kernel->fields[field].role == COURANT_FIELD_GRID;
    engine->whole[field] = whole ? unused + courant_field_lead(kernel) : NULL;
    if (whole) unused += courant_field_size(kernel, axis);
  }
  courant_place_bands(engine, unused);
  kernel->prepare_run(&engine->scalars, engine->constants);
  return COURANT_OK;
}

void courant_bind(courant_engine *engine, courant_field_role role, int slot, double *values) {
  const courant_field *fields = engine->kernel->fields;
  for (int field = 0; field < engine->kernel->field_count; field++)
    if (fields[field].role == role && fields[field].slot == slot) engine->whole[field] = values;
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

bool courant_has_phase(const courant_kernel *kernel, courant_phase phase) {
  for (int k = 0; k < kernel->stage_count; k++)
    if (kernel->stages[k].phase == phase) return true;
  return false;
}

const courant_access *courant_outputs(const courant_stage *stage) {
  const courant_access *access = stage->accesses;
  while (!access->writes) access++;
  return access;
}

bool courant_stage_varies(const courant_stage *stage) {
  return stage && !stage->accesses[0].writes;
}

double *courant_at(const courant_engine *engine, int field, ptrdiff_t point) {
  const courant_kernel *kernel = engine->kernel;
  if (engine->whole[field]) return engine->whole[field] + point;
  if (kernel->fields[field].role == COURANT_FIELD_TILE) point -= engine->tile;
  return engine->strips + ((ptrdiff_t)field * kernel->stride + courant_field_lead(kernel) + point);
}

courant_axis courant_axis_of(const courant_engine *engine, int field) {
  bool gradient = engine->kernel->fields[field].rules == COURANT_RULES_OF_GRADIENT;
  return gradient ? courant_gradient_axis(&engine->axis) : engine->axis;
}

bool courant_apply_rules(const courant_engine *engine, int field, ptrdiff_t first, ptrdiff_t end) {
  if (first > 0 && end < engine->points) return true;
  courant_axis axis = courant_axis_of(engine, field);
  double t = engine->constants[engine->kernel->fields[field].time / sizeof(double)];
  return courant_apply_boundaries(&axis, courant_at(engine, field, first), first, end, t);
}

/* Where the strip that starts at point `first` lies in a field. */
static double *locate(const courant_engine *engine, courant_access access, ptrdiff_t first,
                      ptrdiff_t n) {
  courant_field_role role = engine->kernel->fields[access.field].role;
  if (role < COURANT_FIELD_SCRATCH) return courant_at(engine, access.field, first);
  double *strip = courant_at(engine, access.field, 0);
  for (ptrdiff_t i = access.lowest; role != COURANT_FIELD_SCRATCH && i < n + access.highest; i++)
    strip[i] =
        (role == COURANT_FIELD_POSITION ? courant_position : courant_gap)(&engine->axis, first + i);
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
      double value = fields[access->field][i] = padded[access->field][i];
      largest = scalar_max(largest, access + 1 == end ? fabs(value) : value - value);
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

courant_status courant_fail(courant_engine *engine, courant_status status,
                            const courant_stage *stage, ptrdiff_t point) {
  engine->failed_stage = stage;
  engine->failed_point = point;
  return status;
}

courant_status courant_verify_finite(courant_engine *engine, const courant_stage *stage,
                                     const double *values, ptrdiff_t first, ptrdiff_t end) {
  courant_status status = COURANT_OK;
  for (ptrdiff_t i = first; i < end; i++) {
    if (isfinite(values[i - first])) continue;
    if (i >= 0 && i < engine->points) return courant_fail(engine, COURANT_NOT_FINITE, stage, i);
    if (i < 0 || status == COURANT_OK) status = courant_fail(engine, COURANT_NOT_FINITE, stage, i);
  }
  return status;
}
