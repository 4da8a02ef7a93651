/* A checked problem in; out, the numbers and functions that the runtime needs to run it. */
#ifndef COURANT_LOWER_PROBLEM_H
#define COURANT_LOWER_PROBLEM_H

#include "compiler/check/declarations.h"
#include "compiler/emit/formulas.h"
#include "compiler/ir/evaluate.h"
#include "compiler/support/diagnostics.h"
#include "compiler/support/limits.h"

/* What the command line puts in place of the problem's own settings. All zeros changes nothing. */
typedef struct {
  ptrdiff_t cells[AXIS_COUNT]; /* one number serves every axis */
  courant_timing timing;
  bool has_until;
  double until;
  double *params; /* one for each of the equation's; NaN leaves it */
  const input_t *initial;
  bool has_state; /* the caller will set the state, so the initial data are not lowered */
} overrides_t;

/* What may take the place of a profile's tapes: see library/simulate/formulas.h. */
typedef struct {
  arena_t *arena; /* that owns the profile */
  ir_list_t formulas;
  int operations; /* in all the tapes */
  bool was_tried;
  formula_function_t *const *functions; /* NULL unless they have been compiled */
  formula_context_t context;
} compiled_profile_t;

/* A function of the place, the time and perhaps the state, for each unknown. */
typedef struct {
  ir_tape_t *tapes[LIMIT_UNKNOWNS]; /* NULL where the problem has none */
  span_t spans[LIMIT_UNKNOWNS];
  ir_inputs_t inputs;
  compiled_profile_t *compiled; /* NULL if it has no tapes */
  bool is_tabulated;            /* its values stand for cells already, and are not to be averaged */
} profile_t;

typedef struct {
  const declaration_t *problem, *equation;
  const double *params;
  int dimensions;
  courant_axis axes[AXIS_COUNT];
  courant_timing timing; /* all zeros if neither the problem nor the command line gives one */
  double until;
  const input_t *initial_file; /* or NULL */
  profile_t initial, exact;
  profile_t sides[AXIS_COUNT][2]; /* the boundary values, to which `axes` point */
} instance_t;

/* Returns NULL after an error. */
instance_t *lower_problem(diagnostics_t *log, const declaration_t *problem, overrides_t overrides);

/* The state that some pairs give, as `initial` lines would. An unknown that they leave open has no
 * tape. */
profile_t lower_named_state(diagnostics_t *log, const instance_t *instance, ast_list_t pairs);

/* A member of the equation, as the profile of unknown 0. */
profile_t lower_member(diagnostics_t *log, const instance_t *instance, int member);

/* Likewise a field, by its place among the equation's params. */
profile_t lower_field(diagnostics_t *log, const instance_t *instance, int param);

/* False if the source's part for this unknown is zero as it is written. */
bool has_source_of(diagnostics_t *log, const instance_t *instance, int unknown);

/* For the place's unknown. `state` may be NULL, unless it is a member's. */
double profile_at(const profile_t *profile, const courant_place *place, const double *state);

/* For the first `count` unknowns, which all have tapes that need no state. */
void profile_of_all_at(const profile_t *profile, const courant_place *place, int count,
                       double values[LIMIT_UNKNOWNS]);

/* verify.c: the least and the greatest of flux' along an axis, between two states of one unknown.
 * NaN if it varies with the place. */
void find_speed_range(diagnostics_t *log, const instance_t *instance, int axis,
                      const double states[2], double speeds[2]);

#endif
