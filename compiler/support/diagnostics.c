#include "compiler/support/diagnostics.h"

#include "compiler/support/words.h"

enum { MOST_ERRORS_SHOWN = 20, CONTEXT_CHARACTERS = 100 };

diagnostics_t *diagnostics_create(arena_t *arena) {
  diagnostics_t *log = ARENA_NEW(arena, diagnostics_t, 1);
  log->arena = arena;
  log->text = arena_string(arena);
  log->said = arena_table(arena, g_str_hash, g_str_equal);
  return log;
}

/* Shows the line of `where`, or of a very long line the part around it, and underlines it. */
static void append_excerpt(GString *out, span_t where) {
  position_t position = span_position(where);
  const char *text = where.source->text;
  const char *mark = text + where.begin, *mark_end = text + where.end;
  const char *first = text + position.whole_line.begin, *last = text + position.whole_line.end;
  if (position.column > CONTEXT_CHARACTERS)
    first = g_utf8_offset_to_pointer(mark, -CONTEXT_CHARACTERS);
  if (g_utf8_strlen(mark, last - mark) > CONTEXT_CHARACTERS)
    last = g_utf8_offset_to_pointer(mark, CONTEXT_CHARACTERS);

  g_string_append_printf(out, "%5d | ", position.line);
  append_printable(out, first, last - first);
  g_string_append(out, "\n      | ");
  for (const char *c = first; c < mark; c = g_utf8_next_char(c))
    g_string_append_c(out, *c == '\t' ? '\t' : ' ');
  g_string_append_c(out, '^');
  for (const char *c = g_utf8_next_char(mark); c < MIN(mark_end, last); c = g_utf8_next_char(c))
    g_string_append_c(out, '~');
  g_string_append_c(out, '\n');
}

static char *headline(diagnostics_t *log, span_t where, const char *severity, const char *format,
                      va_list arguments) G_GNUC_PRINTF(4, 0);
static char *headline(diagnostics_t *log, span_t where, const char *severity, const char *format,
                      va_list arguments) {
  const char *message = arena_adopt(log->arena, g_strdup_vprintf(format, arguments), g_free);
  if (!where.source) return arena_printf(log->arena, "courant: %s: %s", severity, message);
  position_t position = span_position(where);
  return arena_printf(log->arena, "%s:%d:%d: %s: %s", where.source->path, position.line,
                      position.column, severity, message);
}

static void append_message(diagnostics_t *log, span_t where, const char *line) {
  append_printable(log->text, line, -1);
  g_string_append_c(log->text, '\n');
  if (where.source) append_excerpt(log->text, where);
}

void log_append(diagnostics_t *log, const diagnostics_t *other) {
  g_string_append(log->text, other->text->str);
  log->errors += other->errors;
  log->warnings += other->warnings;
}

bool log_has_failed(const diagnostics_t *log) {
  return log->errors > 0 || (log->is_strict && log->warnings > 0);
}

bool log_is_full(const diagnostics_t *log) { return log->distinct_errors > MOST_ERRORS_SHOWN; }

void report_error_list(diagnostics_t *log, span_t where, const char *format, va_list arguments) {
  log->muted = true;
  log->errors++;
  if (log_is_full(log)) return;
  char *line = headline(log, where, "error", format, arguments);
  if (!g_hash_table_add(log->said, line)) return;
  if (log->distinct_errors++ == MOST_ERRORS_SHOWN) {
    g_string_append(log->text, "courant: further errors are not shown\n");
    return;
  }
  log->muted = false;
  append_message(log, where, line);
}

void report_error(diagnostics_t *log, span_t where, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_error_list(log, where, format, arguments);
  va_end(arguments);
}

void report_warning(diagnostics_t *log, span_t where, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *line = headline(log, where, log->is_strict ? "error" : "warning", format, arguments);
  va_end(arguments);
  log->warnings++;
  log->muted = !g_hash_table_add(log->said, line);
  if (!log->muted) append_message(log, where, line);
}

void report_note(diagnostics_t *log, span_t where, const char *format, ...) {
  if (log->muted || !where.source) return;
  va_list arguments;
  va_start(arguments, format);
  append_message(log, where, headline(log, where, "note", format, arguments));
  va_end(arguments);
}

void report_detail(diagnostics_t *log, const char *heading, const char *text) {
  if (log->muted) return;
  g_string_append_printf(log->text, "      = %s: ", heading);
  append_printable(log->text, text, -1);
  g_string_append_c(log->text, '\n');
}

void report_help(diagnostics_t *log, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_detail(log, "help", arena_adopt(log->arena, g_strdup_vprintf(format, arguments), g_free));
  va_end(arguments);
}

bool report_nearest(diagnostics_t *log, const char *name, name_list_t candidates) {
  const char *nearest = log->muted ? NULL : nearest_word(name, candidates);
  if (nearest) report_help(log, "did you mean '%s'?", nearest);
  return nearest != NULL;
}
