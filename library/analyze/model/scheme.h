/* A scheme in; out, the whole sheet of its analysis. */
#ifndef COURANT_LIBRARY_ANALYZE_MODEL_SCHEME_H
#define COURANT_LIBRARY_ANALYZE_MODEL_SCHEME_H

#include "compiler/analysis/subject.h"
#include "library/analyze/sheet.h"

/* False after an error in the subject's log. */
bool describe_scheme(const subject_t *subject, analysis_settings_t settings, sheet_t *sheet);

#endif
