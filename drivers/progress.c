#include "drivers/progress.h"

#include <glib.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double FIRST_DELAY = 0.5, REDRAW_INTERVAL = 0.1;

progress_t progress_create(void) {
  return (progress_t){.enabled = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0,
                      .drawn_at = FIRST_DELAY - REDRAW_INTERVAL};
}

void progress_update(progress_t *progress, double seconds, double fraction_done, long long steps) {
  if (!progress->enabled || seconds < progress->drawn_at + REDRAW_INTERVAL || fraction_done <= 0)
    return;
  char bar[BAR_WIDTH + 1] = {0};
  for (int k = 0; k < BAR_WIDTH; k++) bar[k] = k < (int)(fraction_done * BAR_WIDTH) ? '#' : '.';
  fprintf(stderr, "\r[%s] %3d%%  step %lld, %.0f s left\033[K", bar, (int)(100 * fraction_done),
          steps, seconds * (1 - fraction_done) / fraction_done);
  progress->visible = true;
  progress->drawn_at = seconds;
}

void progress_clear(progress_t *progress) {
  if (progress->visible) fputs("\r\033[K", stderr);
  progress->visible = false;
}
