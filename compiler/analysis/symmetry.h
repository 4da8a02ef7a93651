/* A scheme's programs on an equation and on its mirror image in; out, a proof that they give
 * mirrored results on a periodic grid, for all data and params, with ties in comparisons too. */
#ifndef COURANT_ANALYSIS_SYMMETRY_H
#define COURANT_ANALYSIS_SYMMETRY_H

#include "compiler/ir/program.h"

/* False means only that some stage could not be seen to be the mirror image of its fellow. A proof
 * that has to allow for rounded coefficients sets `*allows_rounding`. */
bool symmetry_is_proved(const program_t *program, const program_t *image, int axis,
                        bool *allows_rounding);

#endif
