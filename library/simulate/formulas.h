/* A problem's initial data, boundary values and exact solution are compiled once a run has enough
 * points for that to pay. The results are the evaluator's bit for bit, so the choice never shows,
 * and if the C compiler fails the evaluator simply goes on. */
#ifndef COURANT_LIBRARY_SIMULATE_FORMULAS_H
#define COURANT_LIBRARY_SIMULATE_FORMULAS_H

#include "compiler/lower/problem.h"
#include "runtime/stepping/solver.h"

/* For a profile that is about to be taken at so many places, for each of its unknowns. */
void compile_if_it_pays(const profile_t *profile, double places);

/* Likewise the boundary values, for the steps of this solver that are left. */
void compile_sides_if_it_pays(const instance_t *instance, const courant_solver *solver);

#endif
