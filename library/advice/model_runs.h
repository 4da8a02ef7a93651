/* A scheme and the numbers of a step in; out, whether it stays stable, or within the bounds of its
 * data, on a small periodic grid with as many dimensions as the run has. */
#ifndef COURANT_LIBRARY_ADVICE_MODEL_RUNS_H
#define COURANT_LIBRARY_ADVICE_MODEL_RUNS_H

#include "compiler/analysis/subject.h"
#include "library/simulate/simulation.h"

typedef enum { STAYS_STABLE, STAYS_BOUNDED } promise_t;

/* nu = c dt/dx, r = D dt/dx^2, and z = lambda dt for the source -lambda u. */
typedef struct {
  double nu, r, z;
} step_numbers_t;

typedef struct {
  const simulation_t *simulation;
  const courant_kernel *kernel; /* NULL if it could not be made */
  bool is_own;                  /* then only the larger of nu and r can be set */
  double state[LIMIT_UNKNOWNS]; /* which a test of stability disturbs */
} model_run_t;

/* On the linear equation, which takes a compilation. */
model_run_t model_on_linear_equation(const simulation_t *simulation, const subject_t *subject,
                                     bool decays);

/* Likewise on a line, for data that vary in the subject's direction alone. */
model_run_t model_on_line(const simulation_t *simulation, const subject_t *subject);

/* On the run's own equation. Its bounds can be tested only if that is linear. */
model_run_t model_on_own_equation(const simulation_t *simulation, const double *state);

bool model_keeps(const model_run_t *model, promise_t promise, step_numbers_t numbers);

/* For a model on a line, where no analysis can show a slow growth: a small disturbance must not
 * grow 100 times in 20,000 steps. */
bool stays_stable_for_long(const model_run_t *model, const subject_t *subject,
                           step_numbers_t numbers);

#endif
