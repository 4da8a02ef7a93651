/* The problem that both hosts solve: a blast in a moving gas, on a periodic rectangle. */
#ifndef BLAST_H
#define BLAST_H

#include "gas.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A state is one array: a plane for each unknown, with ghosts on every side. */
enum { NX = 48, NY = 32, STEPS = 40 };
enum { ROW = NX + 2 * gas_ghosts, ROWS = NY + 2 * gas_ghosts, VALUES = gas_unknowns * ROW * ROWS };

extern const courant_patch blast_patch;
extern const double blast_dt;

void blast_start(double *state);

/* Takes the same steps with courant's own solver, and says how far a state is from its result. */
bool blast_agrees_with_solver(const double *state);

#ifdef __cplusplus
}
#endif

#endif
