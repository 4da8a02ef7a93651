/* An operation's plot options and its figures in; out, files, or text for the terminal. */
#ifndef COURANT_LIBRARY_PLOTS_TARGETS_H
#define COURANT_LIBRARY_PLOTS_TARGETS_H

#include "library/plots/figure.h"

static inline bool plots_are_wanted(const context_t *context) { return context->plots.count > 0; }
bool plots_are_animated(const context_t *context);

/* Before the work: whether they can all be drawn. An error is logged. */
courant_outcome plots_check(context_t *context, bool may_be_animated);

/* An animation has all the frames, on common axes; any other picture is of the last alone. False
 * after an error. */
bool plots_draw(context_t *context, figure_t *frames, int count);

#endif
