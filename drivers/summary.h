/* A finished run in; out, what `run` says of it on standard output. Every rank takes part. */
#ifndef COURANT_DRIVERS_SUMMARY_H
#define COURANT_DRIVERS_SUMMARY_H

#include "library/simulate/norms.h"

/* `error` is NULL without an exact solution. */
void print_run_summary(context_t *context, const simulation_t *simulation, const norms_t *error);
json_t *run_json(const simulation_t *simulation, const norms_t *error);

#endif
