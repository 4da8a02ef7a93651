/* Proofs that a step is monotone, does not raise the total variation, or keeps its bounds. All are
 * point_test_t functions; where they say no, the property may still hold. */
#ifndef COURANT_ANALYSIS_VARIATION_H
#define COURANT_ANALYSIS_VARIATION_H

#include "compiler/analysis/recurrence.h"

/* The context is a lineariser. A linear scheme is monotone if its weights are not negative and,
 * where it is implicit, its matrix is an M-matrix. For an explicit one that is also necessary. */
bool is_monotone_at(void *lineariser, probe_t *probe);

/* The context comes from harten_create. A monotone scheme that keeps constants is TVD. So, by
 * Harten's criterion, is u - C (u[i] - u[i-1]) + D (u[i+1] - u[i]) if C >= 0, D >= 0 and C + D <= 1
 * at each face, whatever values the limiters take within their bounds. */
bool is_tvd_at(void *harten, probe_t *probe);
void *harten_create(lineariser_t *lineariser);

/* With the same context. Either form makes each new value a mean of old ones, so a step makes no
 * new extreme if it keeps constants, and in any case no negative value from data that have none. */
bool is_bounded_at(void *harten, probe_t *probe);
bool is_positive_at(void *harten, probe_t *probe);

#endif
