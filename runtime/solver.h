/* The time loop: it owns the state, applies the boundaries, and chooses, checks and retakes steps.
 */
#ifndef COURANT_RUNTIME_SOLVER_H
#define COURANT_RUNTIME_SOLVER_H

#include "runtime/engine.h"

typedef struct courant_solver {
  courant_engine engine;
  courant_timing timing;
  courant_report report;
  bool started;
  double start_time;
  double lost_time;   /* what rounding has dropped from report.t */
  double speed;       /* of the fastest wave in the state, if a step needs it */
  double diffusivity; /* likewise, the largest */
  double narrowest;   /* gap between points, which bounds an adaptive step */
  /* Point 0 of each unknown and of each carried field, at this level and the next. All have ghosts.
   */
  double *state[COURANT_MOST_STATES], *next[COURANT_MOST_STATES];
  int state_count;
  double *previous[COURANT_MOST_STATES]; /* the unknowns a step ago, for a three-level scheme; else
                                            NULL */
  double previous_dt;                    /* how long ago that was; 0 before the first step */
  double equal_dt, equal_until;          /* such a scheme's steps are this long until then */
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

/* Copy the points of the grid in, and start; or copy them out. There is an array for each unknown,
 * in which x runs fastest. */
COURANT_INTERNAL courant_status courant_solver_set_state(courant_solver *solver, double t,
                                                         const double *const *values);
COURANT_INTERNAL courant_status courant_solver_get_state(const courant_solver *solver,
                                                         double *const *values);

/* Sets the ghosts of these arrays, one for each unknown, for time t. */
COURANT_INTERNAL courant_status courant_fill_ghosts(courant_solver *solver, double *const *values,
                                                    double t);

/* Steps until the time is `until`, but at most `most_steps` times. Stopping early changes no
 * result. */
COURANT_INTERNAL courant_status courant_solver_advance(courant_solver *solver, double until,
                                                       long long most_steps);

#endif
