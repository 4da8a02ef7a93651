/* A scheme that combines forward Euler steps in; out, its Butcher tableau, and what follows from
 * it.
 *
 * Each `step` of such a scheme adds a multiple of dt F(v) to its input v, with one F for them all,
 * and each input is a combination of u and of earlier results. That is Shu and Osher's form of an
 * explicit Runge-Kutta method. */
#ifndef COURANT_ANALYSIS_BUTCHER_H
#define COURANT_ANALYSIS_BUTCHER_H

#include "compiler/analysis/subject.h"

enum { MOST_BUTCHER_STAGES = 32, HIGHEST_BUTCHER_ORDER = 9 };

/* Row i gives the input of stage i as u + dt (a[i][0] F_0 + ...). The last, a[stages], gives the
 * result; F is scaled so that its weights add up to 1. */
typedef struct {
  int stages;
  double a[MOST_BUTCHER_STAGES + 1][MOST_BUTCHER_STAGES + 1];
} tableau_t;

/* NULL unless the scheme is such a method, with two stages or more. The subject has no symbols. */
const tableau_t *butcher_tableau(const subject_t *subject);

/* By Butcher's conditions, so on any equation u' = F(u). At most HIGHEST_BUTCHER_ORDER. */
int butcher_order(arena_t *arena, const tableau_t *tableau);

/* The method keeps whatever an Euler step keeps, such as a bound or the total variation, with steps
 * up to this many times as long. It is Kraaijevanger's radius of absolute monotonicity. */
double ssp_coefficient(const tableau_t *tableau);

#endif
