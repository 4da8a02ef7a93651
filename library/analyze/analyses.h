/* The four kinds of analysis. Each takes options that suit it, and makes a whole sheet. */
#ifndef COURANT_LIBRARY_ANALYZE_ANALYSES_H
#define COURANT_LIBRARY_ANALYZE_ANALYSES_H

#include "library/analyze/sheet.h"
#include "library/session/context.h"

/* A scheme on the scalar linear equation, and a limiter, in exact arithmetic. */
courant_outcome analyze_on_model(context_t *context, const courant_analyze_options *options,
                                 name_list_t symbolic, analysis_settings_t settings,
                                 sheet_t *sheet);
courant_outcome analyze_limiter(context_t *context, const courant_analyze_options *options,
                                analysis_settings_t settings, sheet_t *sheet);

/* A scheme's kernel, linearised about a constant state of any equation. */
courant_outcome analyze_on_equation(context_t *context, const courant_analyze_options *options,
                                    analysis_settings_t settings, sheet_t *sheet);

/* The spectrum of a step with a problem's boundaries. */
courant_outcome analyze_on_problem(context_t *context, const courant_analyze_options *options,
                                   analysis_settings_t settings, sheet_t *sheet);

#endif
