/* A scheme in; out, the whole sheet of its analysis. */
#ifndef COURANT_LIBRARY_ANALYZE_SCHEME_H
#define COURANT_LIBRARY_ANALYZE_SCHEME_H

#include "compiler/analysis/subject.h"
#include "library/analyze/sheet.h"

typedef struct {
  notation_t notation;
  ptrdiff_t degree; /* 0 for the default */
  double at;        /* NaN likewise */
  bool draws;       /* whether the sheet's figure is wanted */
} analysis_settings_t;

/* False after an error in the subject's log. */
bool describe_scheme(const subject_t *subject, analysis_settings_t settings, sheet_t *sheet);

#endif
