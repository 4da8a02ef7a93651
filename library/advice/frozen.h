/* An equation, a state and a place in; out, the linear equation with constant coefficients that a
 * small disturbance v obeys there: v_t + A v_x + B v_y + C v_z = D (v_xx + v_yy + v_zz) + S v. */
#ifndef COURANT_LIBRARY_ADVICE_FROZEN_H
#define COURANT_LIBRARY_ADVICE_FROZEN_H

#include "library/trials/kernel/rig.h"

#include <complex.h>

typedef struct {
  double at[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} jacobian_t;

typedef struct {
  int size, dimensions;
  jacobian_t flux[AXIS_COUNT], source;
  double diffusivity[LIMIT_UNKNOWNS];
} frozen_t;

/* The Jacobians of the fluxes are central differences, good to about ten digits. */
frozen_t freeze_equation(const rig_t *rig, const double *state, courant_place place);

/* The eigenvalues of a flux's Jacobian, by rising real part. False if they are not finite. */
bool frozen_speeds(const frozen_t *frozen, int axis, double complex *speeds);

/* The largest size of such a speed, and of an eigenvalue of S. */
double frozen_top_speed(const frozen_t *frozen, int axis);
double frozen_stiffness(const frozen_t *frozen);

/* The largest entry of S, with each unknown in its scale. It may be large where no eigenvalue is.
 */
double frozen_coupling(const frozen_t *frozen, const double *scales);

/* The fastest rate at which the equation itself makes a wave grow that cells of these widths can
 * hold. It is 0 if none grows. */
double frozen_growth_rate(const frozen_t *frozen, const double *widths);

#endif
