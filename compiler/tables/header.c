/* The rows start at the first line of numbers. The header is the last line above them that clearly
 * names the columns: it has a name for each, and does not read as a sentence. A line that names x
 * is preferred to one that does not. Titles, remarks and units are passed over. */
#include "compiler/tables/header.h"

#include "compiler/tables/headings.h"

#include <math.h>
#include <string.h>

/* A comma may be a decimal mark, so it is tried late. */
static const char separators[] = "\t;|, \n";

/* Between headings only: two blanks or more, as in "x (m)  bed level (m)". */
enum { WIDE_GAP = '\r' };
static const char heading_separators[] = {'\t', ';', '|', ',', ' ', WIDE_GAP, '\n', 0};

typedef struct {
  const table_file_t *file;
  arena_t *arena;
  row_t row;
  LIST(span_t) above; /* the lines before the first of numbers */
  span_t numbers;     /* that line */
  char separator;     /* under which it is all numbers, or 0 if it has text too */
} search_t;

/* NumPy writes its header as a remark, and people put a word before the names. */
static span_t without_lead(span_t line) {
  static const char *const leads[] = {"columns:", "fields:", "variables:", "variables ="};
  const char *text = line.source->text;
  int marks = (int)strspn(text + line.begin, " #%!/");
  if (is_remark(line)) line.begin += marks;
  for (size_t k = 0; k < G_N_ELEMENTS(leads); k++)
    if (g_ascii_strncasecmp(text + line.begin, leads[k], strlen(leads[k])) == 0)
      line.begin += (int)strlen(leads[k]);
  return line;
}

name_list_t split_headings(arena_t *arena, span_t line, char separator) {
  const char *text = line.source->text;
  name_list_t names = {0};
  line = without_lead(line);
  if (separator == WIDE_GAP) {
    char **words = g_regex_split_simple("\\s\\s+", g_strstrip(span_text(arena, line)), 0, 0);
    for (char **word = arena_adopt(arena, words, (GDestroyNotify)g_strfreev); *word; word++)
      LIST_PUSH(arena, names, *word);
    return names;
  }
  row_t row = {.arena = arena};
  split_line(line, separator, &row);
  for (int k = 0; k < row.cells.count; k++) {
    span_t cell = row.cells.items[k];
    if (separator == ' ' && k + 1 < row.cells.count &&
        strchr("([", text[row.cells.items[k + 1].begin])) {
      do cell.end = row.cells.items[++k].end;
      while (k + 1 < row.cells.count && !strchr(")]", text[cell.end - 1]));
    }
    LIST_PUSH(arena, names, span_text(arena, cell));
  }
  return names;
}

bool names_wanted_column(const table_request_t *request, name_list_t names) {
  FOR_EACH (member, request->members)
    if (find_heading(names, *member) >= 0) return true;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (request->coordinates[axis].name &&
        find_heading(names, request->coordinates[axis].name) >= 0)
      return true;
  return request->column.name && find_heading(names, request->column.name) >= 0;
}

static bool names_x(const search_t *search, name_list_t names) {
  const char *chosen = search->file->request.coordinates[0].name;
  return names.count > 1 && find_heading(names, chosen ? chosen : "x") >= 0;
}

/* The position of the first word that shows them to be a sentence, or else their count. */
static int first_prose_word(const search_t *search, name_list_t words) {
  for (int k = 0; k < words.count; k++)
    if (has_pattern(words.items[k], "^(along|vs\\.?|versus|against|over|across|in|of|at|by|for|with"
                                    "|from|on|per|to|and|the|is|are|then|=)$|:$") &&
        !names_wanted_column(&search->file->request, (name_list_t){words.items + k, 1}))
      return k;
  return words.count;
}

/* Alone, ",0" and "0," would pass for numbers with a decimal comma. */
static char separator_of_numbers(search_t *search, span_t line) {
  row_t *row = &search->row;
  const char *text = line.source->text;
  for (const char *tried = separators; *tried && !is_remark(line); tried++) {
    split_line(without_remark(line), *tried, row);
    int count = row->cells.count;
    if (count <= (*tried != '\n') || count_numbers(row) != count) continue;
    if (*tried != '\n' || (text[line.begin] != ',' && text[line.end - 1] != ',')) return *tried;
  }
  return 0;
}

/* A row of numbers may have text too, such as a station's name, if a header gives its width. */
static bool is_row_below(search_t *search, span_t line, char separator, int width) {
  if (!separator || is_remark(line)) return false;
  split_line(without_remark(line), separator, &search->row);
  int count = search->row.cells.count;
  bool has_row_name = count == width + 1 && line.source->text[line.begin] == '"';
  return (count == width || has_row_name) && count_numbers(&search->row) > 0;
}

static char separator_of_header(search_t *search, span_t line, bool must_name_x, int *width) {
  for (const char *tried = separators; *tried; tried++) {
    name_list_t names = split_headings(search->arena, line, *tried);
    if (names.count < 2 || (must_name_x && !names_x(search, names)) ||
        (*tried == ' ' && first_prose_word(search, names) < names.count))
      continue;
    *width = names.count;
    return *tried;
  }
  return 0;
}

/* A year or a count of rows may stand alone above the header. */
static bool is_above_header(search_t *search, span_t line) {
  int width = 0;
  return next_line(&line) && !is_remark(line) && separator_of_header(search, line, true, &width);
}

/* What a row must be, from the surest sign to the weakest. A line of numbers is always one. */
typedef enum { BELOW_X, BELOW_ANY_HEADER, ANY_WITH_A_NUMBER, SIGN_COUNT } sign_t;

static char separator_beside_number(search_t *search, span_t line) {
  for (const char *tried = separators; *tried != ' ' && !is_remark(line); tried++) {
    split_line(line, *tried, &search->row);
    if (has_character(line, *tried) && count_numbers(&search->row) > 0) return *tried;
  }
  return 0;
}

static bool find_numbers(search_t *search, const source_t *text, sign_t sign) {
  enum { MOST_LINES_ABOVE = 10000 };
  char separator = 0;
  int width = 0;
  search->above.count = 0;
  for (span_t line = {.source = text};
       next_line(&line) && search->above.count < MOST_LINES_ABOVE;) {
    search->numbers = line;
    search->separator =
        (sign == ANY_WITH_A_NUMBER ? separator_beside_number : separator_of_numbers)(search, line);
    if (search->separator && !(search->separator == '\n' && is_above_header(search, line)))
      return true;
    if (is_row_below(search, line, separator, width) &&
        count_numbers(&search->row) > (sign == BELOW_X ? 0 : 1))
      return true;
    char own = separator_of_header(search, line, sign == BELOW_X, &width);
    if (own) separator = own;
    LIST_PUSH(search->arena, search->above, line);
  }
  return false;
}

static int count_cells(search_t *search, char separator) {
  split_line(without_remark(search->numbers), separator, &search->row);
  return search->row.cells.count;
}

/* R's write.table gives its row names no heading, and nor does a printed data frame. */
static bool has_row_names(search_t *search, const header_t *header) {
  span_t second = search->numbers;
  const char *text = second.source->text, *row = text + second.begin;
  bool is_quoted = *row == '"' && text[header->line.begin] == '"';
  bool is_numbered = (*row == '1' || (*row == '0' && text[header->line.begin] == ' ')) &&
                     g_ascii_isspace(row[1]) && next_line(&second) &&
                     text[second.begin] == *row + 1 && g_ascii_isspace(text[second.begin + 1]) &&
                     names_x(search, header->names);
  return (is_quoted || is_numbered) && !is_remark(header->line) &&
         count_cells(search, header->separator) == header->names.count + 1;
}

/* The rows need not have the header's separator: numpy.savetxt writes whatever it is given. */
static char separator_of_rows(search_t *search, char of_header, int width) {
  if (of_header == WIDE_GAP) of_header = ' ';
  bool fits = count_cells(search, of_header) == width;
  if (!search->separator || (fits && count_numbers(&search->row) == width)) return of_header;
  return (char)(count_cells(search, search->separator) == width ? search->separator : of_header);
}

static bool is_blanks(char separator) { return separator == ' ' || separator == WIDE_GAP; }

/* A sentence may follow the names, as in "x h q at t = 0". False if they are part of one. */
static bool drop_prose(search_t *search, header_t *header) {
  int first = first_prose_word(search, header->names);
  if (first == header->names.count) return true;
  header->names.count = first;
  if (!search->separator || first < count_cells(search, search->separator)) return false;
  return names_x(search, header->names);
}

/* Only a plain line with a true separator is a header whatever the rows hold. */
static bool try_header(search_t *search, span_t line, char separator, bool must_fit,
                       header_t *header) {
  *header = (header_t){.line = line, .names = split_headings(search->arena, line, separator)};
  bool is_loose = is_blanks(separator) && line.source->text[line.begin] != '"';
  bool may_be_lone = separator == '\n' ? search->separator == '\n'
                                       : !is_blanks(separator) && has_character(line, separator);
  if (header->names.count < (may_be_lone ? 1 : 2) || (is_loose && !drop_prose(search, header)))
    return false;
  header->separator = separator_of_rows(search, separator, header->names.count);
  if (has_row_names(search, header)) {
    name_list_t names = {0};
    LIST_PUSH(search->arena, names, "");
    FOR_EACH (name, header->names) LIST_PUSH(search->arena, names, *name);
    header->names = names;
  }
  header->width = header->names.count;
  header->may_be_prose = is_loose || (is_remark(line) && !names_x(search, header->names));
  int count = count_cells(search, header->separator);
  if (count_numbers(&search->row) == 0) return false;
  if (count == header->width || must_fit) return count == header->width;
  return (!is_loose && !is_remark(line)) ||
         (count < header->width && (search->file->request.column.number > 0 ||
                                    names_wanted_column(&search->file->request, header->names)));
}

/* Blanks may also stand inside a name, so a split at them that fits the rows is preferred. */
static bool find_line_with_x(search_t *search, header_t *header) {
  for (int k = search->above.count - 1; k >= 0; k--)
    for (int round = 0; round < 2; round++)
      for (const char *tried = heading_separators; *tried; tried++)
        if (try_header(search, search->above.items[k], *tried, round == 0 && is_blanks(*tried),
                       header) &&
            names_x(search, header->names))
          return true;
  return false;
}

static bool is_missing_value(const char *text) {
  return has_pattern(text, "^([-+]?(nan|inf(inity)?)|n/?a|null|none|missing|\\?|\\*+|#.*|)$");
}

/* A number, perhaps with a unit or a typo; but 1/s, 10^3 m and [1] are units. */
static bool starts_as_number(const char *text) {
  return has_pattern(text, "^[^a-z0-9]*[0-9]") &&
         !has_pattern(text, "^[[(]?(1 ?/ ?[a-z]|10\\^|1[])])");
}

static bool is_number_with_unit(const char *text) {
  char *end = NULL;
  text += strcspn(text, G_CSET_DIGITS G_CSET_a_2_z G_CSET_A_2_Z);
  if (!g_ascii_isdigit(*text)) return false;
  g_ascii_strtod(text, &end);
  if (*end == ',') end += 1 + strspn(end + 1, G_CSET_DIGITS);
  return !*end || (!strchr("-/.", *end) && is_unit(end));
}

typedef struct {
  int cells, missing, numbers, with_units, units;
} census_t;

static census_t census_of(search_t *search, span_t line, char separator) {
  split_line(line, separator, &search->row);
  census_t census = {.cells = search->row.cells.count};
  FOR_EACH (cell, search->row.cells) {
    const char *text = span_text(search->arena, *cell);
    census.missing += is_missing_value(text);
    census.numbers += starts_as_number(text);
    census.with_units += starts_as_number(text) && is_number_with_unit(text);
    census.units += !starts_as_number(text) && (is_unit(text) || has_pattern(text, "^[[(=:]|/|^$"));
  }
  return census;
}

/* Such a row is not passed over as a title would be, so it gets the errors of any other row. */
static bool is_spoilt_row(search_t *search, span_t line, char separator) {
  census_t census = census_of(search, line, separator);
  if (is_remark(line)) return false;
  if (census.cells == 0) return separator == '\n' && has_character(line, '"');
  if (separator != '\n' && census.cells == 1 && !has_character(line, separator)) return false;
  return census.missing + census.with_units == census.cells ||
         (separator == ' ' && census.with_units > 0 &&
          census.missing + census.with_units + census.units >= census.cells);
}

/* pandas numbers the columns that have no names, and heads a pivot table with coordinates. */
static bool is_numbered_header(search_t *search, span_t line) {
  name_list_t names = split_headings(search->arena, line, search->separator);
  split_line(line, search->separator, &search->row);
  if (is_remark(line) || names.count < 2 || count_numbers(&search->row) != names.count - 1 ||
      !has_pattern(names.items[0], "^(|y|y ?[/\\\\] ?x)$"))
    return false;
  bool counts = !*names.items[0];
  for (int k = 1; k < names.count; k++)
    counts &= strcmp(names.items[k], arena_printf(search->arena, "%d", k - 1)) == 0;
  return counts || (search->file->request.dimensions == 2 && names.count > 3);
}

/* Words that are not even separated as the rows are matter only if they put a latitude first. */
static bool is_likely_header(search_t *search, char separator, const header_t *header) {
  if (separator == '\n') return true;
  return census_of(search, header->line, separator).numbers == 0 &&
         (!search->separator || separator == search->separator ||
          geographic_axis(header->names.items[0]) == 1);
}

static bool find_line_without_x(search_t *search, header_t *header) {
  for (int k = search->above.count - 1; k >= 0; k--)
    for (const char *tried = heading_separators; *tried; tried++)
      if (try_header(search, search->above.items[k], *tried, true, header) &&
          names_wanted_column(&search->file->request, header->names))
        return true;
  for (int k = search->above.count - 1; k >= 0; k--) {
    span_t line = search->above.items[k];
    char separator = (char)(search->separator ? search->separator : ',');
    if (search->separator && is_numbered_header(search, line))
      return try_header(search, line, separator, true, header);
    census_t census = census_of(search, line, separator);
    if (is_spoilt_row(search, line, separator) || (k > 0 && census.units == census.cells)) continue;
    for (const char *tried = heading_separators; *tried; tried++)
      if (try_header(search, line, *tried, true, header))
        return is_likely_header(search, *tried, header);
    return false;
  }
  return false;
}

/* What stands between the header and the rows should be units. */
static void start_below_header(search_t *search, header_t *header) {
  header->first_row = search->numbers;
  FOR_EACH (line, search->above) {
    if (line->begin <= header->line.begin || is_remark(*line)) continue;
    census_t census = census_of(search, *line, header->separator);
    if (census.numbers > 0 || (census.cells > 0 && census.missing == census.cells) ||
        is_spoilt_row(search, *line, header->separator)) {
      header->first_row = *line;
      return;
    }
    if (census.units == census.cells) continue;
    report_warning(search->file->log, *line, "this row has no numbers, and is passed over");
    report_help(search->file->log, "if it is a remark, start it with #");
  }
}

static bool start_without_header(search_t *search, header_t *header) {
  *header = (header_t){search->numbers, search->separator,
                       .width = count_cells(search, search->separator)};
  for (int k = search->above.count - 1; k >= 0; k--) {
    span_t line = search->above.items[k];
    if (is_spoilt_row(search, line, search->separator)) {
      header->first_row = line;
      continue;
    }
    if (!header->line.source) header->line = line;
    if (is_remark(line)) continue;
    split_line(line, search->separator, &search->row);
    if (search->row.cells.count != header->width || count_numbers(&search->row) == 0) break;
    report_error(search->file->log, line, "this row is neither all numbers nor all names");
    report_help(search->file->log, "if it is a title, start it with #");
    return false;
  }
  return true;
}

bool find_header(const table_file_t *file, const source_t *text, header_t *header) {
  search_t search = {file, file->log->arena, .row.arena = file->log->arena};
  sign_t sign = BELOW_X;
  while (sign < SIGN_COUNT && !find_numbers(&search, text, sign)) sign++;
  if (sign == SIGN_COUNT) return refuse_table(file, "holds no rows of numbers");
  if (find_line_with_x(&search, header) || find_line_without_x(&search, header)) {
    start_below_header(&search, header);
    return true;
  }
  return search.separator ? start_without_header(&search, header)
                          : refuse_table(file, "has rows with text in them, and no header");
}
