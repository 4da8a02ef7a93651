/* Cuts a box into the strips that a kernel computes, and points each field at them. */
#include "runtime/boundaries/boundary.h"
#include "runtime/grid/engine.h"

/* A position or the spacing, in n cells of a row. */
static void list_places(const courant_engine *engine, const courant_field *field,
                        const ptrdiff_t *at, ptrdiff_t n, double *places) {
  const courant_axis *axis = &engine->axes[field->slot];
  ptrdiff_t i = 0;
  if (field->role == COURANT_FIELD_SPACING) {
    for (; i < n; i++) places[i] = courant_gap(axis, at[0] + i);
  } else if (field->slot > 0) {
    double across = courant_place_value(axis, field->place, at[field->slot]);
    for (; i < n; i++) places[i] = across;
  } else {
    for (; i < n && at[0] + i < 1; i++)
      places[i] = courant_place_value(axis, field->place, at[0] + i);
    int inside = (int)courant_most(0, courant_least(n, axis->cells - at[0]) - i);
    if (!courant_is_coordinate(field->place)) {
      double value = courant_place_value(axis, field->place, 1);
      for (; inside > 0; inside--) places[i++] = value;
    } else if (!axis->positions) {
      const courant_axis even = *axis;
      for (int k = 0; k < inside; k++)
        places[i + k] = courant_even_position(&even, (double)(at[0] + i) + k);
      i += inside;
    }
    for (; i < n; i++) places[i] = courant_place_value(axis, field->place, at[0] + i);
  }
}

#ifdef COURANT_FLOAT

static void fetch_places(const courant_profile_strip *strip, int field, const int *shift,
                         double *places) {
  const courant_engine *engine = strip->engine;
  const ptrdiff_t at[] = {strip->at[0] + shift[0], strip->at[1] + shift[1],
                          strip->at[2] + shift[2]};
  list_places(engine, &engine->kernel->fields[field], at, strip->n, places);
}

static void round_places(const courant_engine *engine, const courant_field *field,
                         const ptrdiff_t *at, ptrdiff_t n, courant_real *values) {
  for (ptrdiff_t done = 0; done < n; done += COURANT_PROFILE_CELLS) {
    courant_profile_strip strip = {values + done,
                                   courant_least(n - done, COURANT_PROFILE_CELLS),
                                   fetch_places,
                                   engine,
                                   {at[0] + done, at[1], at[2]}};
    if (field->profile) {
      field->profile(engine->constants, &strip);
      continue;
    }
    double places[COURANT_PROFILE_CELLS];
    list_places(engine, field, strip.at, strip.n, places);
    for (ptrdiff_t i = 0; i < strip.n; i++) strip.values[i] = (courant_real)places[i];
  }
}

#endif

static void make_places(const courant_engine *engine, courant_access access, const ptrdiff_t *at,
                        ptrdiff_t n) {
  const courant_field *field = &engine->kernel->fields[access.field];
  const ptrdiff_t first[] = {at[0] + access.lowest, at[1] + field->rows[1], at[2] + field->rows[2]};
  courant_real *strip = engine->arrays[access.field].values + access.lowest;
#ifdef COURANT_FLOAT
  round_places(engine, field, first, n + access.highest - access.lowest, strip);
#else
  list_places(engine, field, first, n + access.highest - access.lowest, strip);
#endif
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
      if (described->role == COURANT_FIELD_POSITION &&
          (described->slot == down || described->profile))
        rows = 1;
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
