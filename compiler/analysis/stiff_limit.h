/* A subject in; out, by exact arithmetic, what its step does to a decaying mode that grows stiff:
 * as z = lambda dt or r = D dt/dx^2 tends to infinity. */
#ifndef COURANT_ANALYSIS_STIFF_LIMIT_H
#define COURANT_ANALYSIS_STIFF_LIMIT_H

#include "compiler/analysis/subject.h"

typedef enum {
  LIMIT_NOT_KNOWN, /* the scheme is not linear, or is beyond exact arithmetic */
  LIMIT_IS_ZERO,   /* for every decaying wave, and no wave grows on the way */
  LIMIT_NOT_ZERO,
  GROWS_ON_THE_WAY,
} stiff_outcome_t;

/* In the last two cases, the wave b is multiplied by `factor` in size, at these numbers. At a pole,
 * or if only a narrow band of waves grows, that factor need not be a finite number above 1. */
typedef struct {
  stiff_outcome_t outcome;
  double stiffness, nu, b, factor;
} stiff_limit_t;

/* In the subject's own direction. `stiffness` is SYMBOL_Z or SYMBOL_R. */
stiff_limit_t stiff_limit(const subject_t *subject, symbol_t stiffness);

#endif
