/* Some files in; out, an audit of each of their declarations, made on several threads. */
#ifndef COURANT_LIBRARY_VERIFY_AUDITS_H
#define COURANT_LIBRARY_VERIFY_AUDITS_H

#include "library/session/session.h"
#include "library/verify/audit.h"

typedef struct {
  LIST(audit_t) list;
  int threads;
  bool claims_only;
  GString *text; /* if not NULL, it gets the lines about each audit as that is finished */
  void (*follow_up)(void *data, int k); /* if not NULL, it runs on a worker after audit number k */
  void *data;
} audits_t;

/* Of the files at `paths`; without any, of those that the session has loaded; and without those, of
 * the catalogue. `threads` is 0 for one on each processor. */
courant_outcome audits_gather(context_t *context, const char *const *paths, int threads,
                              audits_t *audits);

/* In the order of the files, each audit is added to the result and its messages to the context's
 * log, and progress is reported. False after an error, if the caller has asked to stop. */
bool audits_run(context_t *context, const audits_t *audits, courant_result *result);

#endif
