/* An audited scheme in; out, all that its page and its row of the table say of it. */
#ifndef COURANT_DRIVERS_REPORT_DOSSIER_H
#define COURANT_DRIVERS_REPORT_DOSSIER_H

#include "drivers/analyze/sheet.h"
#include "drivers/report/showcase.h"
#include "drivers/verify/audits.h"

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
} dossier_t;

/* Fills in a dossier that has its audit and its slug. A scheme that needs arguments or a particular
 * equation is shown on the first of the audited problems that uses it. Many may run at once. */
void dossier_compile(arena_t *arena, dossier_t *dossier, const audits_t *audits, bool draws);

#endif
