/* Writes a file whole or not at all: under a temporary name beside it, which is then renamed. */
#ifndef COURANT_LIBRARY_SUPPORT_FILES_H
#define COURANT_LIBRARY_SUPPORT_FILES_H

#include "compiler/support/diagnostics.h"

#include <stdio.h>

typedef struct {
  FILE *stream;
  const char *path;               /* as the user gave it */
  const char *target, *temporary; /* NULL for a device or a pipe, which is written directly */
} pending_file_t;

/* Each of these returns false after logging an error, and then leaves nothing behind. */
bool file_begin(diagnostics_t *log, const char *path, pending_file_t *file);
bool file_close(diagnostics_t *log, pending_file_t *file);
bool file_publish(diagnostics_t *log, pending_file_t *file); /* once it is closed */

/* All three at once. */
bool write_whole_file(diagnostics_t *log, const char *path, const GString *bytes);

/* Drops a file that was begun and not published. */
void file_abandon(pending_file_t *file);

/* Finds out now, and not after a long run, whether `path` could be written. */
bool file_can_be_written(diagnostics_t *log, const char *path);

/* In either case. `extension` has its dot. */
bool has_extension(const char *path, const char *extension);

#endif
