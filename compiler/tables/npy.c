/* A NumPy array in; out, what its axes stand for. The last axes are those of the run's grid, with
 * x last, and one more in front counts arrays. Or else the first rows or columns are coordinates.
 */
#include "compiler/tables/npy_array.h"
#include "compiler/tables/sheet.h"
#include "runtime/grid/grid.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool is_npy(const input_t *input) {
  return input->size >= 6 && memcmp(input->bytes, "\x93NUMPY", 6) == 0;
}

static bool ends_with_grid(const table_request_t *request, const npy_array_t *array) {
  int lead = array->rank - request->dimensions;
  bool fits = request->axes && (lead == 0 || lead == 1);
  for (int axis = 0; fits && axis < request->dimensions; axis++)
    fits = array->shape[array->rank - 1 - axis] == courant_points(&request->axes[axis]);
  return fits;
}

static int count_arrays(const table_request_t *request, const npy_array_t *array) {
  return array->rank > request->dimensions ? (int)array->shape[0] : 1;
}

const double *npy_arrays_on_grid(arena_t *arena, const table_request_t *request, int *count) {
  npy_array_t array;
  if (!is_npy(request->file) || npy_decode(arena, request->file, &array) ||
      array.fields.count > 0 || !ends_with_grid(request, &array))
    return NULL;
  *count = count_arrays(request, &array);
  return array.values;
}

static bool read_array(const table_file_t *file, int position, samples_t *samples) {
  const npy_array_t *array = file->contents;
  samples->count = array->count / count_arrays(&file->request, array);
  samples->values = array->values + position * samples->count;
  for (int axis = 0; axis < file->request.dimensions; axis++)
    samples->shape[axis] = array->shape[array->rank - 1 - axis];
  return true;
}

static bool open_arrays(table_file_t *file, const npy_array_t *array, int count) {
  file->contents = array;
  file->read = read_array;
  for (int k = 0; k < MIN(count, G_MAXUINT16); k++)
    LIST_PUSH(file->log->arena, file->columns, (table_column_t){.number = k + 1, .position = k});
  return true;
}

static bool check_finite(const table_file_t *file, const sheet_t *sheet, const int *columns,
                         int count) {
  for (int k = 0; k < count; k++)
    for (ptrdiff_t row = 0; row < sheet->rows; row++)
      if (isnan(series_at(sheet_column(sheet, columns[k]), row)))
        return refuse_table(file, "holds a value that is not finite, at point %td", row);
  return true;
}

/* A column for each index of the first axis. */
static sheet_t sheet_of(const npy_array_t *array) {
  ptrdiff_t rows = array->count / array->shape[0];
  return (sheet_t){(int)array->shape[0],        rows, array->values, 1, rows, array->fields,
                   .numbers_every_column = true};
}

static bool open_sheet(table_file_t *file, sheet_t sheet) {
  sheet.check = check_finite;
  return sheet_open(file, sheet);
}

/* A number chooses among arrays that may all be values, so then x must be plain to see. */
static bool starts_with_coordinates(const table_file_t *file, const sheet_t *sheet) {
  const table_request_t *request = &file->request;
  if (sheet->width > sheet->rows) return false;
  if (chooses_coordinates(request)) return true;
  if (request->unknowns > 0 && sheet->width != request->dimensions + request->unknowns)
    return false;
  if (request->dimensions > 1) return starts_with_grid(file, sheet);
  series_t first = sheet_column(sheet, 0);
  return sheet->width > 1 && is_in_order(first) &&
         (!is_chosen(request->column) || !request->axes || spans_axis(first, request->axes));
}

/* Such arrays are read as they are, since a profile may well be a straight line. */
static void warn_if_first_is_x(const table_file_t *file, const sheet_t *sheet) {
  const table_request_t *request = &file->request;
  series_t first = sheet_column(sheet, 0);
  if (request->dimensions > 1 || sheet->width < 2 || !is_in_order(first) ||
      !spans_axis(first, request->axes))
    return;
  bool is_grid = is_grid_axis(first, request->axes, FLT_EPSILON);
  if (request->unknowns > 0 ? !is_grid : is_grid && request->column.number != 1) return;
  warn_of_table(file,
                "starts with an array that looks like x, but is taken for values on the grid");
  if (request->unknowns > 0)
    report_help(file->log, "a state with coordinates has x, and then an array for each unknown");
  else
    report_help(file->log, "if it is x, write table(FILE, 2, x = 1)");
}

static bool refuse_shape(const table_file_t *file, const npy_array_t *array) {
  const table_request_t *request = &file->request;
  GString *shape = arena_string(file->log->arena);
  for (int k = 0; k < array->rank; k++)
    g_string_append_printf(shape, "%s%td", k ? ", " : "", array->shape[k]);
  refuse_table(file, "has the shape (%s), which is neither %s on the grid nor coordinates and %s",
               shape->str, request->unknowns > 1 ? "a state" : "values",
               request->unknowns > 1 ? "a state" : "values");
  report_help(file->log,
              "save %s, with x along the last axis; or put the coordinates, in order, first",
              request->unknowns > 1 ? "an array for each unknown" : "one array");
  return false;
}

bool npy_open(table_file_t *file) {
  const table_request_t *request = &file->request;
  npy_array_t *array = ARENA_NEW(file->log->arena, npy_array_t, 1);
  const char *fault = npy_decode(file->log->arena, request->file, array);
  if (fault) return refuse_table(file, "%s", fault);
  if (array->rank == 0) return refuse_shape(file, array);
  sheet_t in_rows = sheet_of(array), in_columns = sheet_transposed(in_rows);
  if (array->fields.count > 0) return open_sheet(file, in_rows);
  file->noun = "array";
  if (request->has_quantities) return open_arrays(file, array, request->unknowns);

  int count = count_arrays(request, array), lead = array->rank - request->dimensions;
  bool is_as_wanted = is_chosen(request->column) || count == MAX(1, request->unknowns);
  if (ends_with_grid(request, array) && is_as_wanted && !chooses_coordinates(request)) {
    if (lead == 1) warn_if_first_is_x(file, &in_rows);
    return open_arrays(file, array, count);
  }
  bool by_rows = (lead == 1 || array->rank == 2) && starts_with_coordinates(file, &in_rows);
  bool by_columns = array->rank == 2 && starts_with_coordinates(file, &in_columns);
  if (by_rows && by_columns) {
    refuse_table(file, "is square, so its coordinates could be in a row or in a column");
    report_help(file->log, "save it as CSV, with a header");
    return false;
  }
  if (by_rows || by_columns) return open_sheet(file, by_rows ? in_rows : in_columns);
  if (chooses_coordinates(request)) return refuse_shape(file, array);
  if (request->dimensions == 1 && lead == 1 && in_columns.width == MAX(1, request->unknowns) &&
      in_columns.width < in_columns.rows)
    return open_sheet(file, in_columns);
  return (lead == 0 || lead == 1) &&
                 (is_as_wanted || (request->unknowns == 0 && ends_with_grid(request, array)))
             ? open_arrays(file, array, count)
             : refuse_shape(file, array);
}
