/* A recurrence at a probe's numbers in; out, what it does to single waves, in floating point. */
#ifndef COURANT_ANALYSIS_GROWTH_H
#define COURANT_ANALYSIS_GROWTH_H

#include "compiler/analysis/recurrence.h"

#include <complex.h>

/* The factors by which a period multiplies the wave of number b; the first is nearest to
 * `expected`. */
typedef LIST(double complex) roots_t;
roots_t growth_factors(const recurrence_t *recurrence, const probe_t *probe, double b,
                       double complex expected);

/* The same for a constant state, with a complex number in place of the probe's z. */
roots_t factors_of_constant(const recurrence_t *recurrence, probe_t probe, double complex z);

/* The wave that grows fastest in any branch, and by how much in a step. */
typedef struct {
  double b, growth;
} worst_wave_t;
worst_wave_t worst_wave(lineariser_t *lineariser, probe_t *probe);

#endif
