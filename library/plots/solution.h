/* A run in; out, the pictures that its --plot options ask for. Every rank makes each of these
 * calls.
 */
#ifndef COURANT_LIBRARY_PLOTS_SOLUTION_H
#define COURANT_LIBRARY_PLOTS_SOLUTION_H

#include "library/formats/output.h"

typedef struct run_plots run_plots_t;

/* Before the run: whether they can all be drawn. An error is logged. */
courant_outcome run_plots_check(context_t *context);

/* The context's arena owns the result. */
run_plots_t *run_plots_begin(context_t *context, const simulation_t *simulation,
                             columns_t quantities);

/* Whether any is animated, and so wants frames: the first state, some between, and the last. */
bool run_plots_are_animated(const run_plots_t *plots);
void run_plots_add_frame(run_plots_t *plots);

/* Draws them, with the state as it is now. False after an error. */
bool run_plots_finish(run_plots_t *plots);

#endif
