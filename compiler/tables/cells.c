#include "compiler/tables/cells.h"

#include <math.h>
#include <string.h>

static bool is_blank(gunichar c) { return g_unichar_isspace(c) || c == 0x200B || c == 0xFEFF; }

static span_t trimmed(span_t span) {
  const char *text = span.source->text;
  while (span.begin < span.end && is_blank(g_utf8_get_char(text + span.begin)))
    span.begin = (int)(g_utf8_next_char(text + span.begin) - text);
  while (span.begin < span.end && is_blank(g_utf8_get_char(g_utf8_prev_char(text + span.end))))
    span.end = (int)(g_utf8_prev_char(text + span.end) - text);
  return span;
}

static span_t unquoted(span_t cell) {
  const char *text = cell.source->text;
  cell = trimmed(cell);
  bool quoted = cell.end - cell.begin >= 2 && strchr("\"'", text[cell.begin]) &&
                text[cell.end - 1] == text[cell.begin];
  return quoted ? trimmed((span_t){cell.source, cell.begin + 1, cell.end - 1}) : cell;
}

static bool separates(char c, char separator) {
  return c == separator || (separator == ' ' && c == '\t');
}

void split_line(span_t line, char separator, row_t *row) {
  const char *text = line.source->text;
  bool in_quotes = false;
  row->line = line;
  row->cells.count = 0;
  for (int begin = line.begin, at = begin; at <= line.end; at++) {
    in_quotes ^= text[at] == '"';
    if (at < line.end && (in_quotes || !separates(text[at], separator))) continue;
    span_t cell = unquoted((span_t){line.source, begin, at});
    begin = at + 1;
    if (separator == ' ' && is_empty(cell)) continue;
    if (row->cells.count == row->room) {
      LIST_PUSH(row->arena, row->cells, cell);
      row->room++;
    } else {
      row->cells.items[row->cells.count++] = cell;
    }
  }
  while (row->cells.count > 0 && is_empty(row->cells.items[row->cells.count - 1]))
    row->cells.count--;
}

bool has_character(span_t span, char character) {
  return memchr(span.source->text + span.begin, character, (size_t)(span.end - span.begin));
}

span_t cell_at(const row_t *row, int column) {
  return column < row->cells.count ? row->cells.items[column]
                                   : (span_t){row->line.source, row->line.end, row->line.end};
}

int count_numbers(const row_t *row) {
  int count = 0;
  FOR_EACH (cell, row->cells) count += !isnan(read_cell(*cell).value);
  return count;
}

/* A spreadsheet's #N/A or #DIV/0! is none. */
bool is_remark(span_t line) {
  const char *text = line.source->text + line.begin;
  text += strspn(text, " \t\"");
  size_t word = strspn(text, "#/0!?" G_CSET_A_2_Z);
  bool is_error = word > 2 && strchr(",;\t|\"\n", text[word]) &&
                  (text[1] != '#' || (text[word] && text[word] != '\n'));
  return (*text == '#' && !is_error) || *text == '%' || *text == '!' ||
         g_str_has_prefix(text, "//");
}

span_t without_remark(span_t line) {
  const char *text = line.source->text + line.begin;
  const char *remark = g_strstr_len(text, line.end - line.begin, " # ");
  if (remark && !memchr(text, '"', (size_t)(remark - text)))
    line.end = line.begin + (int)(remark - text);
  return line;
}

bool next_line(span_t *line) {
  const char *text = line->source->text;
  line->begin = line->end + (int)strspn(text + line->end, "\n");
  line->end = line->begin + (int)strcspn(text + line->begin, "\n");
  return line->begin < line->end;
}

static bool starts_group(const char *text) { return strspn(text, G_CSET_DIGITS) == 3; }

/* In 1,234.5 or 1.234,5 or 1'234, the first mark can only set off thousands. Else this gives 0. */
static char thousands_mark(const char *c, const char *stop) {
  c += *c == '-' || *c == '+';
  size_t digits = strspn(c, G_CSET_DIGITS);
  if (digits < 1 || digits > 3 || *c == '0' || stop - c < 5 || !strchr(".,'", c[digits])) return 0;
  char mark = c[digits];
  int groups = 0;
  for (c += digits; stop - c >= 4 && *c == mark && starts_group(c + 1); c += 4) groups++;
  bool is_clear = c < stop ? *c != mark && (*c == '.' || *c == ',') : mark == '\'';
  return (char)(groups > 0 && is_clear ? mark : 0);
}

reading_t read_cell(span_t cell) {
  enum { LONGEST = 400 };
  char plain[LONGEST + 1], *end = NULL;
  const char *c = cell.source->text + cell.begin, *stop = cell.source->text + cell.end;
  reading_t reading = {.value = NAN};
  size_t length = 0;
  gunichar thousands = (gunichar)thousands_mark(c, stop);
  for (; c < stop && length < LONGEST; c = g_utf8_next_char(c)) {
    gunichar letter = g_utf8_get_char(c);
    bool after_sign = length == 1 && !g_ascii_isdigit(*plain) && !reading.mark;
    if (is_blank(letter) && (after_sign || (!reading.mark && starts_group(g_utf8_next_char(c)))))
      continue;
    if (letter == thousands && !reading.mark) continue;
    if (letter == 0x2212 || (letter >= 0x2010 && letter <= 0x2013)) letter = '-';
    if (letter == 'd' || letter == 'D') letter = 'e'; /* Fortran's */
    if (letter >= 0x80 || !strchr(G_CSET_DIGITS "+-.,eE", (int)letter)) return reading;
    if (letter == '.' || letter == ',') {
      size_t sign = length > 0 && !g_ascii_isdigit(*plain);
      reading.mark = (char)letter;
      reading.may_group = !thousands && length > sign && length - sign <= 3 && plain[sign] != '0' &&
                          stop - c == 4 && starts_group(c + 1);
    }
    plain[length++] = (char)(letter == ',' ? '.' : letter);
  }
  plain[length] = '\0';
  double value = g_ascii_strtod(plain, &end);
  if (c == stop && length > 0 && !*end && isfinite(value)) reading.value = value;
  return reading;
}
