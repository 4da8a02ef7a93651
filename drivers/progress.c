#include "drivers/progress.h"

#include "drivers/interrupt.h"

#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double FIRST_DELAY = 0.5, REDRAW_INTERVAL = 0.1;

static void draw_bar(progress_t *progress, const courant_progress *done) {
  if (!progress->enabled || done->seconds < progress->drawn_at + REDRAW_INTERVAL ||
      done->fraction <= 0)
    return;
  char bar[BAR_WIDTH + 1] = {0};
  for (int k = 0; k < BAR_WIDTH; k++) bar[k] = k < (int)(done->fraction * BAR_WIDTH) ? '#' : '.';
  fprintf(stderr, "\r[%s] %3d%%  step %lld, %.0f s left\033[K", bar, (int)(100 * done->fraction),
          done->steps, done->seconds * (1 - done->fraction) / done->fraction);
  progress->visible = true;
  progress->drawn_at = done->seconds;
}

static void clear_bar(progress_t *progress) {
  if (progress->visible) fputs("\r\033[K", stderr);
  progress->visible = false;
}

static bool on_progress(void *data, const courant_progress *done) {
  progress_t *progress = data;
  invocation_t *call = progress->call;
  bool begins_a_run = done->seconds == 0;
  if (begins_a_run) progress->drawn_at = FIRST_DELAY - REDRAW_INTERVAL;
  draw_bar(progress, done);
  if (begins_a_run || done->fraction >= 1 ||
      call->printed < courant_session_diagnostic_count(call->session))
    clear_bar(progress);
  print_early_diagnostics(call);
  return !interrupt_is_noted();
}

bool progress_can_be_shown(void) {
  return isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

void progress_begin(progress_t *progress, invocation_t *call) {
  *progress = (progress_t){call, .enabled = is_first_rank(call) && progress_can_be_shown()};
  courant_session_on_progress(call->session, on_progress, progress);
}

void progress_end(progress_t *progress) {
  clear_bar(progress);
  courant_session_on_progress(progress->call->session, NULL, NULL);
}
