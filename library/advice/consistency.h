/* A run that is about to start in; out, whether its kernel changes a long, low wave on each of a
 * few of its states as the equation does. Any consistent scheme does, whatever its order or
 * limiter. */
#ifndef COURANT_LIBRARY_ADVICE_CONSISTENCY_H
#define COURANT_LIBRARY_ADVICE_CONSISTENCY_H

#include "library/advice/own_equation.h"

/* A wrong term is sure to show only if it is off by this share. */
static const double LEAST_SEEN_INCONSISTENCY = 0.2;

typedef struct {
  bool is_consistent;   /* every term was tried, and is right */
  const char *evidence; /* that it moves waves wrongly; or NULL */
} consistency_t;

consistency_t consistency_on_own_equation(own_equation_t *own);

#endif
