/* Collects messages about a description. Only the driver prints them. */
#ifndef COURANT_SUPPORT_DIAGNOSTICS_H
#define COURANT_SUPPORT_DIAGNOSTICS_H

#include "compiler/support/source.h"

typedef struct {
  arena_t *arena;
  GString *text;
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

/* Adds "did you mean ...?" if a candidate is close to `name`; returns whether it did. */
bool report_nearest(diagnostics_t *log, const char *name, name_list_t candidates);

#endif
