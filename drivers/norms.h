/* A finished run in; out, its distance from the exact solution or from a finer run. */
#ifndef COURANT_DRIVERS_NORMS_H
#define COURANT_DRIVERS_NORMS_H

#include "drivers/json.h"
#include "drivers/simulation.h"

typedef struct {
  double l1, l2, linf;
} norms_t;

/* False, after an error, if the exact solution is not finite. */
bool simulation_error(context_t *context, const simulation_t *simulation, norms_t *norms);

/* `fine` is interpolated to the points of `coarse`, to eighth order. */
norms_t simulation_distance(const simulation_t *coarse, const simulation_t *fine);

json_t *norms_json(const char *unknown, norms_t norms);

#endif
