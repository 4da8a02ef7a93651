/* What courant_compare keeps in its result's data. */
#ifndef COURANT_LIBRARY_SIMULATE_COMPARE_H
#define COURANT_LIBRARY_SIMULATE_COMPARE_H

#include "library/simulate/norms.h"
#include "library/simulate/tally.h"

typedef struct {
  const ast_expr_t *scheme;
  simulation_t simulation; /* its solver is gone once the scheme has run */
  bool failed;
  courant_report report;
  norms_t error;
  tally_t first[LIMIT_UNKNOWNS], last[LIMIT_UNKNOWNS];
} entrant_t;
typedef LIST(entrant_t) entrants_t;

typedef struct {
  const instance_t *instance;
  entrants_t entrants;
} comparison_t;

/* How far it has left the range of its initial and given values. */
double entrant_overshoot(const entrant_t *entrant, int unknown);
double entrant_variation(const entrant_t *entrant, int unknown);
double entrant_mass_drift(const entrant_t *entrant, int unknown);

#endif
