/* A problem and a scheme in; out, the solution at the problem's end, or why there is none. */
#ifndef COURANT_DRIVERS_SIMULATION_H
#define COURANT_DRIVERS_SIMULATION_H

#include "compiler/ir/program.h"
#include "compiler/lower/problem.h"
#include "drivers/command.h"
#include "runtime/solver.h"

typedef struct {
  double lowest, highest;
} range_t;

typedef struct {
  const instance_t *instance;
  const program_t *program;
  courant_solver *solver; /* the context's arena owns it */
  double first_speed;     /* of the fastest wave in the initial data */
  double chosen_cfl;      /* 0 if the step was given */
  double seconds;         /* spent stepping */
  long long steps_timed;
} simulation_t;

/* Compiles the scheme, and sets the initial data. */
exit_status_t simulation_prepare(context_t *context, const instance_t *instance,
                                 const ast_expr_t *scheme, simulation_t *simulation);

exit_status_t simulation_run(context_t *context, simulation_t *simulation);

/* advice.c: sets a safe Courant number if the problem has no step, or else warns of a bad one.
 * `states` are those of the first unknown. False after an error. */
bool advise_on_step(context_t *context, simulation_t *simulation, const ast_expr_t *scheme,
                    range_t states);

/* failure.c: logs what a solver's status means for this run. */
exit_status_t explain_failure(context_t *context, const simulation_t *simulation,
                              courant_status status);

#endif
