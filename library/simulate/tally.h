/* A run's present state, on one rank, in; out, the mass, variation and range of each unknown. */
#ifndef COURANT_LIBRARY_SIMULATE_TALLY_H
#define COURANT_LIBRARY_SIMULATE_TALLY_H

#include "library/simulate/simulation.h"

typedef struct {
  double mass;
  double variation; /* each jump, also across the seam of a ring, times the area of its face */
  range_t values;
  range_t given; /* by the problem: the exact solution, and the values at inflow and fixed sides */
} tally_t;

void simulation_tally(const simulation_t *simulation, tally_t tallies[LIMIT_UNKNOWNS]);

#endif
