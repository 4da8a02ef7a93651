/* The time loop: it owns the state, applies the boundaries, and chooses, checks and retakes steps.
 * With a team, every rank makes the same calls and gets the same status. */
#ifndef COURANT_RUNTIME_STEPPING_SOLVER_H
#define COURANT_RUNTIME_STEPPING_SOLVER_H

#include "runtime/grid/engine.h"

/* With the levels, all that the steps to come depend on. */
typedef struct {
  double start_time;
  double lost_time;             /* what rounding has dropped from report.t */
  double previous_dt;           /* how long ago the previous level was; 0 before the first step */
  double equal_dt, equal_until; /* a three-level scheme's steps are this long until then */
} courant_clock;

/* With timing.cfl, a step is also kept so short that none of these is passed. 0 is no bound. */
typedef struct {
  double courant_number, diffusion_number, dt;
} courant_step_caps;

typedef struct courant_solver {
  courant_engine engine;
  courant_timing timing;
  courant_step_caps caps;
  courant_report report;
  courant_clock clock;
  bool has_state, started; /* a state may have to wait for the given fields, or be a bad one */
  bool is_given[COURANT_MOST_FIELDS];
  int failed_rank;          /* whose engine knows the place of the last failure */
  courant_measures largest; /* in the state, if a step needs them; else in the first */
  double narrowest;         /* gap between points, which bounds an adaptive step */
  /* Each unknown and each carried field, at this level and the next. All have ghosts. */
  courant_array state[COURANT_MOST_STATES], next[COURANT_MOST_STATES];
  courant_array
      previous[COURANT_MOST_STATES]; /* the unknowns a step ago, in a three-level scheme */
  void *memory;
} courant_solver;

/* Copies `params` and `axis`. On success the caller owns `*solver`, whose state is all zeros. */
COURANT_INTERNAL courant_status courant_solver_create(
    const courant_kernel *kernel, const double *params, const courant_axis *axis,
    courant_timing timing, courant_layout_options options, courant_solver **solver);
COURANT_INTERNAL void courant_solver_destroy(courant_solver *solver);

/* The bytes that courant_solver_create asks for; 0 if it would refuse the grid. */
COURANT_INTERNAL size_t courant_solver_size(const courant_kernel *kernel, const courant_axis *axis,
                                            courant_timing timing, courant_layout_options options);

/* Takes what the caller wrote to solver->state as the state at time t. */
COURANT_INTERNAL courant_status courant_solver_start(courant_solver *solver, double t);

/* Goes on from the levels, the clock and the report that the caller wrote. */
COURANT_INTERNAL courant_status courant_solver_resume(courant_solver *solver);

/* Copy the points of the part in, and start; or copy them out. There is an array for each unknown,
 * in which x runs fastest. */
COURANT_INTERNAL courant_status courant_solver_set_state(courant_solver *solver, double t,
                                                         const courant_real *const *values);
COURANT_INTERNAL courant_status courant_solver_get_state(const courant_solver *solver,
                                                         courant_real *const *values);

/* coefficients.c: copies in the points of the given field with this slot, and goes on from the
 * state if there is one. It is not for a team. */
COURANT_INTERNAL courant_status courant_solver_set_field(courant_solver *solver, int number,
                                                         const courant_real *values);

/* advance.c: steps until the time is `until`, but at most `most_steps` times. Stopping early
 * changes no result. */
COURANT_INTERNAL courant_status courant_solver_advance(courant_solver *solver, double until,
                                                       long long most_steps);

COURANT_INLINE const courant_kernel *courant_solver_kernel(const courant_solver *solver) {
  return solver->engine.kernel;
}

COURANT_INLINE const courant_layout *courant_solver_layout(const courant_solver *solver) {
  return &solver->engine.layout;
}

/* How many unknowns and carried fields a level has. */
COURANT_INLINE int courant_solver_state_count(const courant_solver *solver) {
  return solver->engine.state_count;
}

/* What the runtime's own files share. */

COURANT_INLINE bool courant_is_three_level(const courant_solver *solver) {
  return solver->previous[0].values != NULL;
}

/* Whether the host has yet to give one of its fields. */
COURANT_INTERNAL bool courant_lacks_fields(const courant_solver *solver);

/* Whether this measure changes with the state, and steps depend on it. */
COURANT_INTERNAL bool courant_follows(const courant_kernel *kernel, courant_timing timing,
                                      courant_stage_kind kind);

/* Sets the ghosts of a level for time t, but for those that come from other ranks. */
COURANT_INTERNAL courant_status courant_fill_ghosts(courant_solver *solver,
                                                    const courant_array *levels, double t);

/* Fetches those too, and binds the level for the measures. */
COURANT_INTERNAL void courant_bind_whole(courant_solver *solver, const courant_array *levels);

/* Enters the place of a failure in the report, and returns `status`. */
COURANT_INTERNAL courant_status courant_reported(courant_solver *solver, courant_status status);

#endif
