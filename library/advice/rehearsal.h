/* A run that is about to start, and a step, in; out, whether the first part of that run goes well.
 * It is tried with the run's own kernel, data and boundaries, on fewer cells if it has many. This
 * shows what the linear equation cannot: an overshoot at a shock, or a negative pressure. */
#ifndef COURANT_LIBRARY_ADVICE_REHEARSAL_H
#define COURANT_LIBRARY_ADVICE_REHEARSAL_H

#include "compiler/lower/term_profiles.h"
#include "library/simulate/simulation.h"

typedef struct {
  context_t context; /* of one rank alone, with a log that nobody reads */
  instance_t instance;
  simulation_t simulation;
  bool is_coarser; /* than the run */
  double *initial[LIMIT_UNKNOWNS];
} rehearsal_t;

/* NULL if the initial data cannot be set on its grid. */
rehearsal_t *rehearsal_create(const context_t *context, const simulation_t *simulation);

/* What the true solution of one unknown is known to stay within; an end may be infinite. */
range_t bounds_of_solution(const rehearsal_t *rehearsal, const simulation_t *run,
                           const term_profiles_t *terms);

/* The shares of the solution's range by which it may pass its bounds. */
typedef struct {
  double on_the_way, at_the_end;
} overshoot_t;

/* No step may fail, or pass the bounds by more. */
bool rehearsal_goes_well(rehearsal_t *rehearsal, double cfl, courant_step_caps caps, range_t bounds,
                         overshoot_t allowed);

/* The initial state at a point of its grid, of which there are count_points. */
courant_place rehearsal_point(const rehearsal_t *rehearsal, ptrdiff_t point, double *state);

#endif
