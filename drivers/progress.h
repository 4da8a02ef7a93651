/* What the command does during a long run: it prints the warnings so far, draws a progress bar, and
 * passes on an interrupt. The bar is on standard error, only on a terminal, and only once the run
 * proves long. */
#ifndef COURANT_DRIVERS_PROGRESS_H
#define COURANT_DRIVERS_PROGRESS_H

#include "drivers/command.h"

typedef struct {
  invocation_t *call;
  bool enabled, visible;
  double drawn_at;
} progress_t;

bool progress_can_be_shown(void);

/* Between these, `progress` serves the session's progress function. */
void progress_begin(progress_t *progress, invocation_t *call);
void progress_end(progress_t *progress);

#endif
