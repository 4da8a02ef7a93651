/* A command's files in; out, an audit of each of their declarations, made on several threads. */
#ifndef COURANT_LIBRARY_VERIFY_AUDITS_H
#define COURANT_LIBRARY_VERIFY_AUDITS_H

#include "drivers/command.h"
#include "library/verify/audit.h"

typedef struct {
  LIST(audit_t) list;
  int threads;
  /* These may be NULL. The first runs on a worker, after audit number k. The second runs on the
   * caller's thread, in the order of the files. */
  void (*follow_up)(void *data, int k);
  void (*show)(const audit_t *audit);
  void *data;
} audits_t;

/* Of the files that are named; without any, those of -f; and without those, the catalogue. It reads
 * --threads too. */
exit_status_t audits_gather(context_t *context, audits_t *audits);

/* Their messages go to the context's log. */
void audits_run(context_t *context, const audits_t *audits);

/* "3 proved, 1 tested, 0 false", and any failures to build, warnings and notes. */
const char *audits_total(arena_t *arena, const audit_t *audits, int count);

#endif
