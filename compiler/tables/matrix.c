/* Text that is not a column for each coordinate in; out, a grid of values, or its transpose. This
 * is what numpy.savetxt, MATLAB, gnuplot and a pivot table make of an array. */
#include "compiler/support/words.h"
#include "compiler/tables/headings.h"
#include "compiler/tables/sheet.h"
#include "runtime/grid/grid.h"

#include <math.h>

static bool is_all_numbers(const table_file_t *file, const sheet_t *sheet) {
  int *columns = ARENA_NEW(file->log->arena, int, sheet->width);
  for (int k = 0; k < sheet->width; k++) columns[k] = k;
  return sheet->check(file, sheet, columns, sheet->width);
}

static series_t sheet_row(const sheet_t *sheet, ptrdiff_t row) {
  return (series_t){sheet->cells + row * sheet->row_stride, sheet->width, sheet->column_stride};
}

static series_t without_first(series_t series) {
  return (series_t){series.first + series.stride, series.count - 1, series.stride};
}

/* With two or three rows, a first column is easily in order by chance; a long first row is not. */
static bool lies_in_rows(const table_request_t *request, const sheet_t *sheet) {
  bool is_numbered = is_chosen(request->column) || chooses_coordinates(request);
  if (sheet->width <= MAX(2, sheet->rows) ||
      (!is_numbered && sheet->width == 1 + MAX(1, request->unknowns)))
    return false;
  if (!is_numbered && sheet->rows == MAX(1, request->unknowns)) return true;
  series_t row = sheet_row(sheet, 0);
  return (is_numbered ? could_be_x(request, row) : is_in_order(row)) &&
         (sheet->width >= (is_numbered ? 8 : 5) || !could_be_x(request, sheet_column(sheet, 0)));
}

/* The sheet without its first rows and columns. */
static sheet_t inner_part(sheet_t sheet, int rows, int columns) {
  sheet.cells += rows * sheet.row_stride + columns * sheet.column_stride;
  sheet.rows -= rows;
  sheet.width -= columns;
  return sheet;
}

/* `x` and `y` are empty for a plain matrix. */
static bool open_matrix(table_file_t *file, sheet_t matrix, series_t x, series_t y) {
  arena_t *arena = file->log->arena;
  samples_t samples = {.shape = {matrix.width, matrix.rows}};
  double *values = ARENA_NEW(arena, double, matrix.width *matrix.rows);
  for (ptrdiff_t row = 0; row < matrix.rows; row++)
    for (int k = 0; k < matrix.width; k++)
      values[samples.count++] = series_at(sheet_row(&matrix, row), k);
  samples.values = values;
  if (x.first) {
    samples.places[0] = series_copy(arena, x);
    samples.places[1] = series_copy(arena, y);
  }
  return open_single_grid(file, &samples, "a matrix");
}

/* The headings after the first, if they are numbers; else NaN. */
static series_t numbers_in_header(arena_t *arena, const sheet_t *sheet) {
  double *numbers = ARENA_NEW(arena, double, sheet->names.count);
  for (int k = 1; k < sheet->names.count; k++) {
    char *end = NULL,
         *text = g_strdelimit(arena_printf(arena, "%s", sheet->names.items[k]), ",", '.');
    numbers[k] = g_ascii_strtod(text, &end);
    if (*end || end == text || !isfinite(numbers[k])) numbers[k] = NAN;
  }
  return (series_t){numbers + 1, sheet->names.count - 1, 1};
}

static bool refuse_matrix(const table_file_t *file, const sheet_t *sheet) {
  const courant_axis *axes = file->request.axes;
  refuse_table(file, "is a matrix of %td row%s and %d columns with no coordinates, but %s",
               sheet->rows, plural(sheet->rows), sheet->width,
               axes ? arena_printf(file->log->arena,
                                   "the grid has %td points along y and %td along x",
                                   courant_points(&axes[1]), courant_points(&axes[0]))
                    : "there is no problem to give it a grid");
  report_help(file->log, "a matrix has a row for each y, from the lowest; a list of points starts "
                         "with x and y, and has a row for each point of a whole grid");
  return false;
}

static bool open_plane(table_file_t *file, sheet_t sheet) {
  const table_request_t *request = &file->request;
  series_t none = {0}, first_column = sheet_column(&sheet, 0);
  int has_index = sheet.names.count > 0 && !*sheet.names.items[0];
  if (sheet.width > 3 && sheet.names.count > 0 &&
      has_pattern(sheet.names.items[0], "^(|x|y|y ?[/\\\\] ?x)$")) {
    /* The corner of a pivot table names what its first column holds. */
    series_t across = numbers_in_header(file->log->arena, &sheet);
    sheet_t inner = inner_part(sheet, 0, 1);
    if (is_in_order(across) && !(has_index && counts_rows(across) && counts_rows(first_column)))
      return is_all_numbers(file, &sheet) &&
             (find_heading(sheet.names, "x") == 0
                  ? open_matrix(file, sheet_transposed(inner), first_column, across)
                  : open_matrix(file, inner, across, first_column));
  }
  if (has_true_names(&sheet)) return sheet_open(file, sheet);
  sheet_t rest = inner_part(sheet, 0, has_index);
  bool fits = request->axes && rest.width == courant_points(&request->axes[0]) &&
              sheet.rows == courant_points(&request->axes[1]);
  bool is_transposed = request->axes && rest.width == courant_points(&request->axes[1]) &&
                       sheet.rows == courant_points(&request->axes[0]);
  bool is_wide = rest.width > 2 + MAX(1, request->unknowns);
  if (chooses_coordinates(request) || starts_with_grid(file, &rest) ||
      !(fits || ((is_wide || is_transposed) && !is_chosen(request->column))))
    return sheet_open(file, sheet);
  if (!is_all_numbers(file, &sheet)) return false;
  if (fits) return open_matrix(file, rest, none, none);
  /* gnuplot's "nonuniform matrix" has the number of its columns in the corner. */
  series_t x = without_first(sheet_row(&sheet, 0)), y = without_first(first_column);
  if (sheet.cells[0] == (double)x.count && is_in_order(x) && is_in_order(y))
    return open_matrix(file, inner_part(sheet, 1, 1), x, y);
  return refuse_matrix(file, &rest);
}

bool sheet_open_in_any_layout(table_file_t *file, sheet_t sheet) {
  if (file->request.dimensions == 2) return open_plane(file, sheet);
  if (find_heading(sheet.names, "x") == 0 && isnan(sheet.cells[0]) &&
      is_in_order(numbers_in_header(file->log->arena, &sheet))) {
    refuse_table(file, "has its names at the start of each row");
    report_help(file->log, "transpose it, so that they head the columns");
    return false;
  }
  if (file->request.dimensions > 1 || sheet.names.count > 0 ||
      !lies_in_rows(&file->request, &sheet))
    return sheet_open(file, sheet);
  file->noun = "row";
  return is_all_numbers(file, &sheet) && sheet_open(file, sheet_transposed(sheet));
}
