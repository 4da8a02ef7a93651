/* The Jacobian of some lines, with the boundary rules folded in. */
#include "runtime/bands/lines.h"

#include "runtime/boundaries/layers.h"

courant_status courant_fail_in_row(const courant_lines *lines, courant_status status,
                                   const courant_stage *stage, ptrdiff_t row, ptrdiff_t line) {
  ptrdiff_t point = courant_most(row - lines->lead, 0) / lines->system->unknown_count;
  ptrdiff_t at[] = {lines->box.first[0], lines->box.first[1], lines->box.first[2]};
  at[lines->across] += line;
  at[lines->along] = lines->ring ? courant_unfold(point, lines->points) : point;
  return courant_fail(lines->engine, status, stage, at);
}

/* Whether an end's rule gives an unknown a value, and so one of the conditions that faces need. */
static bool closes(const courant_engine *engine, int field, bool left) {
  const courant_boundary_stage *stage =
      courant_stage_at(engine, field, 0, left ? -1 : engine->layout.grid.end[0]);
  return stage && stage->anchors;
}

int courant_end_conditions(const courant_engine *engine, const courant_system *system, bool left) {
  int count = 0;
  for (int k = 0; k < system->unknown_count; k++)
    count += closes(engine, system->unknowns[k], left);
  return count;
}

/* The index in the grid of a point at an end of the lines, which factor_sample may have cut
 * short. */
static ptrdiff_t grid_index(const courant_lines *lines, ptrdiff_t point) {
  return point > 0 ? point + lines->box.end[lines->along] - lines->points : point;
}

static const courant_boundary_stage *stage_at(const courant_lines *lines, int unknown,
                                              ptrdiff_t point) {
  return courant_stage_at(lines->engine, lines->system->unknowns[unknown], lines->along,
                          grid_index(lines, point));
}

static void add_to_row(const courant_lines *lines, double *row, int unknown, ptrdiff_t point,
                       ptrdiff_t line, double value);

/* A ghost's entry goes to the points that it is made from, times its derivative by each. */
static void add_through_ghost(const courant_lines *lines, double *row, int unknown, ptrdiff_t ghost,
                              ptrdiff_t line, double value) {
  const courant_engine *engine = lines->engine;
  const courant_boundary_stage *stage = stage_at(lines, unknown, ghost);
  const courant_field *field = &engine->kernel->fields[lines->system->unknowns[unknown]];
  const courant_array *array = &engine->arrays[lines->system->unknowns[unknown]];
  int first = unknown - field->unknown, count = engine->kernel->unknown_count;
  ptrdiff_t at[] = {lines->box.first[0], lines->box.first[1], lines->box.first[2]};
  at[lines->across] += line;
  at[lines->along] = grid_index(lines, ghost);
  courant_layer layer = courant_layer_at(engine, stage, lines->along, at[lines->along], 1);
  ptrdiff_t inside = ghost + layer.inside, edge = ghost + layer.edge;
  const courant_real *state[COURANT_MOST_UNKNOWNS];
  for (int k = 0; stage->couples && k < count; k++)
    state[k] = courant_at(&engine->arrays[lines->system->unknowns[first + k]], at);
  layer.state = state;
  layer.values = courant_at(array, at);
  layer.inside *= array->pitch[lines->along];
  layer.edge *= array->pitch[lines->along];
  layer.place.t = courant_constant(engine, field->time);
  layer.place.unknown = field->unknown;
  if (stage->weights_vary) courant_locate(engine, stage, lines->along, at, &layer);
  courant_ghost_weights weights = {0};
  engine->kernel->boundaries->weigh(engine->constants, &layer, &weights);
  for (int k = 0; k < count; k++) {
    if (weights.inside[k] != 0)
      add_to_row(lines, row, first + k, inside, line, value * weights.inside[k]);
    if (weights.edge[k] != 0)
      add_to_row(lines, row, first + k, edge, line, value * weights.edge[k]);
  }
}

/* Adds to a row the derivative of its relation by an unknown at any point of a line. */
static void add_to_row(const courant_lines *lines, double *row, int unknown, ptrdiff_t point,
                       ptrdiff_t line, double value) {
  if (lines->ring) point = (point % lines->points + lines->points) % lines->points;
  if (point < 0 || point >= lines->points)
    add_through_ghost(lines, row, unknown, point, line, value);
  else
    row[courant_column(lines, point, unknown)] += value;
}

/* A held node keeps its value. Any other end is closed by making its first ghost continue the line
 * through the two points inside. Sets the row of the matrix, or else that of the mismatch. */
static void set_end_row(const courant_lines *lines, ptrdiff_t row, int unknown, ptrdiff_t end,
                        int inward, bool in_matrix) {
  const courant_axis *axis = &lines->engine->axes[lines->along];
  bool held = stage_at(lines, unknown, end) != NULL;
  double x = courant_position(axis, end);
  double beyond =
      (x - courant_position(axis, end - inward)) / (courant_position(axis, end + inward) - x);
  if (!in_matrix) {
    const courant_real *v = courant_on_lines(lines, lines->system->unknowns[unknown]).values + end;
    *courant_side_at(lines->mismatch, row, 0) =
        (courant_real)(held ? 0 : v[-inward] - v[0] - beyond * (v[0] - v[inward]));
    return;
  }
  double *entries = courant_band_row(&lines->factors->band, row);
  courant_band_clear(&lines->factors->band, row, 1);
  double *diagonal = &entries[courant_column(lines, end, unknown)];
  if (held) {
    *diagonal = 1;
    return;
  }
  add_through_ghost(lines, entries, unknown, end - inward, 0, 1);
  *diagonal = *diagonal - 1 - beyond;
  entries[courant_column(lines, end + inward, unknown)] += beyond;
}

static void set_end_rows(const courant_lines *lines, bool in_matrix) {
  const courant_system *system = lines->system;
  for (int inward = 1; inward >= -1; inward -= 2) {
    ptrdiff_t end = inward > 0 ? 0 : lines->points - 1;
    ptrdiff_t closing_row = inward > 0 ? 0 : lines->lead + lines->count * system->unknown_count;
    for (int k = 0; k < system->unknown_count; k++) {
      if (lines->closed ? closes(lines->engine, system->unknowns[k], inward > 0)
                        : stage_at(lines, k, end) != NULL)
        set_end_row(lines, lines->closed ? closing_row++ : courant_column(lines, end, k), k, end,
                    inward, in_matrix);
    }
  }
}

void courant_close_mismatch(const courant_lines *lines) { set_end_rows(lines, false); }

static void add_entries(const courant_lines *lines, courant_entry entry, courant_sides values,
                        ptrdiff_t line) {
  for (ptrdiff_t i = 0; i < lines->count; i++) {
    ptrdiff_t point = i + entry.offset;
    double value = *courant_side_at(values, i, line);
    double *row = courant_band_row(&lines->factors->band,
                                   lines->lead + courant_column(lines, i, entry.relation));
    if (value == 0) continue;
    if (point >= 0 && point < lines->points)
      row[courant_column(lines, point, entry.unknown)] += value;
    else
      add_to_row(lines, row, entry.unknown, point, line, value);
  }
}

static double column_sum(const courant_band *band, ptrdiff_t column) {
  double sum = 0;
  ptrdiff_t end = courant_least(column + band->half + 1, band->size);
  for (ptrdiff_t row = courant_most(column - band->half, 0); row < end; row++)
    sum += courant_band_row(band, row)[column];
  return sum;
}

/* Moves each entry that has the sign of the diagonal onto the diagonal of its column. That leaves
 * out the part of a flux's derivative that would drive it uphill, and keeps the step conservative.
 */
static void make_monotone(const courant_band *band, double sign) {
  for (ptrdiff_t row = 0; row < band->size; row++) {
    double *entries = courant_band_row(band, row);
    ptrdiff_t end = courant_least(row + band->half + 1, band->size);
    for (ptrdiff_t column = courant_most(row - band->half, 0); column < end; column++) {
      if (column == row || sign * entries[column] <= 0) continue;
      courant_band_row(band, column)[column] += entries[column];
      entries[column] = 0;
    }
  }
  /* The flux through an end has no entry off the diagonal. Its part shows in the column's sum, in
   * which the fluxes between cells cancel. */
  double inside = column_sum(band, band->size / 2);
  for (int side = 0; side < 2; side++) {
    ptrdiff_t end = side * (band->size - 1);
    courant_band_row(band, end)[end] += sign * fmax(0, sign * (inside - column_sum(band, end)));
  }
}

/* A relation may be written either way round, so the right sign is that of most rows. */
static void inspect_diagonal(const courant_lines *lines) {
  const courant_band *band = &lines->factors->band;
  ptrdiff_t negative = 0;
  for (ptrdiff_t row = 0; row < band->size; row++) negative += courant_band_row(band, row)[row] < 0;
  lines->factors->has_mixed_signs |= negative > 0 && negative < band->size;
  if (lines->monotone) make_monotone(band, 2 * negative > band->size ? -1 : 1);
}

static courant_status factor_line(const courant_lines *lines, ptrdiff_t line) {
  const courant_stage *matrix = lines->stage - 1;
  courant_band *band = &lines->factors->band;
  courant_band_clear(band, 0, band->size);
  for (int k = 0; k < lines->system->entry_count; k++)
    add_entries(lines, lines->system->entries[k],
                courant_on_lines(lines, matrix->accesses[matrix->read_count + k].field), line);
  if (courant_iterates_diffusion(lines)) inspect_diagonal(lines);
  set_end_rows(lines, true);
  ptrdiff_t row = 0;
  courant_status status = courant_band_factor(band, &row);
  lines->factors->dt = status == COURANT_OK ? lines->engine->scalars.dt : 0;
  return status == COURANT_OK ? status : courant_fail_in_row(lines, status, matrix, row, line);
}

static void make_entries(const courant_lines *lines, ptrdiff_t count) {
  ptrdiff_t first = lines->box.first[lines->across];
  courant_box box = courant_slice(courant_slice(lines->box, lines->along, 0, lines->count),
                                  lines->across, first, first + count);
  courant_sweep(lines->engine, lines->stage - 1, &box);
}

/* A long line of equal rows has the factors of a short one, with more of the settled row. */
static bool factor_sample(const courant_lines *lines) {
  enum { SAMPLE_POINTS = 16384, LEAST_SETTLED = 16 };
  courant_band *band = &lines->factors->band;
  if (!lines->system->uniform || lines->points <= SAMPLE_POINTS || lines->ring || lines->closed ||
      lines->system->unknown_count > 1)
    return false;
  courant_lines sample = *lines;
  band->size = sample.count = sample.points = SAMPLE_POINTS;
  make_entries(&sample, 1);
  bool serves = factor_line(&sample, 0) == COURANT_OK && courant_is_tridiagonal(band) &&
                band->end_settled - band->first_settled >= LEAST_SETTLED;
  band->size = lines->points;
  band->left_out = serves ? lines->points - SAMPLE_POINTS : 0;
  band->end_settled += band->left_out;
  return serves;
}

courant_status courant_factor_shared(const courant_lines *lines) {
  if (lines->system->steady && lines->factors->dt == lines->engine->scalars.dt) return COURANT_OK;
  if (factor_sample(lines)) return COURANT_OK;
  make_entries(lines, 1);
  return factor_line(lines, 0);
}

/* Lines that share a matrix are solved side by side, so that none waits for its last row. */
courant_status courant_invert(const courant_lines *lines) {
  bool shared = courant_lines_share_matrix(lines);
  courant_sides sides = lines->mismatch;
  sides.count = shared ? lines->lines : 1;
  lines->factors->has_mixed_signs = false;
  if (!shared) make_entries(lines, lines->lines);
  for (ptrdiff_t line = 0; line < lines->lines; line += sides.count) {
    courant_status status = shared ? courant_factor_shared(lines) : factor_line(lines, line);
    if (status != COURANT_OK) return status;
    sides.values = courant_side_at(lines->mismatch, 0, line);
    courant_band_solve(&lines->factors->band, sides, lines->engine->kernel->recur);
  }
  return COURANT_OK;
}
