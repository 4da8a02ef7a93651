/* Text in; out, a sheet of its numbers. Where the header leaves a doubt, the numbers settle it. */
#include "compiler/support/words.h"
#include "compiler/tables/header.h"
#include "compiler/tables/headings.h"
#include "compiler/tables/sheet.h"
#include "runtime/grid/grid.h"

#include <math.h>
#include <string.h>

typedef struct {
  span_t first_flaw;    /* the first cell that is no number */
  span_t marks[2];      /* the first numbers with a point and with a comma */
  bool mark_is_certain; /* one of its marks cannot be setting off thousands */
  ptrdiff_t whole;      /* the count of numbers with no mark */
} column_notes_t;

typedef struct {
  header_t header;
  column_notes_t *notes;
} text_table_t;

static span_t earlier(span_t a, span_t b) {
  return a.source && (!b.source || a.begin <= b.begin) ? a : b;
}

static bool check_columns(const table_file_t *file, const sheet_t *sheet, const int *columns,
                          int count) {
  const text_table_t *text = sheet->origin;
  column_notes_t all = {0};
  for (int k = 0; k < count; k++) {
    const column_notes_t *notes = &text->notes[columns[k]];
    all.first_flaw = earlier(all.first_flaw, notes->first_flaw);
    for (int mark = 0; mark < 2; mark++)
      all.marks[mark] = earlier(all.marks[mark], notes->marks[mark]);
    all.mark_is_certain |= notes->mark_is_certain;
  }
  if (all.first_flaw.source) {
    report_error(file->log, all.first_flaw, "%s",
                 is_empty(all.first_flaw) ? "a number is missing here"
                                          : "this is not a finite number");
    report_help(file->log,
                "write numbers as 1234.5, 1234,5 or 1.2e3, with no unit and no mark for thousands");
    return false;
  }
  /* Semicolons go with decimal commas, and other separators with points. */
  bool has_semicolons = text->header.separator == ';';
  span_t unusual = all.marks[!has_semicolons];
  if (!unusual.source || (all.mark_is_certain && !all.marks[has_semicolons].source)) return true;
  report_error(file->log, unusual,
               "the mark in this number could be a decimal mark, or set off thousands");
  report_help(file->log, "save the table with one decimal mark throughout, and none for thousands");
  return false;
}

static double note_cell(column_notes_t *notes, span_t cell) {
  reading_t reading = read_cell(cell);
  if (isnan(reading.value)) {
    notes->first_flaw = earlier(notes->first_flaw, cell);
    return NAN;
  }
  span_t *first = &notes->marks[reading.mark == ','];
  if (reading.mark) *first = earlier(*first, cell);
  notes->mark_is_certain |= reading.mark && !reading.may_group;
  notes->whole += !reading.mark;
  return reading.value;
}

static bool refuse_row(const table_file_t *file, const row_t *row, int width) {
  report_error(file->log, row->line, "this row has %d cell%s, and the table has %d column%s",
               row->cells.count, plural(row->cells.count), width, plural(width));
  return false;
}

static bool read_rows(const table_file_t *file, header_t header, sheet_t *sheet) {
  arena_t *arena = file->log->arena;
  text_table_t *text = ARENA_NEW(arena, text_table_t, 1);
  *text = (text_table_t){header, ARENA_NEW(arena, column_notes_t, header.width)};
  GArray *cells =
      arena_adopt(arena, g_array_new(false, false, sizeof(double)), (GDestroyNotify)g_array_unref);
  /* A wide header above many short rows must not fill the memory. */
  size_t most_cells = 2 * (size_t)header.first_row.source->length + (1 << 20);
  row_t row = {.arena = arena};
  span_t line = header.first_row;
  do {
    split_line(without_remark(line), header.separator, &row);
    /* pandas writes "" for a value that is missing from a lone column. */
    bool is_blank = row.cells.count == 0 && !(header.width == 1 && has_character(line, '"'));
    if (is_blank || is_remark(line)) continue;
    if (row.cells.count > header.width || cells->len > most_cells)
      return refuse_row(file, &row, header.width);
    for (int k = 0; k < header.width; k++) {
      double value = note_cell(&text->notes[k], cell_at(&row, k));
      g_array_append_val(cells, value);
    }
  } while (next_line(&line));
  *sheet = (sheet_t){
      header.width, cells->len / (guint)header.width, (void *)cells->data, header.width, 1,
      header.names, .check = check_columns,           .origin = text};
  return sheet->rows > 0 || refuse_table(file, "holds no rows of numbers");
}

/* Rows such as 0,5 are two whole numbers, or one with a decimal comma. A heading of one word
 * suggests the second, and so does a row for each point of the grid. */
static bool settle_commas(const table_file_t *file, header_t *header, sheet_t *sheet) {
  const column_notes_t *notes = ((const text_table_t *)sheet->origin)->notes;
  const courant_axis *axes = file->request.axes;
  if (header->separator != ',' || header->width != 2 || header->names.count > 0 ||
      notes[0].marks[0].source || notes[1].marks[0].source)
    return true;
  series_t first = sheet_column(sheet, 0);
  bool fits_grid = axes && sheet->rows == courant_points(axes);
  bool is_strictly_in_order = is_in_order(first) && !has_repeat(first);
  name_list_t words = {0};
  if (header->line.source) words = split_headings(file->log->arena, header->line, ' ');
  if (words.count == 1 && !strchr(words.items[0], ',') && (fits_grid || !is_strictly_in_order)) {
    if (is_strictly_in_order && could_be_x(&file->request, first)) {
      report_warning(file->log, header->line,
                     "this is taken to head one column with decimal commas");
      report_help(file->log, "if there are two columns, name both, as in x,u");
    }
    *header = (header_t){header->first_row, '\n', 1, header->line, .names = words};
    return read_rows(file, *header, sheet);
  }
  if (!fits_grid || !has_repeat(first)) return true;
  report_error(file->log, header->first_row,
               "the comma in these rows could separate two columns, or be a decimal mark");
  report_help(file->log, "add a header: x,u for two columns, or u for one");
  return false;
}

static bool is_evenly_spaced(series_t series) {
  double gap = series_at(series, 1) - series_at(series, 0);
  for (ptrdiff_t k = 2; k < series.count; k++)
    if (!(fabs(series_at(series, k) - series_at(series, k - 1) - gap) < 1e-3 * fabs(gap)))
      return false;
  return true;
}

/* pandas heads unnamed columns 0, 1, 2 ..., and gives every float a point. In a narrow table such a
 * row may be data, unless it is out of step with the rows below. */
static bool starts_with_labels(const table_file_t *file, const sheet_t *sheet) {
  const text_table_t *text = sheet->origin;
  if (sheet->names.count > 0 || sheet->rows < 3) return false;
  for (int k = 0; k < sheet->width; k++) {
    const column_notes_t *notes = &text->notes[k];
    if (sheet->cells[k] != k || notes->whole != 1 ||
        earlier(notes->marks[0], notes->marks[1]).begin < text->header.first_row.end)
      return false;
  }
  series_t all = sheet_column(sheet, 0), rest = {all.first + all.stride, all.count - 1, all.stride};
  if (sheet->width == 1)
    return file->request.axes && rest.count == courant_points(file->request.axes);
  if (file->request.dimensions > 1) return true;
  return (is_in_order(rest) && !is_in_order(all)) || series_at(rest, 0) == 0 ||
         (rest.count > 3 && is_evenly_spaced(rest) && !is_evenly_spaced(all));
}

static void drop_labels(const table_file_t *file, const header_t *header, sheet_t *sheet) {
  report_warning(file->log, header->first_row,
                 "this row is taken for the numbers of the columns, as pandas writes them");
  report_help(file->log, "add a header that names the columns");
  sheet->cells += sheet->row_stride;
  sheet->rows--;
}

/* A title does not start with such a word. */
static bool is_plainly_a_name(const table_request_t *request, const char **word) {
  return has_pattern(*word, "^([b-z]([0-9_]|$)|(?-i)a$|rho$|eta$)|[])]$") ||
         geographic_axis(*word) >= 0 || names_wanted_column(request, (name_list_t){word, 1});
}

/* Two words above two columns may be their names, as in "depth x", or a title, as in "Bed profile"
 * or "uniform x". If they are a title, the first column is x, and it is in order. */
static bool is_title(const table_file_t *file, const header_t *header, const sheet_t *sheet) {
  const table_request_t *request = &file->request;
  int x = find_heading(header->names, "x");
  if (x == 0 || !*header->names.items[0] || sheet->width < 2 || !has_true_names(sheet) ||
      is_plainly_a_name(request, header->names.items))
    return false;
  FOR_EACH (name, header->names)
    if (geographic_axis(*name) >= 0) return false;
  if (request->dimensions > 1)
    return x < 0 && !request->column.name &&
           (request->unknowns == 1 || !names_wanted_column(request, header->names));
  series_t first = sheet_column(sheet, 0);
  if (x < 0)
    return is_in_order(first) &&
           !(is_in_order(sheet_column(sheet, 1)) &&
             has_pattern(header->names.items[1], "^(dist|posi|chain|station|offset|coord)"));
  if (!could_be_x(request, first) || names_wanted_column(request, header->names)) return false;
  if (!could_be_x(request, sheet_column(sheet, x))) return true;
  report_warning(file->log, header->line,
                 "this is taken for the names of the columns, so x is column %d", x + 1);
  report_help(file->log, "put commas between the names; or, if it is a remark, reword it");
  return false;
}

/* In "Initial q h" the later words still say which column is which. */
static name_list_t names_after_title(const table_request_t *request, name_list_t words) {
  if (request->dimensions > 1 || chooses_coordinates(request) ||
      !names_wanted_column(request, words))
    return (name_list_t){0};
  words.items[0] = "x";
  return words;
}

bool csv_open(table_file_t *file, const source_t *text) {
  header_t header = {0};
  sheet_t sheet = {0};
  if (!find_header(file, text, &header) || !read_rows(file, header, &sheet) ||
      !settle_commas(file, &header, &sheet))
    return false;
  if (header.may_be_prose && !file->request.coordinates[0].name && is_title(file, &header, &sheet))
    sheet.names = names_after_title(&file->request, header.names);
  if (starts_with_labels(file, &sheet)) drop_labels(file, &header, &sheet);
  return sheet_open_in_any_layout(file, sheet);
}
