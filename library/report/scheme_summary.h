/* An audited scheme in; out, all that its page and its row of the table say of it. */
#ifndef COURANT_LIBRARY_REPORT_SCHEME_SUMMARY_H
#define COURANT_LIBRARY_REPORT_SCHEME_SUMMARY_H

#include "library/analyze/sheet.h"
#include "library/report/showcase.h"
#include "library/verify/audits.h"

typedef struct {
  const char *name, *caption, *svg;
} picture_t;
typedef LIST(picture_t) pictures_t;

typedef struct {
  const audit_t *audit;
  const char *slug; /* names its files and its kernel */
  sheet_t sheet;    /* it has no text if the scheme was not analysed */
  showcase_t showcase;
  pictures_t wave_pictures, solution_pictures;
  const char
      *remarks; /* what went wrong in making these, which is no fault of the scheme's claims */
} scheme_summary_t;

/* Fills in a summary that has its audit and its slug. A scheme that needs arguments or a particular
 * equation is shown on the first of the audited problems that uses it. Many may run at once. */
void scheme_summary_compile(arena_t *arena, scheme_summary_t *summary, const audits_t *audits,
                            bool draws);

#endif
