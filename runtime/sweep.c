/* Cuts a box into the strips that a kernel computes, and points each field at them. */
#include "runtime/engine.h"

static double coordinate(const courant_axis *axis, const courant_field *field, ptrdiff_t point) {
  while (field->mirrored && ((point < 0 && axis->left.rule == COURANT_WALL) ||
                             (point >= courant_points(axis) && axis->right.rule == COURANT_WALL)))
    point = courant_mirror(axis, point);
  return courant_position(axis, point);
}

static void make_places(const courant_engine *engine, courant_access access, const ptrdiff_t *at,
                        ptrdiff_t n) {
  const courant_field *field = &engine->kernel->fields[access.field];
  const courant_axis *axis = &engine->axes[field->slot];
  courant_real *strip = engine->arrays[access.field].values;
  ptrdiff_t i = access.lowest, end = n + access.highest;
  if (field->role == COURANT_FIELD_SPACING) {
    for (; i < end; i++) strip[i] = (courant_real)courant_gap(axis, at[0] + i);
  } else if (field->slot > 0) {
    double across = coordinate(axis, field, at[field->slot] + field->rows[field->slot]);
    for (; i < end; i++) strip[i] = (courant_real)across;
  } else {
    for (; i < end && at[0] + i < 0; i++)
      strip[i] = (courant_real)coordinate(axis, field, at[0] + i);
    int inside =
        axis->positions ? 0 : (int)courant_most(0, courant_least(end, axis->cells - at[0]) - i);
    const courant_axis even = *axis;
    for (int k = 0; k < inside; k++)
      strip[i + k] = (courant_real)courant_even_position(&even, (double)(at[0] + i) + k);
    for (i += inside; i < end; i++) strip[i] = (courant_real)coordinate(axis, field, at[0] + i);
  }
}

/* Fewer cells than a vector holds are copied out and padded, so that no array is overrun. */
static double run_padded(courant_engine *engine, const courant_stage *stage, courant_strip strip) {
  const courant_kernel *kernel = engine->kernel;
  courant_real *padded[COURANT_MOST_FIELDS], *const *fields = strip.fields;
  ptrdiff_t n = strip.n;
  for (int k = 0; k < stage->access_count; k++) {
    courant_access access = stage->accesses[k];
    courant_real *copy = engine->padded + (ptrdiff_t)access.field * kernel->stride + kernel->ghosts;
    for (ptrdiff_t i = access.lowest; k < stage->read_count && i < kernel->lanes + access.highest;
         i++)
      copy[i] = fields[access.field][courant_least(i, n - 1 + access.highest)];
    padded[access.field] = copy;
  }
  strip.fields = padded;
  strip.n = kernel->lanes;
  stage->run(engine->constants, &strip);

  /* The padding may have raised a false alarm. */
  double largest = 0;
  for (int k = stage->read_count; k < stage->access_count; k++) {
    int field = stage->accesses[k].field;
    for (ptrdiff_t i = 0; i < n; i++) {
      double value = fields[field][i] = padded[field][i];
      largest = scalar_max(largest, k + 1 == stage->access_count ? fabs(value) : value - value);
    }
  }
  return largest;
}

/* Computes as many of the rows as it can at once, and returns that number. */
static ptrdiff_t run_rows(courant_engine *engine, const courant_stage *stage, const ptrdiff_t *at,
                          ptrdiff_t n, int down, ptrdiff_t rows, double *largest) {
  const courant_kernel *kernel = engine->kernel;
  courant_real *fields[COURANT_MOST_FIELDS];
  ptrdiff_t pitches[COURANT_MOST_FIELDS];
  for (int k = 0; k < stage->access_count; k++) {
    int field = stage->accesses[k].field;
    const courant_field *described = &kernel->fields[field];
    if (described->role >= COURANT_FIELD_SCRATCH) {
      if (described->role != COURANT_FIELD_SCRATCH) make_places(engine, stage->accesses[k], at, n);
      if (described->role == COURANT_FIELD_POSITION && described->slot == down) rows = 1;
      fields[field] = engine->arrays[field].values;
      pitches[field] = 0;
      continue;
    }
    const courant_array *array =
        &engine->arrays[described->role == COURANT_FIELD_VIEW ? described->viewed : field];
    fields[field] = courant_at(
        array, (ptrdiff_t[]){at[0], at[1] + described->rows[1], at[2] + described->rows[2]});
    pitches[field] = array->pitch[down];
  }
  courant_strip strip = {
      fields, pitches, engine->buffers, n, n < kernel->lanes ? 1 : rows, engine->has_steps_ahead};
  *largest = scalar_max(*largest, n < kernel->lanes ? run_padded(engine, stage, strip)
                                                    : stage->run(engine->constants, &strip));
  return strip.rows;
}

double courant_sweep(courant_engine *engine, const courant_stage *stage, const courant_box *box) {
  const courant_kernel *kernel = engine->kernel;
  int down = courant_width(box, 1) == 1 ? 2 : 1, beyond = 3 - down;
  double largest = 0;
  ptrdiff_t at[COURANT_AXES], n = 0;
  for (at[beyond] = box->first[beyond]; at[beyond] < box->end[beyond]; at[beyond]++) {
    for (at[0] = box->first[0]; at[0] < box->end[0]; at[0] += n) {
      n = box->end[0] - at[0];
      /* The last strip is left at least a vector. */
      if (n > kernel->strip)
        n = n < kernel->strip + kernel->lanes ? kernel->strip - kernel->lanes : kernel->strip;
      for (at[down] = box->first[down]; at[down] < box->end[down];)
        at[down] += run_rows(engine, stage, at, n, down, box->end[down] - at[down], &largest);
    }
  }
  return largest;
}
