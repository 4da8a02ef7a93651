/* A rig, a case and some data in; out, whether a step from those data keeps its bounds, and by how
 * much it does not. */
#ifndef COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_STEP_H
#define COURANT_LIBRARY_TRIALS_BOUNDS_BOUNDS_STEP_H

#include "compiler/analysis/probe.h"
#include "library/trials/kernel/torus.h"

typedef enum { KEEPS_VARIATION, KEEPS_EXTREMES, KEEPS_SIGN, KEEPS_ADMISSIBLE } bounds_kind_t;

enum { EVERY_AXIS = -1 };

/* On the linear equation, `nu` has the Courant number of each axis. On any other, each set of data
 * gets the longest step at which its fastest wave has at most the Courant number |nu[0]|, its
 * waves stay in `nu_range`, and its diffusion number is at most r. */
typedef struct {
  double nu[AXIS_COUNT];
  double r;                 /* of the axis with the narrowest cells */
  double sides[AXIS_COUNT]; /* the proportions of a cell */
  double width;             /* of a side of 1; or 0, for a grid that is 1 long */
  int axis;                 /* along which the data vary, or EVERY_AXIS */
  double pace;              /* on the linear equation, the size of c or else of D */
  extent_t nu_range, r_range;
  double tolerance; /* a breach below this share of the data's spread is no breach */
} bounds_case_t;

typedef struct {
  rig_t *rig;
  bounds_kind_t kind;
  bool is_linear; /* the rig is one of lab_linear_rigs */
  double slack;   /* a breach below this, for data of unit size, is no breach */
  bool ignores_breakdowns;
} bounds_test_t;

/* A case on a grid. */
typedef struct {
  bounds_test_t test;
  bounds_case_t setting;
  torus_t *torus;
  double params[4]; /* of the linear equation */
  double dt;        /* likewise */
  double *before;
} bounds_grid_t;

typedef struct {
  bool is_tested; /* false if the data are not admissible, or have no step in the range */
  bool is_breach;
  double excess; /* over the size of the data; 0 or less if the bounds are kept */
  double nu, r;  /* as they were */
  int step;      /* that was worst */
  bool broke_down;
  bool is_unsolved; /* Newton's method failed, which is no breach */
  double from, to;  /* what that step changed: the variation, or an extreme */
  int point;        /* where a state is not admissible, and that state */
  state_t state;
} bounds_result_t;

/* With this many cells along each axis on which the data vary. NULL if the rig has failed. */
bounds_grid_t *bounds_grid_open(bounds_test_t test, bounds_case_t setting, int cells);
void bounds_grid_close(bounds_grid_t *grid);

/* Takes up to `steps` steps, each `stretch` times as long as the case says. */
bounds_result_t bounds_step(bounds_grid_t *grid, const double *data, int steps, double stretch);

#endif
