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

static char *formatted(diagnostics_t *log, const char *format, va_list arguments)
    G_GNUC_PRINTF(2, 0);
static char *formatted(diagnostics_t *log, const char *format, va_list arguments) {
  return arena_adopt(log->arena, g_strdup_vprintf(format, arguments), g_free);
}

static location_t location_of(diagnostics_t *log, span_t where) {
  if (!where.source) return (location_t){0};
  int last = CLAMP(where.end, where.begin, where.source->length);
  position_t begin = span_position(where), end = span_position((span_t){where.source, last, last});
  return (location_t){arena_printf(log->arena, "%s", where.source->path), begin.line, begin.column,
                      end.line, end.column};
}

static char *headline(diagnostics_t *log, location_t location, severity_t severity,
                      const char *text) {
  static const char *const words[] = {
      [SEVERITY_NOTE] = "note", [SEVERITY_WARNING] = "warning", [SEVERITY_ERROR] = "error"};
  if (!location.path) return arena_printf(log->arena, "courant: %s: %s", words[severity], text);
  return arena_printf(log->arena, "%s:%d:%d: %s: %s", location.path, location.line, location.column,
                      words[severity], text);
}

static void begin_message(diagnostics_t *log, severity_t severity, location_t location,
                          const char *text) {
  message_t message = {severity, text, location, .rendered = arena_string(log->arena)};
  LIST_PUSH(log->arena, log->messages, message);
}

/* A detail that follows no message stands alone, as a note. */
static void add_detail(diagnostics_t *log, const char *heading, location_t location,
                       const char *text) {
  detail_t detail = {arena_printf(log->arena, "%s", heading), arena_printf(log->arena, "%s", text),
                     location};
  if (log->messages.count == 0) begin_message(log, SEVERITY_NOTE, location, detail.text);
  LIST_PUSH(log->arena, log->messages.items[log->messages.count - 1].details, detail);
}

static void render(diagnostics_t *log, const char *text) {
  g_string_append(log->messages.items[log->messages.count - 1].rendered, text);
  g_string_append(log->text, text);
}

static void render_line(diagnostics_t *log, span_t where, const char *line) {
  GString *text = g_string_new(NULL);
  append_printable(text, line, -1);
  g_string_append_c(text, '\n');
  if (where.source) append_excerpt(text, where);
  render(log, text->str);
  g_string_free(text, TRUE);
}

static location_t copy_location(diagnostics_t *log, location_t location) {
  if (location.path) location.path = arena_printf(log->arena, "%s", location.path);
  return location;
}

void log_copy_messages(diagnostics_t *log, const diagnostics_t *other) {
  FOR_EACH (message, other->messages) {
    begin_message(log, message->severity, copy_location(log, message->location),
                  arena_printf(log->arena, "%s", message->text));
    FOR_EACH (detail, message->details)
      add_detail(log, detail->heading, copy_location(log, detail->location), detail->text);
    render(log, message->rendered->str);
  }
}

void log_append(diagnostics_t *log, const diagnostics_t *other) {
  log_copy_messages(log, other);
  log->errors += other->errors;
  log->warnings += other->warnings;
}

void log_rewind(diagnostics_t *log, int count) {
  gsize length = log->text->len;
  while (log->messages.count > count)
    length -= log->messages.items[--log->messages.count].rendered->len;
  g_string_truncate(log->text, length);
}

bool log_has_failed(const diagnostics_t *log) {
  return log->errors > 0 || (log->is_strict && log->warnings > 0);
}

bool log_is_full(const diagnostics_t *log) { return log->distinct_errors > MOST_ERRORS_SHOWN; }

void report_error_list(diagnostics_t *log, span_t where, const char *format, va_list arguments) {
  log->muted = true;
  log->errors++;
  if (log_is_full(log)) return;
  const char *text = formatted(log, format, arguments);
  location_t location = location_of(log, where);
  char *line = headline(log, location, SEVERITY_ERROR, text);
  if (!g_hash_table_add(log->said, line)) return;
  if (log->distinct_errors++ == MOST_ERRORS_SHOWN) {
    begin_message(log, SEVERITY_NOTE, (location_t){0}, "further errors are not shown");
    render(log, "courant: further errors are not shown\n");
    return;
  }
  log->muted = false;
  begin_message(log, SEVERITY_ERROR, location, text);
  render_line(log, where, line);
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
  const char *text = formatted(log, format, arguments);
  va_end(arguments);
  severity_t severity = log->is_strict ? SEVERITY_ERROR : SEVERITY_WARNING;
  location_t location = location_of(log, where);
  char *line = headline(log, location, severity, text);
  log->warnings++;
  log->muted = !g_hash_table_add(log->said, line);
  if (log->muted) return;
  begin_message(log, severity, location, text);
  render_line(log, where, line);
}

void report_note(diagnostics_t *log, span_t where, const char *format, ...) {
  if (log->muted || !where.source) return;
  va_list arguments;
  va_start(arguments, format);
  const char *text = formatted(log, format, arguments);
  va_end(arguments);
  location_t location = location_of(log, where);
  add_detail(log, "note", location, text);
  render_line(log, where, headline(log, location, SEVERITY_NOTE, text));
}

void report_detail(diagnostics_t *log, const char *heading, const char *text) {
  if (log->muted) return;
  add_detail(log, heading, (location_t){0}, text);
  render_line(log, (span_t){0}, arena_printf(log->arena, "      = %s: %s", heading, text));
}

void report_output(diagnostics_t *log, const char *output) {
  if (log->muted || !*output) return;
  add_detail(log, "output", (location_t){0}, output);
  render(log, output);
}

void report_help(diagnostics_t *log, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_detail(log, "help", formatted(log, format, arguments));
  va_end(arguments);
}

bool report_nearest(diagnostics_t *log, const char *name, name_list_t candidates) {
  const char *nearest = log->muted ? NULL : nearest_word(name, candidates);
  if (nearest) report_help(log, "did you mean '%s'?", nearest);
  return nearest != NULL;
}
