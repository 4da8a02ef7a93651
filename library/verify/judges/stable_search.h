/* A rig and the ranges of nu and r in; out, evidence of a case in them that is unstable, or NULL.
 *
 * The Courant number of every wave, along each axis, lies in the range of nu. The range of r holds
 * the largest diffusion number of any axis. */
#ifndef COURANT_LIBRARY_VERIFY_JUDGES_STABLE_SEARCH_H
#define COURANT_LIBRARY_VERIFY_JUDGES_STABLE_SEARCH_H

#include "library/trials/kernel/solver_failures.h"
#include "library/verify/judges/ranges.h"

/* stable_numbers.c: for a rig of the linear equation. `suspects` are more values of the scheme's
 * own number to try. If the claim `is_proved`, the kernel is tried only briefly, for what algebra
 * does not see, such as 0/0. `failures` counts the trials. */
const char *search_numbers(rig_t *rig, claimed_ranges_t ranges, number_list_t suspects,
                           bool is_proved, solver_failures_t *failures);

/* The values of a range that are tried: its ends, 0, and numbers of every size between. An end
 * that is missing is `farthest` away. */
number_list_t telling_numbers(arena_t *arena, extent_t range, double farthest);

/* stable_states.c: for any equation without a source, near constant states. */
typedef struct {
  states_t states;             /* to try before some of the rig's own */
  int most_states;             /* of the rig's own */
  double farthest;             /* as above */
  double work;                 /* for all runs, in additions */
  int *cases_tried;            /* may be NULL */
  bool goes_far;               /* also tries states whose waves are far slower and far faster */
  solver_failures_t *failures; /* may be NULL */
} state_search_t;
const char *search_states(rig_t *rig, claimed_ranges_t ranges, state_search_t search);

/* "0.5", or "(0.5, -1)". */
const char *axes_text(arena_t *arena, int dimensions, const double *numbers);

#endif
