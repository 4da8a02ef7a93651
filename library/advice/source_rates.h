/* A run that is about to start in; out, the fastest rates at which its source damps a change of the
 * state, makes it grow, and turns it. They are eigenvalues of the source's Jacobian. */
#ifndef COURANT_LIBRARY_ADVICE_SOURCE_RATES_H
#define COURANT_LIBRARY_ADVICE_SOURCE_RATES_H

#include "library/advice/rehearsal.h"

#include <complex.h>

/* Each is 0 if the source does no such thing. */
typedef struct {
  double damping;         /* lambda, for the source -lambda u */
  double complex growing; /* the eigenvalue with the largest real part */
  double complex turning; /* that with the largest imaginary part, unless it is mostly damped */
  bool varies_with_place;
} source_rates_t;

/* For one unknown, over the `states` of the run and those to which its source and boundaries lead.
 * For a system, at the initial states. All are 0 if `rehearsal` is NULL. */
source_rates_t find_source_rates(const simulation_t *simulation, const rehearsal_t *rehearsal,
                                 const term_profiles_t *terms, range_t states);

#endif
