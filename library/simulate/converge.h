/* What courant_converge keeps in its result's data. */
#ifndef COURANT_LIBRARY_SIMULATE_CONVERGE_H
#define COURANT_LIBRARY_SIMULATE_CONVERGE_H

#include "library/simulate/norms.h"

typedef struct {
  simulation_t simulation;
  norms_t errors, orders;
} row_t;

typedef struct {
  const row_t *rows; /* one for each grid */
  int count;
  bool exact; /* whether the errors are against the exact solution, or against the next grid */
} convergence_t;

#endif
