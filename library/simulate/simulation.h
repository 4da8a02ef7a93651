/* A problem and a scheme in; out, the solution at the problem's end, or why there is none. */
#ifndef COURANT_LIBRARY_SIMULATE_SIMULATION_H
#define COURANT_LIBRARY_SIMULATE_SIMULATION_H

#include "compiler/ir/program.h"
#include "compiler/lower/problem.h"
#include "library/session/context.h"
#include "runtime/stepping/solver.h"

typedef struct {
  double lowest, highest;
} range_t;

typedef struct {
  const instance_t *instance;
  const ast_expr_t *scheme;
  const program_t *program;
  courant_solver *solver; /* the context's arena owns it */
  double first_speed;     /* of the fastest wave in the initial data */
  double chosen_cfl;      /* 0 if the step was given */
  bool cfl_is_proved;     /* to be safe for this scheme, equation, grid and boundaries */
  bool step_is_chosen;    /* in this run, or in the one that it restarts */
  bool step_is_outdated;  /* it was chosen for another scheme or equation, or for other params */
  range_t first_ranges[LIMIT_UNKNOWNS]; /* of the initial data */
  bool has_first_ranges;
  struct growth_watch *growth; /* NULL once it has warned */
  double seconds;              /* spent stepping */
  long long steps_timed;
  bool interrupted;
  struct leak_watch *leaks;
  struct outlet_watch *outlets;
} simulation_t;

/* Compiles the scheme, and sets the initial data. */
courant_outcome simulation_prepare(context_t *context, const instance_t *instance,
                                   const ast_expr_t *scheme, simulation_t *simulation);

/* The same in two halves, between which the caller sets the solver's levels and clock. */
bool simulation_build(context_t *context, const instance_t *instance, const ast_expr_t *scheme,
                      simulation_t *simulation);
courant_outcome simulation_resume(context_t *context, simulation_t *simulation);

/* Gives the solver the problem's initial data. False after an error. */
bool set_initial_data(context_t *context, const simulation_t *simulation);

/* After the caller has given the solver other values: the watches start again from those. A step
 * that was chosen for the earlier values is chosen again, and a given one is judged again. */
void simulation_watch_anew(context_t *context, simulation_t *simulation);
courant_outcome simulation_advise_anew(context_t *context, simulation_t *simulation);

/* Runs to the end. */
courant_outcome simulation_run(context_t *context, simulation_t *simulation);

/* Steps towards `goal`, on which a step would land, until the time has reached `pause`, the count
 * of steps has reached `last_step`, or the caller has interrupted it. At the end of the run,
 * simulation_confirm is due. */
courant_outcome simulation_advance(context_t *context, simulation_t *simulation, double goal,
                                   double pause, long long last_step);

/* Logs the error for a run that was interrupted. */
courant_outcome report_interruption(context_t *context, const simulation_t *simulation);

/* The sonic points and the flow are taken on trust by the compiler, and tried here on the run's
 * states. False after an error. */
bool simulation_confirm(context_t *context, const simulation_t *simulation);

/* advice.c: chooses a Courant number if the problem has no step, or else warns of a bad one.
 * `states` are those of the first unknown. False after an error. */
bool advise_on_step(context_t *context, simulation_t *simulation, range_t states);

/* failure.c: logs what a solver's status means for this run. */
courant_outcome explain_failure(context_t *context, const simulation_t *simulation,
                                courant_status status);

#endif
