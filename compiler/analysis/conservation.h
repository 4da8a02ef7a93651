/* A lowered program in; out, a proof that it keeps the sum of each unknown on a periodic grid, at
 * every step and for all values of the params. On a stretched grid the cells' widths weight it. */
#ifndef COURANT_ANALYSIS_CONSERVATION_H
#define COURANT_ANALYSIS_CONSERVATION_H

#include "compiler/ir/program.h"

/* False means only that the terms could not be seen to cancel. A proof that has to allow for
 * rounded coefficients sets `*allows_rounding`. */
bool conservation_is_proved(const program_t *program, bool *allows_rounding);

/* The same without the unknowns that `may_change` marks. It may be NULL for none. */
bool sums_are_proved(const program_t *program, const bool *may_change, bool *allows_rounding);

#endif
