/* A rig and a case in; out, evidence that a step gains variation, makes a new extreme or leaves the
 * admissible states, or NULL if the search found none.
 *
 * The search tries square waves and spikes of every width, which are the worst data for a linear
 * step, and then seeded rough data. A narrow breach at the end of a range is a wide one a little
 * beyond it. So it also finds data that fail with a longer step, and climbs from those while it
 * shortens the step to the one of the case. */
#ifndef COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_H
#define COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_H

#include "library/trials/bounds/bounds_step.h"
#include "library/trials/bounds/rough_data.h"
#include "library/trials/kernel/solver_failures.h"

/* The slack of a test that allows only for rounding. */
static const double ROUNDING_SLACK = 2e-11;

typedef struct {
  bounds_test_t test;
  rough_data_t data;
  int steps;         /* from each set of data: one, unless the scheme has a memory */
  double point_work; /* of a step */
  double work_left;
  long tested; /* sets of data so far */
  solver_failures_t failures;
  /* The last breach that was found, from which a case with a shorter step can climb. */
  struct {
    bounds_case_t setting;
    int cells;
    double *data;
  } last;
} bounds_search_t;

bounds_search_t bounds_search(bounds_test_t test, rough_data_t data);

/* In one dimension, or along x with square cells. */
bounds_case_t plain_case(double nu, double r);

/* A unit of work takes about a nanosecond. A few data are tried however little there is. */
const char *search_case(bounds_search_t *search, bounds_case_t setting, double work);

/* A short search for a gain of variation, on one of lab_linear_rigs. */
const char *search_variation(rig_t *rig, double nu, double r);

#endif
