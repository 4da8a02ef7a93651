#include "library/analyze/sheet.h"

#include "compiler/support/words.h"

#include <string.h>

enum { LABEL_WIDTH = 14, COLUMN_WIDTH = 14 };

const char *verbatim(arena_t *arena, notation_t notation, const char *text) {
  GString *printable = arena_string(arena), *escaped = arena_string(arena);
  append_printable(printable, text, -1);
  if (notation == NOTATION_PLAIN) return printable->str;
  for (const char *c = printable->str; *c; c++)
    g_string_append_printf(escaped, strchr("\\{}$&#^_%~", *c) ? "\\symbol{%d}" : "%c", *c);
  return arena_printf(arena, "\\texttt{%s}", escaped->str);
}

const char *inline_formula(arena_t *arena, notation_t notation, const char *formula) {
  return notation == NOTATION_LATEX ? arena_printf(arena, "$%s$", formula) : formula;
}

const char *sheet_range(const sheet_t *sheet, extent_t range, const char *symbol) {
  if (sheet->notation == NOTATION_LATEX && strcmp(symbol, "nu") == 0) symbol = "\\nu";
  return inline_formula(sheet->arena, sheet->notation,
                        extent_text(sheet->arena, range, symbol, sheet->notation));
}

static void release_json(void *value) { json_decref(value); }

sheet_t sheet_create(arena_t *arena, notation_t notation, const char *title, const char *rest) {
  sheet_t sheet = {arena, notation, arena_string(arena),
                   .json = arena_adopt(arena, json_object(), release_json)};
  g_string_append_printf(sheet.text, "%s%s\n%s", verbatim(arena, notation, title), rest,
                         notation ? "\\begin{description}\n" : "");
  return sheet;
}

static void begin_line(sheet_t *sheet, const char *label) {
  if (sheet->notation == NOTATION_PLAIN)
    g_string_append_printf(sheet->text, "  %-*s", LABEL_WIDTH, label);
  else
    g_string_append_printf(sheet->text, *label ? "\\item[%s] " : "\\par%s ", label);
}

void sheet_say(sheet_t *sheet, const char *label, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  begin_line(sheet, label);
  g_string_append_vprintf(sheet->text, format, arguments);
  g_string_append_c(sheet->text, '\n');
  va_end(arguments);
}

void sheet_display(sheet_t *sheet, const char *label, const char *left, const char *right) {
  sheet_say(sheet, label, sheet->notation ? "\\[ %s = %s \\]" : "%s = %s", left, right);
}

void sheet_amend(sheet_t *sheet, const char *label, const char *text) {
  sheet_t opening = {.notation = sheet->notation, .text = arena_string(sheet->arena)};
  g_string_append_c(opening.text, '\n');
  begin_line(&opening, label);
  const char *line = strstr(sheet->text->str, opening.text->str);
  if (line) g_string_insert(sheet->text, strchr(line + 1, '\n') - sheet->text->str, text);
}

void sheet_table(sheet_t *sheet, int columns, name_list_t cells) {
  if (sheet->notation)
    g_string_append_printf(sheet->text, "\\par\\begin{tabular}{*{%d}{l}}\n", columns);
  for (int k = 0; k < cells.count; k++) {
    bool last = k % columns == columns - 1;
    if (sheet->notation) {
      g_string_append_printf(sheet->text, "%s %s", cells.items[k], last ? "\\\\\n" : "& ");
      continue;
    }
    if (k % columns == 0) begin_line(sheet, "");
    g_string_append_printf(sheet->text, "%-*s%s", last ? 0 : COLUMN_WIDTH, cells.items[k],
                           last ? "\n" : "");
  }
  if (sheet->notation) g_string_append(sheet->text, "\\end{tabular}\n");
}

panel_t wave_panel(const char *title, const char *y_label) {
  panel_t panel = panel_create("wave number b/pi", y_label);
  panel.title = title;
  panel.x = (range_t){0, 1};
  return panel;
}

void sheet_set(sheet_t *sheet, const char *key, json_t *value) {
  json_object_set_new(sheet->json, key, value);
}

json_t *range_json(extent_t range) {
  if (range.is_empty) return json_null();
  return json_pack("[o, o]", json_number_or_null(range.lower.value),
                   json_number_or_null(range.upper.value));
}

sheet_entries_t sheet_entries(const sheet_t *sheet) {
  sheet_entries_t entries = {0};
  GString *text = NULL;
  for (const char *line = sheet->text->str; *line; line = strchr(line, '\n') + 1) {
    size_t margin = text ? 2 + LABEL_WIDTH : 0;
    const char *label = g_strstrip(arena_strndup(sheet->arena, line, margin));
    if (*label || !text)
      LIST_PUSH(sheet->arena, entries, (sheet_entry_t){label, text = arena_string(sheet->arena)});
    else
      g_string_append_c(text, '\n');
    g_string_append_len(text, line + margin, (gssize)strcspn(line + margin, "\n"));
  }
  return entries;
}

GString *sheet_finish(sheet_t *sheet) {
  return g_string_append(sheet->text, sheet->notation ? "\\end{description}\n" : "");
}
