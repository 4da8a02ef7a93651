/* Reads rows of numbers. The header is the line that names x; without one, the first columns are
 * the coordinates, unless there is only one. What stands above the header is passed over. */
#include "compiler/support/words.h"
#include "compiler/tables/cells.h"
#include "compiler/tables/table.h"

#include <math.h>
#include <string.h>

/* A comma may be a decimal mark, so it is tried late. */
static const char separators[] = "\t;|, \n";

typedef struct {
  diagnostics_t *log;
  const table_request_t *request;
  char separator;
  row_t header; /* of no cells, if there is none */
  span_t line;  /* the one before the data */
  int width;
  int coordinates[AXIS_COUNT], column; /* -1 without coordinates */
  span_t marks[2];                     /* the first numbers with a point and with a comma */
  bool mark_is_certain;
} reader_t;

/* A spreadsheet's #N/A or #DIV/0! is none. */
static bool is_remark(span_t line) {
  const char *text = line.source->text + line.begin;
  text += strspn(text, " \t\"");
  size_t word = strspn(text, "#/0!?" G_CSET_A_2_Z);
  bool is_error = word > 2 && strchr(",;\t|\"\n", text[word]) &&
                  (text[1] != '#' || (text[word] && text[word] != '\n'));
  return (*text == '#' && !is_error) || *text == '%';
}

static int count_numbers(const row_t *row) {
  int count = 0;
  for (int k = 0; k < row->count; k++) count += !isnan(read_cell(row->cells[k]).value);
  return count;
}

static int find_heading(const row_t *header, const char *name, int first) {
  for (int in_any_case = 0; in_any_case < 2; in_any_case++)
    for (int k = first; k < header->count; k++)
      if (heading_is(header->cells[k], name, in_any_case)) return k;
  return -1;
}

/* NumPy writes its header as a remark. */
static void split_heading(span_t line, char separator, row_t *row) {
  if (strchr("#%", line.source->text[line.begin])) line.begin++;
  split_line(line, separator, row);
}

static bool is_all_numbers(span_t line, char *separator, row_t *row) {
  for (const char *tried = separators; *tried && !is_remark(line); tried++) {
    split_line(line, *separator = *tried, row);
    if (row->count > (*tried != '\n') && count_numbers(row) == row->count) return true;
  }
  return false;
}

/* A title may mention x too, so the last line that does so before any data is the header. */
static bool find_header(reader_t *reader, span_t line) {
  row_t row;
  char separator = 0;
  while (next_line(&line) && !is_all_numbers(line, &separator, &row)) {
    if (reader->header.count > 0) split_line(line, reader->separator, &row);
    if (reader->header.count > 0 && row.count == reader->header.count && count_numbers(&row) > 0)
      break;
    for (const char *tried = separators; *tried; tried++) {
      split_heading(line, *tried, &row);
      if (row.count < 2 || find_heading(&row, "x", 0) < 0) continue;
      reader->separator = *tried;
      reader->header = row;
      reader->line = line;
      break;
    }
  }
  reader->width = reader->header.count;
  return reader->header.count > 0;
}

static bool refuse_cell(const reader_t *reader, span_t cell, const char *fault) {
  report_error(reader->log, cell, "%s", cell.begin < cell.end ? fault : "a number is missing here");
  return false;
}

/* A lone heading above numbers such as 0,5 shows that the comma is a decimal mark. */
static bool find_bare_data(reader_t *reader, span_t line) {
  row_t row;
  for (reader->line = line; next_line(&line); reader->line = line) {
    if (!is_all_numbers(line, &reader->separator, &row)) continue;
    reader->width = row.count;
    if (reader->line.end == 0) return true;
    split_heading(reader->line, reader->separator, &reader->header);
    if (!is_remark(reader->line) && count_numbers(&reader->header) > 0 &&
        reader->header.count == row.count)
      return refuse_cell(reader, reader->line, "this row is neither all numbers nor all names");
    bool is_one_word = !memchr(line.source->text + reader->line.begin, ' ',
                               (size_t)(reader->line.end - reader->line.begin));
    if (reader->header.count == 1 && is_one_word && reader->separator == ',' && row.count == 2) {
      reader->separator = '\n';
      reader->width = 1;
    }
    if (reader->header.count != reader->width) reader->header.count = 0;
    return true;
  }
  return refuse_table(reader->log, reader->request, "holds no rows of numbers");
}

static bool find_coordinates(reader_t *reader) {
  const table_request_t *request = reader->request;
  for (int axis = 0; axis < request->dimensions; axis++) {
    int *column = &reader->coordinates[axis];
    *column = reader->header.count > 0 ? find_heading(&reader->header, axis_name(axis), 0) : axis;
    if (reader->width == 1 && request->dimensions == 1)
      *column = -1;
    else if (*column < 0 || reader->width <= request->dimensions)
      return refuse_table(reader->log, request, "needs a column named %s, and one of values",
                          axis_name(axis));
  }
  return true;
}

static bool holds_values(const reader_t *reader, int column) {
  for (int axis = 0; axis < reader->request->dimensions; axis++)
    if (reader->coordinates[axis] == column) return false;
  return reader->header.count == 0 ||
         reader->header.cells[column].begin < reader->header.cells[column].end;
}

static bool choose_column(reader_t *reader) {
  const table_request_t *request = reader->request;
  bool by_name = request->name && reader->header.count > 0;
  name_list_t names = {0};
  int last = -1;
  reader->column = by_name ? find_heading(&reader->header, request->name, 0) : -1;
  for (int k = 0; k < reader->width; k++) {
    if (!holds_values(reader, k)) continue;
    LIST_PUSH(reader->log->arena, names,
              reader->header.count ? span_text(reader->log->arena, reader->header.cells[k])
                                   : arena_printf(reader->log->arena, "%d", names.count + 1));
    last = k;
    if (!by_name && names.count == MAX(1, request->number)) reader->column = k;
    if (by_name && k > reader->column && heading_is(reader->header.cells[k], request->name, false))
      return refuse_cell(reader, reader->header.cells[k], "there is already a column of this name");
  }
  if (reader->column < 0 && request->unknowns == 1 && names.count == 1) reader->column = last;
  if (reader->column >= 0 && !by_name && request->unknowns > 0 && names.count != request->unknowns)
    reader->column = -1;
  if (reader->column >= 0 &&
      (by_name || request->number > 0 || (names.count == 1 && !request->name)))
    return true;
  if (request->name)
    refuse_table(reader->log, request, "has no column '%s'", request->name);
  else
    refuse_table(reader->log, request, "has %d column%s of values", names.count,
                 plural(names.count));
  if (names.count > 0)
    report_help(reader->log, "%s %s",
                request->name ? "it has" : "choose with table(FILE, COLUMN) among",
                join_words(reader->log->arena, names, "and"));
  return false;
}

static bool take_number(reader_t *reader, const row_t *row, int column, double *value) {
  span_t cell = column < row->count ? row->cells[column]
                                    : (span_t){row->line.source, row->line.end, row->line.end};
  reading_t reading = read_cell(cell);
  *value = reading.value;
  if (isnan(*value)) {
    refuse_cell(reader, cell, "this is not a finite number");
    report_help(reader->log,
                "write numbers as 1234.5, 1234,5 or 1.2e3, with no unit and no mark for thousands");
    return false;
  }
  if (reading.mark && !reader->marks[reading.mark == ','].source)
    reader->marks[reading.mark == ','] = cell;
  reader->mark_is_certain |= reading.mark && !reading.may_group;
  return true;
}

/* Semicolons go with decimal commas, and other separators with points. */
static bool marks_are_clear(const reader_t *reader) {
  span_t unusual = reader->marks[reader->separator != ';'];
  if (!unusual.source ||
      (reader->mark_is_certain && !reader->marks[reader->separator == ';'].source))
    return true;
  refuse_cell(reader, unusual,
              "the mark in this number could be a decimal mark, or set off thousands");
  report_help(reader->log,
              "save the table with one decimal mark throughout, and none for thousands");
  return false;
}

static bool read_rows(reader_t *reader, samples_t *samples) {
  int axes = reader->coordinates[0] >= 0 ? reader->request->dimensions : 0;
  size_t lines = 0;
  for (span_t line = reader->line; next_line(&line);) lines++;
  for (int axis = -1; axis < axes; axis++)
    *(axis < 0 ? &samples->values : &samples->places[axis]) =
        ARENA_NEW(reader->log->arena, double, lines + 1);
  row_t row;
  bool may_be_units = reader->header.count > 1;
  for (span_t line = reader->line; next_line(&line);) {
    split_line(line, reader->separator, &row);
    if (row.count == 0 || is_remark(line)) continue;
    bool is_units =
        may_be_units && count_numbers(&row) == 0 && line.source->text[row.cells[0].begin] != '#';
    may_be_units = false;
    if (is_units) continue;
    if (row.count > reader->width)
      return refuse_cell(reader, line,
                         arena_printf(reader->log->arena,
                                      "this row has %d cells, and the table has %d columns",
                                      row.count, reader->width));
    for (int axis = 0; axis < axes; axis++)
      if (!take_number(reader, &row, reader->coordinates[axis],
                       &samples->places[axis][samples->count]))
        return false;
    if (!take_number(reader, &row, reader->column, &samples->values[samples->count++]))
      return false;
  }
  samples->shape[0] = samples->count;
  return samples->count > 0 ||
         refuse_table(reader->log, reader->request, "holds no rows of numbers");
}

bool csv_read(diagnostics_t *log, const table_request_t *request, samples_t *samples) {
  const input_t *file = request->file;
  span_t start = {.source = source_decode(log->arena, file->path, file->bytes, file->size)};
  reader_t reader = {log, .request = request};
  return (find_header(&reader, start) || find_bare_data(&reader, start)) &&
         find_coordinates(&reader) && choose_column(&reader) && read_rows(&reader, samples) &&
         marks_are_clear(&reader);
}
