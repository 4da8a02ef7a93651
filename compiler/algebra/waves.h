/* What a scalar flux says about the waves between two states. */
#ifndef COURANT_ALGEBRA_WAVES_H
#define COURANT_ALGEBRA_WAVES_H

#include "compiler/algebra/rational.h"

typedef struct {
  ir_t variable;    /* the unknown */
  ir_t flux, slope; /* f and f' in it */
  bool is_rational; /* then `form` is f */
  rational_t form;
  bool knows_sonic; /* then `sonic` holds every zero of f', and perhaps other points */
  ir_list_t sonic;
  bool is_differentiated; /* the branches that are taken must be right, and not only their values */
} waves_t;

/* Finds the zero of a linear f'. For any other flux the caller supplies the sonic points. */
waves_t waves_create(ir_t flux, ir_t variable);

bool waves_are_linear(const waves_t *waves);   /* f' is the same for every state */
bool waves_are_monotone(const waves_t *waves); /* f' is linear, so the fastest wave is at an end */

/* The largest |f'| between l and r if f is rational; otherwise a bound on it. */
ir_t waves_speed(const waves_t *waves, ir_t l, ir_t r);

/* These two need the sonic points. */
ir_t waves_godunov(const waves_t *waves, ir_t l, ir_t r);
ir_t waves_variation(const waves_t *waves, ir_t l, ir_t r); /* the integral of |f'| from l to r */

#endif
