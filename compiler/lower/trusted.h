/* The compiler takes some lines of an equation on trust: its speeds, eigenvectors, average, wall,
 * flow, sonic points and steady states. These functions try them against its terms. They report a
 * line that is false, and warn of one that they could not test. */
#ifndef COURANT_LOWER_TRUSTED_H
#define COURANT_LOWER_TRUSTED_H

#include "compiler/ir/program.h"
#include "compiler/lower/problem.h"

typedef struct {
  double state[LIMIT_UNKNOWNS];
  double place[AXIS_COUNT], t;
} placed_state_t;
typedef LIST(placed_state_t) placed_states_t;

/* What a run has reached, and the least and the greatest value of each unknown in it. */
typedef struct {
  placed_states_t samples;
  double lowest[LIMIT_UNKNOWNS], highest[LIMIT_UNKNOWNS];
} reached_t;

/* Tries every line at seeded states, with the default params and fields. */
void verify_equation(diagnostics_t *log, const declaration_t *equation);

/* Whether verify_run has anything to do. Without a program, every line counts as used. */
bool has_trusted_lines(const instance_t *instance, const program_t *program);

/* Tries the lines at a run's own states too. False after an error. */
bool verify_run(diagnostics_t *log, const instance_t *instance, const program_t *program,
                const reached_t *reached);

#endif
