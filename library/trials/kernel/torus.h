/* A rig in; out, its kernel running on a small grid that is periodic along every axis.
 *
 * The values of a grid are one array: all those of the first unknown, with x running fastest, then
 * those of the next. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_TORUS_H
#define COURANT_LIBRARY_TRIALS_KERNEL_TORUS_H

#include "library/trials/kernel/rig.h"
#include "runtime/stepping/solver.h"

typedef struct {
  int cells[AXIS_COUNT];     /* those of axes that the rig lacks are ignored */
  bool is_open;              /* every side is `outflow`, and not periodic */
  double widths[AXIS_COUNT]; /* of a cell; 0 for that which makes the axis 1 long */
  double dt;
  const double *params;       /* NULL for the rig's */
  const double *positions;    /* of the points along x, if the grid is stretched; not copied */
  double lower;               /* where each axis starts */
  double offsets[AXIS_COUNT]; /* by which each starts further on */
} torus_plan_t;

typedef struct {
  rig_t *rig;
  torus_plan_t plan; /* with every count and width filled in */
  int points;        /* in the grid */
  int size;          /* of an array of its values */
  courant_solver *solver;
  courant_status status; /* of the last start or step */
  double *values;        /* as they were after it */
} torus_t;

/* NULL if the rig has failed. The caller closes it. */
torus_t *torus_open(rig_t *rig, torus_plan_t plan);
void torus_close(torus_t *torus);

/* For the next start. */
void torus_set_dt(torus_t *torus, double dt);

/* Starts from `values` at t = 0, or goes on for some steps. False if the scheme broke down. */
bool torus_start(torus_t *torus, const double *values);
bool torus_step(torus_t *torus, int steps);

/* A point's index along an axis, its place, and the point that lies some cells further on. */
int torus_index(const torus_t *torus, int point, int axis);
courant_place torus_place(const torus_t *torus, int point);
int torus_neighbour(const torus_t *torus, int point, int axis, int cells);

/* The same numbers in every trial and on every machine. The rig's arena owns it. */
GRand *trial_random(const rig_t *rig);

#endif
