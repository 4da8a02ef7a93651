/* The time loop: it owns the state, applies the boundaries, and chooses, checks and retakes steps.
 */
#ifndef COURANT_RUNTIME_SOLVER_H
#define COURANT_RUNTIME_SOLVER_H

#include "runtime/engine.h"

typedef struct courant_solver {
  courant_engine engine;
  courant_timing timing;
  courant_report report;
  ptrdiff_t failed_point; /* may be a ghost */
  bool started;
  double start_time;
  double lost_time;     /* what rounding has dropped from report.t */
  double speed;         /* of the fastest wave in the state, if a step needs it */
  double diffusivity;   /* likewise, the largest */
  double *state, *next; /* point 0 of each; both have ghosts */
  void *memory;
} courant_solver;

/* Copies `params` and `axis`. On success the caller owns `*solver`, whose state is all zeros. */
COURANT_INTERNAL courant_status courant_solver_create(const courant_kernel *kernel,
                                                      const double *params,
                                                      const courant_axis *axis,
                                                      courant_timing timing,
                                                      courant_solver **solver);
COURANT_INTERNAL void courant_solver_destroy(courant_solver *solver);

/* The bytes that courant_solver_create asks for. */
COURANT_INTERNAL size_t courant_solver_size(const courant_kernel *kernel, const courant_axis *axis);

/* Takes what the caller wrote to solver->state as the state at time t. */
COURANT_INTERNAL courant_status courant_solver_start(courant_solver *solver, double t);

/* Copy the points of the grid in, and start; or copy them out. */
COURANT_INTERNAL courant_status courant_solver_set_state(courant_solver *solver, double t,
                                                         const double *values);
COURANT_INTERNAL courant_status courant_solver_get_state(const courant_solver *solver,
                                                         double *values);

/* Steps until the time is `until`, but at most `most_steps` times. Stopping early changes no
 * result. */
COURANT_INTERNAL courant_status courant_solver_advance(courant_solver *solver, double until,
                                                       long long most_steps);

#endif
