/* The rates of a run's source, and a step, in; out, whether the scheme follows that source.
 *
 * For the source mu u, a step multiplies a constant state by some G(mu dt), which the analysis
 * gives for a complex mu too. It is compared with exp(mu dt) over the steps of the run. */
#ifndef COURANT_LIBRARY_ADVICE_SOURCE_STEP_H
#define COURANT_LIBRARY_ADVICE_SOURCE_STEP_H

#include "library/advice/analysis.h"
#include "library/advice/source_rates.h"

typedef struct {
  const simulation_t *simulation;
  const advisor_t *advisor; /* NULL if the scheme cannot be analysed */
  source_rates_t rates;
} source_judge_t;

/* The longest step that resolves a source which grows or turns: `dt` or more if that does.
 * Infinite if any step will do. */
double resolving_dt(const source_judge_t *judge, double dt);

/* The rate at which the source damps or turns, if steps of `dt` would make that double in the rest
 * of the run. Otherwise 0. */
double complex unstable_rate(const source_judge_t *judge, double dt);

#endif
