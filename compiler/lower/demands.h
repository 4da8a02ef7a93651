/* What the files that verify trusted lines share. Each line becomes a list of demands: identities
 * that hold at every admissible state if the line is right. */
#ifndef COURANT_LOWER_DEMANDS_H
#define COURANT_LOWER_DEMANDS_H

#include "compiler/lower/lowering.h"
#include "compiler/lower/trusted.h"

/* Two numbers that must be equal. `size` is that of their terms. It has their units, so no choice
 * of units changes a verdict. */
typedef struct {
  ir_t left, right, size;
  const char *fault; /* what to say if they differ */
} demand_t;

typedef enum {
  TRUSTED_SPEEDS,
  TRUSTED_EIGENVECTORS,
  TRUSTED_AVERAGE,
  TRUSTED_FLOW,
  TRUSTED_WALL,
  TRUSTED_SONIC
} trusted_kind_t;

typedef struct {
  trusted_kind_t kind;
  const ast_expr_t *syntax;
  int axis;
  LIST(demand_t) demands;
  ir_tape_t *tape; /* of each demand's misfit and size, once the line has been tried */
} trusted_line_t;
typedef LIST(trusted_line_t) trusted_lines_t;

/* The values at which demands are evaluated. */
typedef struct {
  placed_state_t at;
  double right[LIMIT_UNKNOWNS]; /* the other state of an average */
  double steps[LIMIT_UNKNOWNS]; /* the time over which the flow of each unknown is followed */
  double signs[LIMIT_UNKNOWNS]; /* by which a wall multiplies each unknown */
} trial_values_t;

/* Variables that read `values`, as vectors. */
typedef struct {
  lowering_t *lowering;
  int count; /* of the unknowns */
  ir_t state, right, steps, signs, x, t;
  ir_t admitted; /* the condition that `state` is admissible at x */
  ir_tape_t *admits;
  ir_tape_t *time_scales[LIMIT_UNKNOWNS]; /* of the source; flow_line makes them */
  bool source_reads_time;
  trial_values_t values;
  ir_inputs_t inputs;
} trial_t;

/* Of the size of a demand's terms: far above rounding, and far below any misprint. */
static const double SEEDED_TOLERANCE = 1e-6;

typedef enum { UNDECIDED, MET, MISSED } outcome_t;
typedef struct {
  outcome_t outcome;
  const char *fault; /* of a miss */
  double misfit;
  bool is_finite; /* every demand is, and none is missed */
} result_t;

/* trial.c */
trial_t *trial_create(lowering_t *lowering, const double *params);
/* To one of a sequence of places in the run's domain, or else in the unit cube, and of times up
 * to 1. */
void move_trial(trial_t *trial, int index);
bool trial_admits(trial_t *trial, const double *state); /* at its present place */
result_t try_line(trial_t *trial, trusted_line_t *line, double tolerance);
bool line_reads(const trusted_line_t *line, ir_t variable);
const char *trial_text(const trial_t *trial, const trusted_line_t *line); /* "h = 2, q = 0" */

/* Every seeder draws the same admissible states. A draw fails once too many were not admissible. */
typedef struct seeder seeder_t;
seeder_t *seeder_create(trial_t *trial);
seeder_t *seeder_near_params(trial_t *trial); /* the large ones; NULL if there are none */
bool draw_state(seeder_t *seeder, double *state);
bool draws_are_widened(const seeder_t *seeder);
void widen_draws(seeder_t *seeder); /* to states of more varied sizes */

/* eigensystem.c */
void demand_of_each_part(trial_t *trial, trusted_line_t *line, demand_t vectors);
void add_wave_lines(trial_t *trial, trusted_lines_t *lines); /* along lowering->here.axis */
/* It is missed wherever the vectors are independent. */
trusted_line_t dependence_line(trial_t *trial, const trusted_line_t *eigenvectors);

/* flow.c. `duration` is that of the run, or 0. */
trusted_line_t flow_line(trial_t *trial);
void choose_flow_steps(trial_t *trial, double duration);

/* walls.c and verify.c, along lowering->here.axis. */
void verify_wall(trial_t *trial, bool may_refuse);
void verify_sonic_list(trial_t *trial);
void verify_sonic_list_between(trial_t *trial, double lowest, double highest);

/* trusted.c */
void warn_untested(const trial_t *trial, const trusted_line_t *line);

#endif
