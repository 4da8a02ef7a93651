/* A subject in; out, its order in dt alone, by exact arithmetic.
 *
 * On a fixed grid a step multiplies a wave by G(dt). If G(0) is 1, then as dt tends to 0 the scheme
 * solves u' = L u, where L is dG/dt at 0. Its order in time is p if G differs from e^(L dt) first
 * in the power p + 1 of dt. So ssprk3(upwind) has 3. Lax and Wendroff's scheme has 1, since its
 * error has a term in dt dx^2. */
#ifndef COURANT_ANALYSIS_TIME_ORDER_H
#define COURANT_ANALYSIS_TIME_ORDER_H

#include "compiler/analysis/subject.h"

/* By how much a step misses the powers of dt up to the highest that was asked for. Where it should
 * have (L dt)^p / p!, it has 1/p! + d in place of 1/p!, or it adds other terms of that size. */
typedef struct {
  double leading;       /* |d| in the lowest power that is missed; 0 if none is */
  int power;            /* that power */
  double largest_share; /* the largest |d| p! */
} time_defect_t;

typedef struct {
  bool known;            /* if not, the scheme is beyond this analysis */
  bool has_limit;        /* if not, even a step of no length changes the data, and the order is 0 */
  int order;             /* the lowest over its directions, its branches and both winds */
  bool at_least;         /* no error was found, so the order may be higher */
  linearity_t linearity; /* the worst of any branch */
  bool saw_source;       /* if it has a source, whether g(t) - lambda u was taken in */
  bool from_first_step;  /* it is the scheme that starts it that falls short */
  time_defect_t defect;
} time_order_t;

/* It looks for orders up to `highest`. A linear equation shows only some of the conditions on a
 * Runge-Kutta method, so the order on others may be lower. */
time_order_t exact_time_order(const subject_t *subject, int highest);

#endif
