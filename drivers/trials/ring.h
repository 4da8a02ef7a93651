/* A scheme in; out, its real kernel on a small periodic grid, for the trials to run. */
#ifndef COURANT_DRIVERS_TRIALS_RING_H
#define COURANT_DRIVERS_TRIALS_RING_H

#include "compiler/analysis/subject.h"
#include "runtime/solver.h"

/* The equations of the trials. A curved one has the flux c f(u), and a source that is not
 * linear. */
typedef enum {
  MODEL_LINEAR,
  MODEL_CURVED,
  MODEL_LINEAR_SOURCED,
  MODEL_CURVED_SOURCED,
  MODEL_COUNT
} model_t;

/* The f' of that flux. */
static inline double curved_speed(double u) { return (u + u * u * u / 3) / 2; }

/* Where a model has a source, this solves it. */
double model_solution(const double *params, double x, double t);

/* Each kernel is compiled when a trial first needs it. Errors go to the subject's log. */
typedef struct {
  const subject_t *subject;
  const courant_kernel *kernels[MODEL_COUNT];
  bool failed;
} bench_t;

typedef struct {
  double nu, r;
} numbers_t;

/* The subject's own number at this value, and the other at 0. */
numbers_t numbers_along(const subject_t *subject, double number);

/* "nu = 0.5", or with both numbers if the scheme has both. */
const char *numbers_text(const subject_t *subject, numbers_t numbers);

typedef struct {
  courant_solver *solver; /* NULL if the kernel could not be made */
  int cells;
  double dt, params[MODEL_PARAM_COUNT];
} ring_run_t;

/* On 0 <= x < 1. The subject's arena owns the solver. */
ring_run_t ring_open(bench_t *bench, model_t model, int cells, double dt, numbers_t numbers);

/* Starts from `values`, or goes on for some steps. False if the scheme broke down. */
bool ring_start(const ring_run_t *ring, const double *values);
bool ring_step(const ring_run_t *ring, int steps);

static inline const double *ring_values(const ring_run_t *ring) {
  return ring->solver->state[0].values;
}

/* The same numbers in every trial and on every machine. */
GRand *seeded_random(const bench_t *bench);

#endif
