/* Von Neumann's analysis, exactly: no wave may grow. */
#ifndef COURANT_ANALYSIS_STABILITY_H
#define COURANT_ANALYSIS_STABILITY_H

#include "compiler/analysis/recurrence.h"

/* A point_test_t whose context is a lineariser: whether all branches are stable. */
bool is_stable_at(void *lineariser, probe_t *probe);

/* Polynomials in the symbols that are all at least zero where a recurrence is stable: what the
 * longest and the shortest waves demand. `*suffice` is whether no wave in between demands more. */
rf_list_t stability_conditions(const recurrence_t *recurrence, bool *suffice);

/* Without its factors that cannot be negative. */
rf_t sign_part(rf_t a);

/* A sum of powers of E = e^(i b), as even + i sin(b) odd, with both in cos b. */
typedef struct {
  rf_t even, odd;
} wave_parts_t;
wave_parts_t wave_parts(rf_t a);

#endif
