/* The messages of an operation's log in; out, the session's public diagnostics. */
#include "library/session/session.h"

#include <string.h>

static courant_location public_location(arena_t *arena, location_t location) {
  return (courant_location){location.path ? arena_printf(arena, "%s", location.path) : NULL,
                            location.line, location.column, location.end_line, location.end_column};
}

static const char *lines_under(arena_t *arena, const message_t *message, const char *heading) {
  const char *lines = NULL;
  FOR_EACH (detail, message->details)
    if (strcmp(detail->heading, heading) == 0)
      lines = arena_printf(arena, "%s%s%s", lines ? lines : "", lines ? "\n" : "", detail->text);
  return lines;
}

static const courant_diagnostic *public_diagnostic(arena_t *arena, const message_t *message) {
  static const courant_severity severities[] = {[SEVERITY_NOTE] = COURANT_SEVERITY_NOTE,
                                                [SEVERITY_WARNING] = COURANT_SEVERITY_WARNING,
                                                [SEVERITY_ERROR] = COURANT_SEVERITY_ERROR};
  courant_note *notes = ARENA_NEW(arena, courant_note, message->details.count), *note = notes;
  FOR_EACH (detail, message->details)
    *note++ = (courant_note){arena_printf(arena, "%s", detail->heading),
                             arena_printf(arena, "%s", detail->text),
                             public_location(arena, detail->location)};
  courant_diagnostic *diagnostic = ARENA_NEW(arena, courant_diagnostic, 1);
  *diagnostic = (courant_diagnostic){.severity = severities[message->severity],
                                     .message = arena_printf(arena, "%s", message->text),
                                     .location = public_location(arena, message->location),
                                     .notes = notes,
                                     .note_count = (size_t)message->details.count,
                                     .help = lines_under(arena, message, "help"),
                                     .evidence = lines_under(arena, message, "evidence"),
                                     .text = arena_printf(arena, "%s", message->rendered->str)};
  return diagnostic;
}

void session_take_messages(courant_session *session, diagnostics_t *log) {
  arena_t *arena = session->message_arena;
  for (int k = 0; k < log->messages.count; k++)
    LIST_PUSH(arena, session->diagnostics, public_diagnostic(arena, &log->messages.items[k]));
  log_rewind(log, 0);
}

size_t courant_session_diagnostic_count(const courant_session *session) {
  return session ? (size_t)session->diagnostics.count : 0;
}

const courant_diagnostic *courant_session_diagnostic(const courant_session *session, size_t index) {
  return index < courant_session_diagnostic_count(session) ? session->diagnostics.items[index]
                                                           : NULL;
}
