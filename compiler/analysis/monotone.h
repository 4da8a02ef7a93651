/* A program on a scalar conservation law in one dimension in; out, a proof that its step is
 * monotone, conservative and keeps a constant. Such a step makes no new extreme, and does not raise
 * the variation (Harten, Hyman and Lax; Crandall and Tartar). */
#ifndef COURANT_ANALYSIS_MONOTONE_H
#define COURANT_ANALYSIS_MONOTONE_H

#include "compiler/ir/program.h"

/* For data between whose extremes |f'| dt/dx is at most `courant_number`. False means only "not
 * proved"; it takes explicit steps that read at most four cells. */
bool monotonicity_is_proved(const program_t *program, const double *params, double courant_number);

#endif
