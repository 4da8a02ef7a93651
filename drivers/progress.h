/* A progress bar on standard error, shown only on a terminal and only once a run proves long. */
#ifndef COURANT_DRIVERS_PROGRESS_H
#define COURANT_DRIVERS_PROGRESS_H

#include <stdbool.h>

typedef struct {
  bool enabled, visible;
  double drawn_at;
} progress_t;

progress_t progress_create(void);
void progress_update(progress_t *progress, double seconds, double fraction_done, long long steps);
void progress_clear(progress_t *progress);

#endif
