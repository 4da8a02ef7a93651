#include "compiler/tables/samples.h"

#include "runtime/grid/grid.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

double *series_copy(arena_t *arena, series_t series) {
  double *copy = ARENA_NEW(arena, double, series.count);
  for (ptrdiff_t k = 0; k < series.count; k++) copy[k] = series_at(series, k);
  return copy;
}

bool has_repeat(series_t series) {
  for (ptrdiff_t k = 1; k < series.count; k++)
    if (series_at(series, k) == series_at(series, k - 1)) return true;
  return false;
}

bool is_in_order(series_t series) {
  if (series.count < 2) return false;
  double direction = series_at(series, series.count - 1) - series_at(series, 0);
  for (ptrdiff_t k = 1; k < series.count; k++) {
    double step = series_at(series, k) - series_at(series, k - 1);
    if (!(direction > 0 ? step >= 0 : step <= 0)) return false;
    if (k > 1 && series_at(series, k) == series_at(series, k - 2)) return false;
  }
  return direction != 0;
}

/* Its first three and last three numbers, rising, which is all that table_covers looks at. */
enum { END_POINTS = 6 };
static ptrdiff_t ends_of(series_t series, double ends[END_POINTS]) {
  ptrdiff_t count = MIN(series.count, END_POINTS);
  bool falls = series_at(series, 0) > series_at(series, series.count - 1);
  for (ptrdiff_t k = 0; k < count; k++)
    ends[falls ? count - 1 - k : k] =
        series_at(series, 2 * k < count ? k : series.count - count + k);
  return count;
}

bool covers_axis(series_t series, const courant_axis *axis) {
  double ends[END_POINTS] = {0};
  courant_table table = {1, {ends_of(series, ends)}, .places = {ends}};
  return table_covers(&table, 0, axis->lower, axis->upper, courant_spacing(axis));
}

bool could_be_x(const table_request_t *request, series_t series) {
  return is_in_order(series) && (!request->axes || covers_axis(series, request->axes));
}

bool spans_axis(series_t series, const courant_axis *axis) {
  double length = fabs(series_at(series, series.count - 1) - series_at(series, 0));
  return covers_axis(series, axis) && length <= 1.5 * (axis->upper - axis->lower);
}

bool is_grid_axis(series_t series, const courant_axis *axis, double rounding) {
  double slack =
      fmin(rounding * fmax(fabs(axis->lower), fabs(axis->upper)), courant_spacing(axis) / 4);
  if (series.count != courant_points(axis)) return false;
  for (ptrdiff_t i = 0; i < series.count; i++)
    if (!(fabs(series_at(series, i) - courant_position(axis, i)) <= slack)) return false;
  return true;
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

series_t distinct_numbers(arena_t *arena, series_t series) {
  double *sorted = series_copy(arena, series);
  qsort(sorted, (size_t)series.count, sizeof *sorted, by_value);
  ptrdiff_t count = 0;
  for (ptrdiff_t k = 0; k < series.count; k++)
    if (count == 0 || sorted[k] != sorted[count - 1]) sorted[count++] = sorted[k];
  return (series_t){sorted, count, 1};
}

static ptrdiff_t index_among(series_t distinct, double place) {
  return (const double *)bsearch(&place, distinct.first, (size_t)distinct.count, sizeof place,
                                 by_value) -
         distinct.first;
}

/* The samples along one axis: the place of each line, and where its values start. */
typedef struct {
  ptrdiff_t count;
  double *places;
  ptrdiff_t *offsets;
} lines_t;

static lines_t new_lines(arena_t *arena, ptrdiff_t count) {
  return (lines_t){count, ARENA_NEW(arena, double, count), ARENA_NEW(arena, ptrdiff_t, count)};
}

static bool refuse_repeat(const table_file_t *file, int axis, double place) {
  refuse_table(file, "gives a point twice, at %s = %.9g", axis_name(axis), place);
  report_help(file->log, "a jump is exactly two rows at one place, among rows that are in order");
  return false;
}

/* Only the order of the lines shows which side of a jump is which. */
static bool sort_lines(const table_file_t *file, int axis, series_t places, ptrdiff_t stride,
                       lines_t *lines) {
  bool in_order = is_in_order(places);
  bool falls = series_at(places, 0) > series_at(places, places.count - 1);
  series_t distinct = in_order ? places : distinct_numbers(file->log->arena, places);
  bool *given = ARENA_NEW(file->log->arena, bool, places.count);
  *lines = new_lines(file->log->arena, places.count);
  for (ptrdiff_t k = 0; k < places.count; k++) {
    double place = series_at(places, k);
    ptrdiff_t i = !in_order ? index_among(distinct, place) : falls ? places.count - 1 - k : k;
    if (given[i]) return refuse_repeat(file, axis, place);
    given[i] = true;
    lines->places[i] = place;
    lines->offsets[i] = k * stride;
  }
  return true;
}

/* Where the rows go through a grid line by line, a coordinate first changes after its stride. */
static bool find_strides(int dimensions, const samples_t *samples, series_t *places) {
  for (int axis = 0; axis < dimensions; axis++) {
    const double *all = samples->places[axis];
    ptrdiff_t stride = 1;
    while (dimensions > 1 && stride < samples->count && all[stride] == all[0]) stride++;
    places[axis] = (series_t){all, .stride = stride};
  }
  double points = 1;
  for (int axis = 0; axis < dimensions; axis++) {
    ptrdiff_t stride = places[axis].stride, period = samples->count;
    for (int other = 0; other < dimensions; other++)
      if (places[other].stride > stride) period = MIN(period, places[other].stride);
    places[axis].count = period / stride;
    points *= (double)places[axis].count;
    for (ptrdiff_t k = 0; k < samples->count; k++)
      if (samples->places[axis][k] != series_at(places[axis], k / stride % places[axis].count))
        return false;
  }
  return points == (double)samples->count;
}

/* The rows may come in any order, but together they are a whole grid. */
static bool gather_rows(const table_file_t *file, samples_t *samples, lines_t *lines) {
  arena_t *arena = file->log->arena;
  int dimensions = file->request.dimensions;
  series_t places[AXIS_COUNT];
  if (find_strides(dimensions, samples, places)) {
    for (int axis = 0; axis < dimensions; axis++)
      if (!sort_lines(file, axis, places[axis], places[axis].stride, &lines[axis])) return false;
    return true;
  }
  double points = 1;
  for (int axis = 0; axis < dimensions; axis++) {
    places[axis] = distinct_numbers(arena, (series_t){samples->places[axis], samples->count, 1});
    sort_lines(file, axis, places[axis], (ptrdiff_t)fmin(points, G_MAXINT), &lines[axis]);
    points *= (double)places[axis].count;
  }
  if (points > (double)samples->count) {
    refuse_table(file, "is not a whole grid: its coordinates make %.0f points, and it has %td rows",
                 points, samples->count);
    report_help(file->log, "give a row for each point, or interpolate the rows onto a grid first");
    return false;
  }
  double *values = ARENA_NEW(arena, double, samples->count);
  bool *given = ARENA_NEW(arena, bool, samples->count);
  for (ptrdiff_t k = 0; k < samples->count; k++) {
    ptrdiff_t index = 0;
    for (int axis = 0; axis < dimensions; axis++)
      index += lines[axis].offsets[index_among(places[axis], samples->places[axis][k])];
    if (given[index]) return refuse_repeat(file, 0, samples->places[0][k]);
    given[index] = true;
    values[index] = samples->values[k];
  }
  samples->values = values;
  return true;
}

static void take_grid_points(lines_t *lines, const courant_axis *axis) {
  for (ptrdiff_t i = 0; i < lines->count; i++) lines->places[i] = courant_position(axis, i);
}

static bool lay_on_grid(const table_file_t *file, int axis, ptrdiff_t count, ptrdiff_t stride,
                        lines_t *lines) {
  const courant_axis *axes = file->request.axes;
  if (axes && count == courant_points(&axes[axis])) {
    *lines = new_lines(file->log->arena, count);
    for (ptrdiff_t i = 0; i < count; i++) lines->offsets[i] = i * stride;
    take_grid_points(lines, &axes[axis]);
    return true;
  }
  if (axes)
    refuse_table(file, "has no coordinates, and %td values along %s, where the grid has %td points",
                 count, axis_name(axis), courant_points(&axes[axis]));
  else
    refuse_table(file, "has no coordinates, and there is no problem to give it a grid");
  report_help(file->log, "%sa file with coordinates serves any grid",
              file->request.dimensions > 1 ? "x runs along each row, or the last axis; " : "");
  return false;
}

/* Places that are the grid's own but for rounding become exactly those. Otherwise interpolation
 * would smear a little of each value into its neighbour, and wet a dry cell. */
static void undo_rounding(const courant_axis *axis, double rounding, lines_t *lines) {
  if (is_grid_axis((series_t){lines->places, lines->count, 1}, axis, rounding))
    take_grid_points(lines, axis);
}

/* A place that comes twice in single precision is more likely two places than a jump. */
static bool has_enough_digits(const table_file_t *file, int axis, series_t places) {
  if (!has_repeat(places)) return true;
  refuse_table(file, "has points along %s that single precision cannot tell apart",
               axis_name(axis));
  report_help(file->log, "save its coordinates as float64");
  return false;
}

static bool find_lines(const table_file_t *file, const samples_t *samples, lines_t *lines) {
  ptrdiff_t stride = 1;
  for (int axis = 0; axis < file->request.dimensions; stride *= samples->shape[axis++]) {
    series_t places = {samples->places[axis], samples->shape[axis], 1};
    if (samples->rounding[axis] >= FLT_EPSILON && !has_enough_digits(file, axis, places))
      return false;
    if (!(places.first ? sort_lines(file, axis, places, stride, &lines[axis])
                       : lay_on_grid(file, axis, places.count, stride, &lines[axis])))
      return false;
  }
  return true;
}

/* Otherwise a table in other units, or one that was cut short, would pass unseen. */
static bool covers_domain(const table_file_t *file, const lines_t *lines) {
  const courant_axis *axes = file->request.axes;
  for (int axis = 0; axes && axis < file->request.dimensions; axis++) {
    series_t places = {lines[axis].places, lines[axis].count, 1};
    double first = series_at(places, 0), last = series_at(places, places.count - 1);
    bool covers = covers_axis(places, &axes[axis]);
    if (covers && first < last && (first >= axes[axis].upper || last <= axes[axis].lower)) {
      warn_of_table(file, "covers %.9g <= %s <= %.9g, which lies outside the domain %.9g .. %.9g",
                    first, axis_name(axis), last, axes[axis].lower, axes[axis].upper);
      report_help(file->log, "its nearest value is taken everywhere; units are not converted");
    }
    if (covers) continue;
    return refuse_table(file, "covers %.9g <= %s <= %.9g, but the domain is %.9g .. %.9g", first,
                        axis_name(axis), last, axes[axis].lower, axes[axis].upper);
  }
  return true;
}

static bool find_missing(const double *values, const lines_t *lines, ptrdiff_t at[AXIS_COUNT]) {
  for (at[2] = 0; at[2] < lines[2].count; at[2]++)
    for (at[1] = 0; at[1] < lines[1].count; at[1]++)
      for (at[0] = 0; at[0] < lines[0].count; at[0]++)
        if (isnan(values[lines[0].offsets[at[0]] + lines[1].offsets[at[1]] +
                         lines[2].offsets[at[2]]]))
          return true;
  return false;
}

static lines_t some_lines(lines_t lines, ptrdiff_t first, ptrdiff_t count) {
  return (lines_t){count, lines.places + first, lines.offsets + first};
}

/* Keeps the lines inside the domain, and the next one beyond each end if it has all its data. */
static void crop_to_domain(const table_request_t *request, const double *values, lines_t *lines) {
  for (int axis = 0; axis < request->dimensions; axis++) {
    lines_t *along = &lines[axis];
    while (along->count > 2 && along->places[1] <= request->axes[axis].lower)
      *along = some_lines(*along, 1, along->count - 1);
    while (along->count > 2 && along->places[along->count - 2] >= request->axes[axis].upper)
      along->count--;
  }
  for (int side = 0; side < 2 * request->dimensions; side++) {
    int axis = side / 2;
    lines_t whole = lines[axis];
    ptrdiff_t edge = side % 2 ? whole.count - 1 : 0, at[AXIS_COUNT];
    bool is_beyond = side % 2 ? whole.places[edge] > request->axes[axis].upper
                              : whole.places[edge] < request->axes[axis].lower;
    lines[axis] = some_lines(whole, edge, 1);
    bool is_dropped = is_beyond && whole.count > 2 && find_missing(values, lines, at);
    lines[axis] = is_dropped ? some_lines(whole, side % 2 == 0, whole.count - 1) : whole;
  }
}

/* A survey may lack data outside the domain. */
static bool has_needed_data(const table_file_t *file, const double *values, lines_t *lines) {
  ptrdiff_t at[AXIS_COUNT];
  if (!find_missing(values, lines, at)) return true;
  if (file->request.axes) crop_to_domain(&file->request, values, lines);
  if (!find_missing(values, lines, at)) return true;
  GString *place = arena_string(file->log->arena);
  for (int axis = 0; axis < file->request.dimensions; axis++)
    g_string_append_printf(place, "%s%s = %.9g", axis ? ", " : "", axis_name(axis),
                           lines[axis].places[at[axis]]);
  refuse_table(file, "has no data at %s: its value there is marked as missing, or is not finite",
               place->str);
  report_help(file->log, "fill the gaps, or %s",
              file->request.axes ? "choose a domain that avoids them" : "crop the file");
  return false;
}

/* Formats with no mark for missing data often keep the number that stood for it elsewhere. */
static void warn_of_placeholder(const table_file_t *file, const double *values, ptrdiff_t count) {
  for (ptrdiff_t k = 0; k < count; k++) {
    bool is_largest_float = fabs(fabs(values[k]) / FLT_MAX - 1) < 1e-5;
    if (values[k] != -9999 && values[k] != -99999 && values[k] != -32768 && !is_largest_float)
      continue;
    warn_of_table(file, "holds %g, which often marks missing data, but is taken as a value",
                  values[k]);
    return;
  }
}

const courant_table *table_of_samples(const table_file_t *file, samples_t samples) {
  arena_t *arena = file->log->arena;
  lines_t lines[AXIS_COUNT] = {new_lines(arena, 1), new_lines(arena, 1), new_lines(arena, 1)};
  if (!(samples.is_scattered ? gather_rows(file, &samples, lines)
                             : find_lines(file, &samples, lines)))
    return NULL;
  for (int axis = 0; file->request.axes && axis < file->request.dimensions; axis++)
    undo_rounding(&file->request.axes[axis], samples.rounding[axis], &lines[axis]);
  if (!covers_domain(file, lines) || !has_needed_data(file, samples.values, lines)) return NULL;

  courant_table *table = ARENA_NEW(arena, courant_table, 1);
  table->dimensions = file->request.dimensions;
  for (int axis = 0; axis < table->dimensions; axis++) {
    table->counts[axis] = lines[axis].count;
    table->places[axis] = lines[axis].places;
  }
  double *values = ARENA_NEW(arena, double, lines[0].count *lines[1].count *lines[2].count);
  ptrdiff_t count = 0;
  for (ptrdiff_t k = 0; k < lines[2].count; k++)
    for (ptrdiff_t j = 0; j < lines[1].count; j++)
      for (ptrdiff_t i = 0; i < lines[0].count; i++)
        values[count++] =
            samples.values[lines[0].offsets[i] + lines[1].offsets[j] + lines[2].offsets[k]];
  warn_of_placeholder(file, values, count);
  table->values = values;
  return table;
}
