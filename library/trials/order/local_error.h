/* A smooth case, a cell width and a step in; out, the kernel's error in the cells around the case's
 * centre, against the Taylor series of the exact solution.
 *
 * The grid covers only a patch around the centre, so a fine one costs no more than a coarse one.
 * The data jump where the patch closes on itself, which is too far off to be felt. */
#ifndef COURANT_LIBRARY_TRIALS_ORDER_LOCAL_ERROR_H
#define COURANT_LIBRARY_TRIALS_ORDER_LOCAL_ERROR_H

#include "library/trials/order/smooth_cases.h"

enum { CHECKPOINT_COUNT = 3, MOST_PATCH_ERRORS = LIMIT_UNKNOWNS << AXIS_COUNT };

typedef struct {
  const smooth_case_t *smooth;
  const taylor_series_t *exact;
  int steps[CHECKPOINT_COUNT]; /* after which the errors are taken; they do not fall */
  bool is_wide;                /* it leaves more room, at more cost */
  double rounding;             /* what rounding does to an error; 0 until the first run */
} patch_t;

/* Errors are relative to the case's scales. */
typedef struct {
  bool broke_down;
  int count; /* of the errors at a checkpoint: each unknown in each cell that touches the centre */
  double errors[CHECKPOINT_COUNT][MOST_PATCH_ERRORS];
  double size;  /* the mean size of those at the last checkpoint; NaN if it broke down */
  double noise; /* how much of that may come from rounding, or from cutting off the series */
} patch_errors_t;

patch_errors_t run_patch(patch_t *patch, double dx, double dt);

/* The mean size of what the errors gained from the checkpoint before. */
double error_gain(const patch_errors_t *errors, int checkpoint);

/* The mean size of the errors, taken back along a line from the first two checkpoints to t = 0. The
 * second must be twice as late as the first. */
double starting_error(const patch_errors_t *errors);

/* Whether a step depends on more than u: on an earlier level, a carried field or n. */
bool has_history(const rig_t *rig);

#endif
