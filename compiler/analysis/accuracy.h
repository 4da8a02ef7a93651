/* A recurrence in; out, the equation that it really solves, and so its order.
 *
 * On the wave e^(K j) the principal root is G = e^L, where the true solution has L = -nu K + r K^2
 * - z. The difference, in powers of K and z, is the modified equation. */
#ifndef COURANT_ANALYSIS_ACCURACY_H
#define COURANT_ANALYSIS_ACCURACY_H

#include "compiler/analysis/subject.h"

/* What the scheme adds to the right of the equation: coefficient * dx^k / dt * (the k-th derivative
 * of u). Or, for the forcing g: coefficient * dx^k dt^w * (its derivative, k times by x and w times
 * by t). */
typedef struct {
  rf_t coefficient;
  int k, w;
  bool of_forcing;
  int order; /* in dx, at fixed nu or r */
} error_term_t;

/* The error has a term in dt^p dx^q. */
typedef struct {
  int p, q;
} error_power_t;

typedef struct {
  bool has_principal_root; /* if not, it does not even keep a constant, and has no terms */
  double drift; /* then the share by which a step changes a constant; 0 if that is not known */
  LIST(error_term_t) terms;   /* by order, up to the degree that was asked for */
  int order;                  /* 0 if it is inconsistent */
  bool at_least;              /* no term was found, so the order may be higher */
  LIST(error_power_t) powers; /* those that no other outweighs */
  bool conditional;           /* some power is negative */
} accuracy_t;

/* Up to the terms in K^degree. */
accuracy_t accuracy_of(const subject_t *subject, const recurrence_t *recurrence, int degree);

/* The lowest over both signs of the speed, both sides of a limiter's kink, and a first step. */
typedef struct {
  bool known; /* if not, the scheme is beyond exact arithmetic */
  accuracy_t accuracy;
  linearity_t linearity; /* the worst of any branch */
  bool saw_source;       /* if it has a source, whether that was taken in */
  bool from_first_step;  /* it is the scheme that starts it that falls short */
  double number;         /* a value of nu or r in the branch that is worst */
} worst_accuracy_t;
worst_accuracy_t worst_accuracy(const subject_t *subject, int degree);

/* A term's coefficient, scaled as a modified equation has it: over nu, or over r. */
rf_t scaled_coefficient(const subject_t *subject, error_term_t term);

void add_error_term(sum_t *sum, const subject_t *subject, error_term_t term);

#endif
