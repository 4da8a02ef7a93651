/* A rig, a constant state and a step in; out, what the step does to each small wave on that state.
 *
 * The real kernel is given an impulse in each member of its state (see levels.h). The Fourier
 * transform of its response is the amplification matrix: a step multiplies the heights of the wave
 * exp(i (b[0] i + b[1] j + b[2] k)) by it. A scheme that alternates is measured over its cycle. */
#ifndef COURANT_LIBRARY_TRIALS_STABILITY_AMPLIFICATION_H
#define COURANT_LIBRARY_TRIALS_STABILITY_AMPLIFICATION_H

#include "library/support/eigenvalues.h"
#include "library/trials/kernel/levels.h"

typedef struct {
  double b[AXIS_COUNT]; /* radians in a cell, along each axis */
} wave_t;

typedef struct {
  int dimensions;
  int size;              /* of the matrix */
  int period;            /* the steps in a cycle; 1 unless the scheme alternates */
  courant_status status; /* if it is not COURANT_OK, a step broke down and nothing was measured */
  /* Whether the matrix foretold a step from random small disturbances. It does not if the scheme
   * has a limiter, or depends on the place or the time. */
  bool is_linear;
  bool is_linear_for_large;    /* disturbances too, to rounding */
  double error;                /* of an entry, for members that are measured in their scales */
  double scales[MOST_MEMBERS]; /* the matrix acts on each member divided by its scale */
  int cells[AXIS_COUNT];       /* of the grid */
  bool is_local[AXIS_COUNT];   /* the response dies out within the grid, so any b can be had */
  struct response *responses;  /* one for each step of the cycle */
} amplification_t;

/* The plan needs dt and the widths. Cells that it leaves 0 are chosen to fit the stencil. NULL if
 * the rig has failed. The caller frees it. */
amplification_t *amplification_measure(rig_t *rig, const double *state, torus_plan_t plan);
void amplification_free(amplification_t *amplification);

/* Along an axis that is not local, as after a band solve, only the waves of the grid are known.
 * The functions below take the nearest of those, which this one gives. */
wave_t nearest_known_wave(const amplification_t *amplification, wave_t wave);

/* Those of a whole cycle. False if the eigenvalues were not found. */
void amplification_matrix(const amplification_t *amplification, wave_t wave,
                          small_matrix_t *matrix);
bool amplification_factors(const amplification_t *amplification, wave_t wave,
                           double complex *factors);

/* The largest size of a factor, for one step; NaN if there is none. */
double amplification_growth(const amplification_t *amplification, wave_t wave);

/* How far that may be from the truth. It is much more than `error` where two factors meet. */
double amplification_doubt(const amplification_t *amplification, wave_t wave);

#endif
