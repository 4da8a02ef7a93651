/* A proof that a scheme keeps the sum of u on a ring, whatever its flux. */
#ifndef COURANT_ANALYSIS_CONSERVATION_H
#define COURANT_ANALYSIS_CONSERVATION_H

#include "compiler/analysis/subject.h"

/* False means only that the terms could not be seen to cancel. */
bool conservation_is_proved(const subject_t *subject);

#endif
