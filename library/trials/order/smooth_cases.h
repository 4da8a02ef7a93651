/* A rig in; out, the cases on which its order is measured: smooth data about several states, with
 * winds, shapes of cell and Courant numbers that lie in the scheme's working range. */
#ifndef COURANT_LIBRARY_TRIALS_ORDER_SMOOTH_CASES_H
#define COURANT_LIBRARY_TRIALS_ORDER_SMOOTH_CASES_H

#include "compiler/lower/taylor.h"
#include "library/trials/kernel/lab.h"

/* A rig, and what is to be varied on it. */
typedef struct {
  rig_t *rig;
  enum {
    VARY_STATES,  /* of an equation that is given */
    VARY_LINEAR,  /* the params of the linear equation, which lab.h lists, and the size of u */
    VARY_QUARTIC, /* the same params of the quartic model, with u near 1 */
  } varies;
  states_t states; /* to be tried before those that the rig has */
} specimen_t;
typedef LIST(specimen_t) specimens_t;

/* The linear equation in each number of dimensions that the scheme works along. It has the source
 * b(x, t) u + g(x, t) if the scheme takes one. */
specimens_t linear_specimens(lab_t *lab);

/* A quartic flux, and a source that is quadratic in u if the scheme takes one. It has no rig for a
 * scheme that diffuses and takes no source, or that uses no term at all. */
specimen_t quartic_specimen(lab_t *lab);

typedef struct {
  rig_t *rig;
  const double *params;
  bool names_params;          /* they are not the rig's own */
  sine_data_t data;           /* monotone along each axis near its centre, and admissible */
  double wave_number;         /* about that of the data */
  double aspects[AXIS_COUNT]; /* the widths of a cell, over dx */
  double nu, r;               /* the largest that a step may have */
  double speed, diffusivity;  /* the largest in the data, as they count on a cell with dx = 1 */
  double source_rate;         /* the size of the source's derivative by the state */
} smooth_case_t;
typedef LIST(smooth_case_t) smooth_cases_t;

smooth_cases_t smooth_cases(lab_t *lab, const specimen_t *specimen);

/* A case with the same winds and signs of the data's derivatives, but other numbers. */
smooth_case_t nearby_case(const smooth_case_t *original);

/* The longest step that the case allows on cells of this width. */
double case_step(const smooth_case_t *smooth, double dx);

/* By which an unknown's error is divided. */
double case_scale(const smooth_case_t *smooth, int unknown);

/* "in 2-D with cx = 1, cy = -0.6 and dy = 0.75 dx, near u = 1". */
const char *case_text(const smooth_case_t *smooth);

#endif
