#include "runtime/engine.h"

#include "runtime/boundary.h"
#include "runtime/implicit.h"
#include "runtime/scalar.h"

#include <string.h>

enum { LINE_DOUBLES = 8 };

static size_t whole_lines(size_t doubles) {
  return (doubles + LINE_DOUBLES - 1) / LINE_DOUBLES * LINE_DOUBLES;
}

static ptrdiff_t row_lead(const courant_kernel *kernel) {
  return (ptrdiff_t)whole_lines((size_t)kernel->ghosts);
}

bool courant_grid_is_valid(const courant_kernel *kernel, const courant_axis *axis) {
  double cells = 1;
  for (int along = 0; along < kernel->dimensions; along++) {
    if (!axis || !courant_axis_is_valid(&axis[along]) ||
        (axis[along].positions && kernel->dimensions > 1))
      return false;
    bool has_wall = axis[along].left.rule == COURANT_WALL || axis[along].right.rule == COURANT_WALL;
    if (has_wall && kernel->reflections[(ptrdiff_t)along * kernel->unknown_count] == 0)
      return false;
    cells *= (double)(axis[along].cells + (along > 0 ? 2 * kernel->ghosts : 0));
  }
  return cells <= (double)COURANT_MOST_CELLS;
}

/* The doubles from a point to the next along an axis; past the last axis, those of a whole field.
 */
static ptrdiff_t pitch_along(const courant_kernel *kernel, const courant_axis *axis, int along) {
  if (along == 0) return 1;
  ptrdiff_t pitch =
      (ptrdiff_t)whole_lines((size_t)(row_lead(kernel) + courant_points(axis) + kernel->ghosts));
  for (int before = 1; before < along && before < kernel->dimensions; before++)
    pitch *= courant_points(&axis[before]) + 2 * (ptrdiff_t)kernel->ghosts;
  return pitch;
}

size_t courant_field_size(const courant_kernel *kernel, const courant_axis *axis) {
  return (size_t)pitch_along(kernel, axis, COURANT_AXES);
}

ptrdiff_t courant_field_origin(const courant_kernel *kernel, const courant_axis *axis) {
  ptrdiff_t origin = row_lead(kernel);
  for (int along = 1; along < kernel->dimensions; along++)
    origin += kernel->ghosts * pitch_along(kernel, axis, along);
  return origin;
}

size_t courant_workspace_size(const courant_kernel *kernel, const courant_axis *axis) {
  if (!courant_grid_is_valid(kernel, axis)) return 0;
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
  if (!workspace || !courant_grid_is_valid(kernel, axis) || (kernel->param_count > 0 && !params) ||
      (kernel->needs_equal_cells && axis->positions))
    return COURANT_BAD_ARGUMENT;
  for (int k = 0; k < kernel->param_count; k++)
    if (!isfinite(params[k])) return COURANT_BAD_ARGUMENT;

  engine->kernel = kernel;
  for (int along = 0; along < COURANT_AXES; along++) {
    bool present = along < kernel->dimensions;
    engine->axes[along] = present ? axis[along] : (courant_axis){.cells = 1};
    engine->extent[along] = courant_points(&engine->axes[along]);
    engine->pitch[along] = pitch_along(kernel, axis, along);
    engine->row[along] = 0;
  }
  engine->points = courant_points(axis);
  engine->scalars = (courant_scalars){.params = params,
                                      .dx = courant_spacing(axis),
                                      .dy = courant_spacing(&engine->axes[1]),
                                      .dz = courant_spacing(&engine->axes[2])};
  size_t past_line = (uintptr_t)workspace / sizeof(double) % LINE_DOUBLES;
  engine->constants = workspace + (LINE_DOUBLES - past_line);
  engine->buffers = engine->constants + whole_lines(kernel->constants_size / sizeof(double));
  engine->strips = engine->buffers + (ptrdiff_t)kernel->buffer_count * kernel->stride;
  engine->padded = engine->strips + (ptrdiff_t)kernel->field_count * kernel->stride;
  double *unused = engine->padded + (ptrdiff_t)kernel->field_count * kernel->stride;
  for (int field = 0; field < kernel->field_count; field++) {
    bool whole = kernel->fields[field].role == COURANT_FIELD_GRID;
    engine->whole[field] = whole ? unused + courant_field_origin(kernel, axis) : NULL;
    if (whole) unused += courant_field_size(kernel, axis);
  }
  courant_place_bands(engine, unused);
  kernel->prepare_run(&engine->scalars, engine->constants);
  return COURANT_OK;
}

int courant_find_field(const courant_kernel *kernel, courant_field_role role, int slot) {
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == role && kernel->fields[field].slot == slot) return field;
  return -1;
}

void courant_bind(courant_engine *engine, courant_field_role role, int slot, double *values) {
  int field = courant_find_field(engine->kernel, role, slot);
  if (field >= 0) engine->whole[field] = values;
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

int courant_stage_reach(const courant_stage *stage) {
  int reach = 0;
  for (int k = 0; k < stage->access_count; k++)
    if (stage->accesses[k].highest > reach) reach = stage->accesses[k].highest;
  return reach;
}

bool courant_first_row(courant_engine *engine, ptrdiff_t margin) {
  for (int along = 1; along < engine->kernel->dimensions; along++) engine->row[along] = -margin;
  return true;
}

bool courant_next_row(courant_engine *engine, ptrdiff_t margin) {
  for (int along = 1; along < engine->kernel->dimensions; along++) {
    if (++engine->row[along] < engine->extent[along] + margin) return true;
    engine->row[along] = -margin;
  }
  return !courant_first_row(engine, 0);
}

double *courant_at(const courant_engine *engine, int field, ptrdiff_t point) {
  const courant_field *described = &engine->kernel->fields[field];
  if (described->role == COURANT_FIELD_VIEW) {
    point += described->rows[1] * engine->pitch[1] + described->rows[2] * engine->pitch[2];
    field = described->viewed;
  }
  if (engine->whole[field]) return engine->whole[field] + (courant_row_offset(engine) + point);
  if (described->role == COURANT_FIELD_TILE) point -= engine->tile;
  return engine->strips +
         ((ptrdiff_t)field * engine->kernel->stride + row_lead(engine->kernel) + point);
}

void courant_place_of(const courant_engine *engine, const ptrdiff_t *at, courant_place *place) {
  place->x = courant_position(&engine->axes[0], at[0]);
  place->y = courant_position(&engine->axes[1], at[1]);
  place->z = courant_position(&engine->axes[2], at[2]);
}

static double coordinate(const courant_axis *axis, const courant_field *field, ptrdiff_t point) {
  while (field->mirrored && ((point < 0 && axis->left.rule == COURANT_WALL) ||
                             (point >= courant_points(axis) && axis->right.rule == COURANT_WALL)))
    point = courant_mirror(axis, point);
  return courant_position(axis, point);
}

/* Where the strip that starts at point `first` lies in a field. */
static double *locate(const courant_engine *engine, courant_access access, ptrdiff_t first,
                      ptrdiff_t n) {
  const courant_field *field = &engine->kernel->fields[access.field];
  if (field->role < COURANT_FIELD_SCRATCH) return courant_at(engine, access.field, first);
  double *strip = courant_at(engine, access.field, 0);
  if (field->role == COURANT_FIELD_SCRATCH) return strip;
  int along = field->slot;
  double across =
      along > 0 ? coordinate(&engine->axes[along], field, engine->row[along] + field->rows[along])
                : 0;
  for (ptrdiff_t i = access.lowest; i < n + access.highest; i++)
    strip[i] = along > 0                               ? across
               : field->role == COURANT_FIELD_POSITION ? coordinate(engine->axes, field, first + i)
                                                       : courant_gap(engine->axes, first + i);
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
  ptrdiff_t margin = kind == COURANT_STAGE_SPEED;
  ptrdiff_t end = engine->points + (margin ? 1 - courant_stage_reach(stage) : 0);
  double largest = 0;
  COURANT_FOR_ROWS (engine, margin)
    largest = scalar_max(largest, courant_sweep(engine, stage, -margin, end));
  return largest;
}

courant_status courant_fail(courant_engine *engine, courant_status status,
                            const courant_stage *stage, ptrdiff_t point) {
  engine->failed_stage = stage;
  engine->failed_at[0] = point;
  engine->failed_at[1] = engine->row[1];
  engine->failed_at[2] = engine->row[2];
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
