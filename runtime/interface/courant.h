/* The types that every kernel's interface shares. Leave members that you do not set zero. */
#ifndef COURANT_H
#define COURANT_H

#include <stdbool.h>
#include <stddef.h>

#ifndef COURANT_STATUS_DEFINED
#define COURANT_STATUS_DEFINED
typedef enum courant_status {
  COURANT_OK = 0,
  COURANT_BAD_ARGUMENT = 1,
  COURANT_NO_MEMORY = 2,
  COURANT_NOT_FINITE = 3,     /* a value became infinite or NaN */
  COURANT_NO_TIME_SCALE = 4,  /* a Courant number was given, but no wave or diffusion sets a step */
  COURANT_STEP_VANISHED = 5,  /* the step is too short ever to reach the end */
  COURANT_SINGULAR = 6,       /* an implicit relation has no single solution */
  COURANT_NO_CONVERGENCE = 7, /* Newton's method did not find it */
  COURANT_INADMISSIBLE = 8 /* a state is one that the equation forbids, such as a negative depth */
} courant_status;
#endif

typedef enum courant_rule {
  COURANT_OUTFLOW = 0,  /* ghosts copy the last value */
  COURANT_PERIODIC = 1, /* on both sides or neither */
  COURANT_INFLOW = 2,   /* ghosts hold the value */
  COURANT_FIXED = 3,    /* the boundary point has the value */
  COURANT_GRADIENT = 4, /* the derivative along the axis at the boundary point is the value */
  COURANT_WALL = 5,     /* ghosts mirror the state as the equation says */
  COURANT_HOST = 6      /* not a boundary: the bare step's caller has more of the grid there */
} courant_rule;

typedef struct courant_place {
  double x, t;
  double y, z;
  int unknown; /* whose value is wanted, from 0 */
} courant_place;

typedef struct courant_boundary {
  courant_rule rule;
  double value; /* of every unknown; used if there is no function */
  double (*function)(void *context, const courant_place *place);
  void *context;
} courant_boundary;

/* Values sit at the centres of the cells or, with `nodes`, at their ends: one more unless
 * periodic. */
typedef struct courant_axis {
  double lower, upper;
  ptrdiff_t cells;
  bool nodes;
  courant_boundary left, right;
  const double *positions; /* of every point, on a stretched grid; they are not copied */
} courant_axis;

/* Set one of the two. */
typedef struct courant_timing {
  double cfl; /* each step is cfl / max(speed/dx, diffusivity/dx^2) */
  double dt;
} courant_timing;

typedef struct courant_report {
  double t;          /* of the state; a step that fails does not change the state */
  double dt;         /* of the last step that was taken or tried */
  long long steps;   /* taken so far */
  long long retaken; /* tries that were dropped because the waves outgrew them */
  double failed_x, failed_y, failed_z; /* where the last failure was */
} courant_report;

#endif
