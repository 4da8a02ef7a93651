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

void split_line(span_t line, char separator, row_t *row) {
  const char *text = line.source->text;
  bool in_quotes = false;
  row->line = line;
  row->count = 0;
  for (int begin = line.begin, at = begin; at <= line.end && row->count < MOST_CELLS; at++) {
    in_quotes ^= text[at] == '"';
    if (at < line.end && (in_quotes || text[at] != separator)) continue;
    span_t cell = unquoted((span_t){line.source, begin, at});
    if (separator != ' ' || cell.begin < cell.end) row->cells[row->count++] = cell;
    begin = at + 1;
  }
  while (row->count > 0 && row->cells[row->count - 1].begin == row->cells[row->count - 1].end)
    row->count--;
}

bool next_line(span_t *line) {
  const char *text = line->source->text;
  line->begin = line->end + (int)strspn(text + line->end, "\n");
  line->end = line->begin + (int)strcspn(text + line->begin, "\n");
  return line->begin < line->end;
}

static bool starts_group(const char *text) { return strspn(text, G_CSET_DIGITS) == 3; }

reading_t read_cell(span_t cell) {
  enum { LONGEST = 400 };
  char plain[LONGEST + 1], *end = NULL;
  const char *c = cell.source->text + cell.begin, *stop = cell.source->text + cell.end;
  reading_t reading = {.value = NAN};
  size_t length = 0;
  for (; c < stop && length < LONGEST; c = g_utf8_next_char(c)) {
    gunichar letter = g_utf8_get_char(c);
    bool after_sign = length == 1 && !g_ascii_isdigit(*plain) && !reading.mark;
    if (is_blank(letter) && (after_sign || (!reading.mark && starts_group(g_utf8_next_char(c)))))
      continue;
    if (letter == 0x2212 || (letter >= 0x2010 && letter <= 0x2013)) letter = '-';
    if (letter == 'd' || letter == 'D') letter = 'e'; /* Fortran's */
    if (letter >= 0x80 || !strchr(G_CSET_DIGITS "+-.,eE", (int)letter)) return reading;
    if (letter == '.' || letter == ',') {
      size_t sign = length > 0 && !g_ascii_isdigit(*plain);
      reading.mark = (char)letter;
      reading.may_group = length > sign && length - sign <= 3 && plain[sign] != '0' &&
                          stop - c == 4 && starts_group(c + 1);
    }
    plain[length++] = (char)(letter == ',' ? '.' : letter);
  }
  plain[length] = '\0';
  double value = g_ascii_strtod(plain, &end);
  if (c == stop && length > 0 && !*end && isfinite(value)) reading.value = value;
  return reading;
}

bool heading_is(span_t cell, const char *name, bool in_any_case) {
  const char *text = cell.source->text + cell.begin;
  int length = (int)strlen(name);
  if (cell.end - cell.begin < length ||
      (in_any_case ? g_ascii_strncasecmp : strncmp)(text, name, (size_t)length) != 0)
    return false;
  span_t rest = trimmed((span_t){cell.source, cell.begin + length, cell.end});
  return rest.begin == rest.end || strchr("([", cell.source->text[rest.begin]);
}
