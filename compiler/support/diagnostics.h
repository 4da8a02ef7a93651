/* Collects messages about a description. Only the driver prints them. */
#ifndef COURANT_SUPPORT_DIAGNOSTICS_H
#define COURANT_SUPPORT_DIAGNOSTICS_H

#include "compiler/support/source.h"

typedef enum { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } severity_t;

/* A span in lines and columns, which outlives its source. Without a path it is nowhere. */
typedef struct {
  const char *path;
  int line, column, end_line, end_column;
} location_t;

/* A note, a help or another line under a message. */
typedef struct {
  const char *heading, *text;
  location_t location;
} detail_t;

typedef struct {
  severity_t severity;
  const char *text;
  location_t location;
  LIST(detail_t) details;
  GString *rendered; /* for a terminal, with its details and its source lines */
} message_t;

typedef struct {
  arena_t *arena;
  LIST(message_t) messages;
  GString *text; /* all of them, rendered; only diagnostics.c writes to it */
  int errors;
  int distinct_errors;
  int warnings;
  bool is_strict;   /* warnings are worded as errors, though they stop nothing */
  GHashTable *said; /* a function that is inlined twice must not be blamed twice */
  bool muted;       /* the last error was left out, and so are its notes */
} diagnostics_t;

diagnostics_t *diagnostics_create(arena_t *arena);

/* Adds all that another log holds. */
void log_append(diagnostics_t *log, const diagnostics_t *other);

/* The same, but they do not count as errors or warnings of this log. */
void log_copy_messages(diagnostics_t *log, const diagnostics_t *other);

/* Keeps only the first `count` messages. The counts of errors and warnings stay. */
void log_rewind(diagnostics_t *log, int count);

/* Whether it has an error, or a warning that counts as one. */
bool log_has_failed(const diagnostics_t *log);

void report_error(diagnostics_t *log, span_t where, const char *format, ...) G_GNUC_PRINTF(3, 4);
void report_error_list(diagnostics_t *log, span_t where, const char *format, va_list arguments)
    G_GNUC_PRINTF(3, 0);

/* Whether further errors go unseen, and so are not worth explaining. */
bool log_is_full(const diagnostics_t *log);

void report_warning(diagnostics_t *log, span_t where, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* These add to the last message: another place that matters, and what would mend it. */
void report_note(diagnostics_t *log, span_t where, const char *format, ...) G_GNUC_PRINTF(3, 4);
void report_help(diagnostics_t *log, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Adds a line under another heading than "help". */
void report_detail(diagnostics_t *log, const char *heading, const char *text);

/* Adds what another program has printed, as it is. */
void report_output(diagnostics_t *log, const char *output);

/* Adds "did you mean ...?" if a candidate is close to `name`; returns whether it did. */
bool report_nearest(diagnostics_t *log, const char *name, name_list_t candidates);

#endif
