/* A finished run in; out, each unknown's distance from the exact solution or from a finer run. */
#ifndef COURANT_LIBRARY_SIMULATE_NORMS_H
#define COURANT_LIBRARY_SIMULATE_NORMS_H

#include "library/simulate/simulation.h"
#include "library/support/json.h"

enum { NORM_L1, NORM_L2, NORM_MAX, NORM_COUNT };

/* NaN for an unknown that was not measured. */
typedef struct {
  double of[LIMIT_UNKNOWNS][NORM_COUNT];
} norms_t;

norms_t no_norms(void);
bool has_exact_solution(const instance_t *instance); /* for any unknown */

/* False, after an error, if the exact solution is not finite. */
bool simulation_error(context_t *context, const simulation_t *simulation, norms_t *norms);

/* `fine` is interpolated to the points or cells of `coarse`, to eighth order. */
norms_t simulation_distance(arena_t *arena, const simulation_t *coarse, const simulation_t *fine);

/* Of the unknowns that have an exact solution, or of all if none has. */
json_t *norms_json(const simulation_t *simulation, const norms_t *norms);
bool is_measured(const instance_t *instance, int unknown);

/* A number in one dimension, and a list in more. */
json_t *cells_json(const instance_t *instance);

#endif
