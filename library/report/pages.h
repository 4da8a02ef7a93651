/* Summaries of schemes in; out, the pages of the site. `draws` is false where there was no gnuplot.
 */
#ifndef COURANT_LIBRARY_REPORT_PAGES_H
#define COURANT_LIBRARY_REPORT_PAGES_H

#include "library/report/scheme_summary.h"

/* scheme_page.c */
const char *scheme_page(arena_t *arena, const scheme_summary_t *summary, bool draws);

/* index_page.c. A row needs only its own summary, which can then be freed. `rows` has one for each
 * audit, or NULL for what is not a scheme. */
const char *index_row(arena_t *arena, const scheme_summary_t *summary);
const char *index_page(arena_t *arena, const audits_t *audits, const char *const *rows, bool draws);

static inline const char *speed_text(arena_t *arena, double speed) {
  return arena_printf(arena, "%.*f", speed < 10 ? 2 : 0, speed);
}

#endif
