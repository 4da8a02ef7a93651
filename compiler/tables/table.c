#include "compiler/tables/table.h"

#include "runtime/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool refuse_table(diagnostics_t *log, const table_request_t *request, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *fault = arena_adopt(log->arena, g_strdup_vprintf(format, arguments), g_free);
  va_end(arguments);
  report_error(log, request->wanted_at, "'%s' %s", request->file->path, fault);
  return false;
}

static bool lay_on_grid(diagnostics_t *log, const table_request_t *request,
                        const samples_t *samples, courant_table *table) {
  const char *fault = request->axes ? NULL : "there is no problem to give it a grid";
  for (int axis = 0; axis < request->dimensions && !fault; axis++) {
    ptrdiff_t points = table->counts[axis] = courant_points(&request->axes[axis]);
    if (samples->shape[axis] != points) {
      fault = arena_printf(log->arena, "%td values along %s, where the grid has %td points",
                           samples->shape[axis], axis_name(axis), points);
      break;
    }
    double *places = ARENA_NEW(log->arena, double, points);
    for (ptrdiff_t i = 0; i < points; i++) places[i] = courant_position(&request->axes[axis], i);
    table->places[axis] = places;
  }
  table->values = samples->values;
  if (!fault) return true;
  refuse_table(log, request, "has no coordinates, and %s", fault);
  report_help(log, "a CSV file with a column for each coordinate serves any grid");
  return false;
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void find_places(arena_t *arena, const samples_t *samples, int axis, courant_table *table) {
  double *places = ARENA_NEW(arena, double, samples->count);
  memcpy(places, samples->places[axis], (size_t)samples->count * sizeof *places);
  qsort(places, (size_t)samples->count, sizeof *places, by_value);
  ptrdiff_t count = 0;
  for (ptrdiff_t k = 0; k < samples->count; k++)
    if (count == 0 || places[k] != places[count - 1]) places[count++] = places[k];
  table->places[axis] = places;
  table->counts[axis] = count;
}

/* The rows may come in any order, but together they are a whole grid. */
static bool sort_into_grid(diagnostics_t *log, const table_request_t *request,
                           const samples_t *samples, courant_table *table) {
  double points = 1;
  for (int axis = 0; axis < request->dimensions; axis++) {
    find_places(log->arena, samples, axis, table);
    points *= (double)table->counts[axis];
  }
  if (points > (double)samples->count)
    return refuse_table(
        log, request, "is not a whole grid: its coordinates make %.0f points, and it has %td rows",
        points, samples->count);
  double *values = ARENA_NEW(log->arena, double, samples->count);
  bool *given = ARENA_NEW(log->arena, bool, samples->count);
  for (ptrdiff_t k = 0; k < samples->count; k++) {
    ptrdiff_t index = 0;
    for (int axis = request->dimensions - 1; axis >= 0; axis--) {
      const double *place = bsearch(&samples->places[axis][k], table->places[axis],
                                    (size_t)table->counts[axis], sizeof *place, by_value);
      index = index * table->counts[axis] + (place - table->places[axis]);
    }
    if (given[index])
      return refuse_table(log, request, "gives a point twice, at x = %.9g", samples->places[0][k]);
    given[index] = true;
    values[index] = samples->values[k];
  }
  table->values = values;
  return true;
}

/* Otherwise a table in other units, or one that was cut short, would pass unseen. */
static bool covers_domain(diagnostics_t *log, const table_request_t *request,
                          const courant_table *table) {
  for (int axis = 0; request->axes && axis < request->dimensions; axis++) {
    const double *first = table->places[axis], *last = first + table->counts[axis] - 1;
    const courant_axis *domain = &request->axes[axis];
    double before = first < last ? first[1] - first[0] : courant_spacing(domain),
           after = first < last ? last[0] - last[-1] : before;
    if (*first - domain->lower <= 1.001 * before && domain->upper - *last <= 1.001 * after)
      continue;
    return refuse_table(log, request, "covers %g <= %s <= %g, but the domain is %g .. %g", *first,
                        axis_name(axis), *last, domain->lower, domain->upper);
  }
  return true;
}

const courant_table *table_read(diagnostics_t *log, const table_request_t *request) {
  samples_t samples = {0};
  bool is_npy = request->file->size >= 6 && memcmp(request->file->bytes, "\x93NUMPY", 6) == 0;
  if (!(is_npy ? npy_read : csv_read)(log, request, &samples)) return NULL;
  courant_table *table = ARENA_NEW(log->arena, courant_table, 1);
  table->dimensions = request->dimensions;
  bool fits = samples.places[0] ? sort_into_grid(log, request, &samples, table) &&
                                      covers_domain(log, request, table)
                                : lay_on_grid(log, request, &samples, table);
  return fits ? table : NULL;
}
