#include "compiler/tables/sheet.h"

#include "compiler/support/words.h"
#include "compiler/tables/headings.h"

#include <math.h>
#include <string.h>

series_t sheet_column(const sheet_t *sheet, int column) {
  return (series_t){sheet->cells + column * sheet->column_stride, sheet->rows, sheet->row_stride};
}

sheet_t sheet_transposed(sheet_t sheet) {
  return (sheet_t){(int)sheet.rows,  sheet.width,
                   sheet.cells,      sheet.column_stride,
                   sheet.row_stride, .numbers_every_column = sheet.numbers_every_column};
}

bool counts_rows(series_t series) {
  double first = series_at(series, 0);
  for (ptrdiff_t k = 0; k < series.count; k++)
    if (series_at(series, k) != first + (double)k) return false;
  return first == 0 || first == 1;
}

static ptrdiff_t count_finite(series_t series) {
  ptrdiff_t count = 0;
  for (ptrdiff_t k = 0; k < series.count; k++) count += !isnan(series_at(series, k));
  return count;
}

bool starts_with_grid(const table_file_t *file, const sheet_t *sheet) {
  double points = 1;
  if (sheet->width <= file->request.dimensions) return false;
  for (int axis = 0; axis < file->request.dimensions; axis++) {
    series_t column = sheet_column(sheet, axis);
    if (count_finite(column) < column.count) return false;
    ptrdiff_t places = distinct_numbers(file->log->arena, column).count;
    if (places < 2) return false;
    points *= (double)places;
  }
  return points == (double)sheet->rows;
}

static bool is_unnamed(const sheet_t *sheet, int column) {
  return sheet->names.count > 0 && !*sheet->names.items[column];
}

bool has_true_names(const sheet_t *sheet) {
  FOR_EACH (name, sheet->names)
    if (!has_pattern(*name, "^((V|Var|Column) ?)?[0-9]*$")) return true;
  return false;
}

static bool is_coordinate(const table_file_t *file, const sheet_t *sheet, int column) {
  for (int axis = 0; axis < file->request.dimensions; axis++)
    if (sheet->coordinates[axis] == column) return true;
  return false;
}

/* pandas heads its index with nothing. One with fractions does not number the rows. */
static bool has_index_of_places(const sheet_t *sheet) {
  series_t index = sheet_column(sheet, 0);
  for (ptrdiff_t k = 0; is_unnamed(sheet, 0) && k < index.count; k++)
    if (fabs(series_at(index, k) - round(series_at(index, k))) > 0) return true;
  return false;
}

static bool is_named_member(const table_file_t *file, const char *heading) {
  FOR_EACH (member, file->request.members)
    if (match_heading(heading, *member) != MATCH_NONE) return true;
  return false;
}

/* Then no column can be a coordinate, and the rows stand for the points of the run's grid. */
static bool holds_only_values(const table_file_t *file, const sheet_t *sheet) {
  const table_request_t *request = &file->request;
  int count = 0, members = 0, numeric = 0;
  if (request->dimensions > 1 || chooses_coordinates(request) || has_index_of_places(sheet))
    return false;
  for (int k = 0; k < sheet->width; k++) {
    count += !is_unnamed(sheet, k);
    numeric += count_finite(sheet_column(sheet, k)) > 0;
    members += sheet->names.count > 0 && is_named_member(file, sheet->names.items[k]);
  }
  if (find_heading(sheet->names, "x") >= 0) return count == 1 && is_chosen(request->column);
  return count == 1 || members == count || (numeric == 1 && request->column.name) ||
         (!has_true_names(sheet) && count == request->unknowns &&
          !is_in_order(sheet_column(sheet, is_unnamed(sheet, 0))));
}

static bool refuse_without_coordinate(const table_file_t *file, const sheet_t *sheet, int axis) {
  column_choice_t choice = file->request.coordinates[axis];
  name_list_t names = {0};
  FOR_EACH (name, sheet->names)
    if (**name) LIST_PUSH(file->log->arena, names, *name);
  if (choice.number > 0 || names.count == 0) {
    refuse_table(file, "has %d %s%s%s, and none for %s", sheet->width, file->noun,
                 plural(sheet->width), names.count ? "" : " without names", axis_name(axis));
    report_help(file->log, "it needs one for each coordinate, and one of values");
    return false;
  }
  refuse_table(file, "has no column named %s: it has %s",
               choice.name ? choice.name : axis_name(axis),
               join_words(file->log->arena, names, "and"));
  help_with_coordinates(file, names);
  return false;
}

static bool find_coordinates(const table_file_t *file, sheet_t *sheet) {
  const table_request_t *request = &file->request;
  bool by_name = has_true_names(sheet);
  for (int axis = 0; axis < AXIS_COUNT; axis++) sheet->coordinates[axis] = -1;
  if (holds_only_values(file, sheet)) return true;
  for (int axis = 0; axis < request->dimensions; axis++) {
    column_choice_t choice = request->coordinates[axis];
    if (!is_chosen(choice) && !by_name) continue;
    int column = choice.number > 0
                     ? choice.number - 1
                     : find_heading(sheet->names, choice.name ? choice.name : axis_name(axis));
    if (column < 0 && !is_chosen(choice) && request->dimensions == 1 && has_index_of_places(sheet))
      column = 0;
    if (column < 0 || column >= sheet->width) return refuse_without_coordinate(file, sheet, axis);
    if (is_coordinate(file, sheet, column))
      return refuse_table(file, "would give %s %d for two coordinates", file->noun, column + 1);
    sheet->coordinates[axis] = column;
  }
  int next = is_unnamed(sheet, 0) && !has_index_of_places(sheet);
  for (int axis = 0; axis < request->dimensions; axis++) {
    if (sheet->coordinates[axis] >= 0) continue;
    while (is_coordinate(file, sheet, next)) next++;
    if (next >= sheet->width) return refuse_without_coordinate(file, sheet, axis);
    sheet->coordinates[axis] = next;
  }
  return true;
}

static bool is_row_number(const sheet_t *sheet, int column) {
  return sheet->names.count > 0 && counts_rows(sheet_column(sheet, column)) &&
         has_pattern(sheet->names.items[column],
                     "^(Unnamed: [0-9]+|index|level_0|row|id|no\\.?|nr\\.?|(?-i)X|\\.\\.\\.1)$");
}

static void list_columns(table_file_t *file, const sheet_t *sheet) {
  bool numbers_all = sheet->numbers_every_column, named = has_true_names(sheet);
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    numbers_all |= file->request.coordinates[axis].number > 0;
  named |= sheet->names.count > 0 && file->request.column.name;
  for (int k = 0; k < sheet->width; k++) {
    if (is_coordinate(file, sheet, k) || is_unnamed(sheet, k)) continue;
    table_column_t column = {
        named ? sheet->names.items[k] : NULL, 1 + (numbers_all ? k : file->columns.count), k,
        named && (count_finite(sheet_column(sheet, k)) == 0 || is_row_number(sheet, k))};
    LIST_PUSH(file->log->arena, file->columns, column);
  }
}

/* A spreadsheet may hold two tables side by side, each with its own x. */
static bool has_one_x(const table_file_t *file, const sheet_t *sheet, int position) {
  int x = sheet->coordinates[0];
  for (int k = x + 1; k < position && sheet->names.count > 0 && !is_unnamed(sheet, x); k++) {
    if (strcmp(sheet->names.items[k], sheet->names.items[x]) != 0) continue;
    for (ptrdiff_t row = 0; row < sheet->rows; row++) {
      if (series_at(sheet_column(sheet, k), row) == series_at(sheet_column(sheet, x), row))
        continue;
      refuse_table(file, "has two different columns named %s", sheet->names.items[x]);
      report_help(file->log, "choose one by its number, as in table(FILE, COLUMN, x = %d)", k + 1);
      return false;
    }
  }
  return true;
}

/* The rows of a plane, two to each x, would otherwise pass for a jump at every point. */
static bool is_along_one_line(const table_file_t *file, const sheet_t *sheet) {
  series_t x = sheet_column(sheet, sheet->coordinates[0]);
  if (file->request.dimensions > 1 || file->columns.count <= MAX(1, file->request.unknowns))
    return true;
  for (ptrdiff_t k = 0; k < x.count; k += 2)
    if (k + 1 == x.count || series_at(x, k) != series_at(x, k + 1)) return true;
  return refuse_table(file, "gives every x twice, as if it had another coordinate");
}

static bool read_column(const table_file_t *file, int position, samples_t *samples) {
  const sheet_t *sheet = file->contents;
  int axes = sheet->coordinates[0] >= 0 ? file->request.dimensions : 0, used[AXIS_COUNT + 1];
  memcpy(used, sheet->coordinates, sizeof sheet->coordinates);
  used[axes] = position;
  if (sheet->check && !sheet->check(file, sheet, used, axes + 1)) return false;
  *samples = (samples_t){axes > 0,
                         sheet->rows,
                         {sheet->rows},
                         .values = series_copy(file->log->arena, sheet_column(sheet, position))};
  for (int axis = 0; axis < axes; axis++)
    samples->places[axis] = series_copy(file->log->arena, sheet_column(sheet, used[axis]));
  return axes == 0 || (has_one_x(file, sheet, position) && is_along_one_line(file, sheet));
}

/* Without names the first column is x, and a wrong one may still cover the domain. */
static void warn_of_doubtful_x(const table_file_t *file, const sheet_t *sheet) {
  const table_request_t *request = &file->request;
  if (sheet->coordinates[0] != 0 || has_true_names(sheet) || chooses_coordinates(request) ||
      !request->axes || sheet->rows < 4)
    return;
  series_t first = sheet_column(sheet, 0), last = sheet_column(sheet, sheet->width - 1);
  if (counts_rows(first) && request->axes[0].upper <= (double)sheet->rows / 2)
    warn_of_table(file, "starts with what look like row numbers, and they are taken for x");
  else if (request->dimensions == 1 && !is_in_order(first) && is_in_order(last) &&
           spans_axis(last, request->axes))
    warn_of_table(file, "ends with what looks like x, but its first %s is taken for x", file->noun);
  else
    return;
  report_help(file->log, "save it with a header that names x");
}

bool sheet_open(table_file_t *file, sheet_t sheet) {
  if (!find_coordinates(file, &sheet)) return false;
  sheet_t *kept = ARENA_NEW(file->log->arena, sheet_t, 1);
  *kept = sheet;
  file->contents = kept;
  file->read = read_column;
  list_columns(file, kept);
  warn_of_doubtful_x(file, kept);
  if (file->columns.count > 0) return true;
  refuse_table(file, "has only coordinates, and no column of values");
  report_help(file->log, "add a column of values, or give this one another name");
  return false;
}
