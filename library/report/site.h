/* The files of a site in; out, the same files in a folder that may hold others too.
 *
 * Each ends with a seal: a comment with a hash of its name and contents. A file is the report's own
 * only while that fits, so one that the user has written, copied or edited is never replaced or
 * deleted, and a report that was interrupted leaves nothing to repair. */
#ifndef COURANT_LIBRARY_REPORT_SITE_H
#define COURANT_LIBRARY_REPORT_SITE_H

#include "compiler/support/diagnostics.h"

#define SITE_INDEX "index.html"
#define SITE_SCHEMES "schemes" /* the one folder within it */

typedef struct {
  const char *name; /* within the site */
  const char *text;
} site_file_t;
typedef LIST(site_file_t) site_files_t;

/* Before the work: makes the folders, and finds whether the index could be written. */
bool site_prepare(diagnostics_t *log, const char *folder);

/* Writes nothing if another's file is in the way. It deletes the files of an earlier report that
 * this one lacks. False after an error. */
bool site_write(diagnostics_t *log, const char *folder, site_files_t files);

#endif
