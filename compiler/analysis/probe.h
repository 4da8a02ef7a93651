/* Finds exactly where on a line something holds, from a test that works at one point.
 *
 * The test learns signs only by asking its probe, which notes each polynomial that it was asked
 * about. Between two zeros of those the test would get the same answers, so one point speaks for
 * them all. */
#ifndef COURANT_ANALYSIS_PROBE_H
#define COURANT_ANALYSIS_PROBE_H

#include "compiler/analysis/reals.h"

typedef struct {
  ring_t *ring;
  rf_t values[SYMBOL_COUNT]; /* numbers; NULL for a symbol that is left free */
  symbol_t along;            /* the symbol of the line */
  bool searches;             /* whether to note what it is asked */
  rf_list_t asked;
  /* If not NULL, the point is this irrational number, and the value along the line is one of its
   * two bounds. Signs are then those at the number itself. */
  const real_t *irrational;
  bool *has_units; /* if not NULL, it is set when a sign depends on the values of dx and dt */
} probe_t;

rf_t probe_across(const probe_t *probe,
                  rf_t a);                   /* with every value put in, but that along the line */
rf_t probe_at(const probe_t *probe, rf_t a); /* with that too */
double probe_number(const probe_t *probe, rf_t a); /* NaN at a pole, or if a symbol is free */
int probe_sign(probe_t *probe, rf_t a);            /* 0 at a pole too */
void probe_note(probe_t *probe, rf_t a);           /* the test may change where this is zero */

/* Points in rising order, with the truth at each, and on the open stretches before, between and
 * after. */
typedef struct {
  reals_t points; /* 0 is among them */
  bool *at, *between;
  rf_t *samples; /* a simple number in each stretch */
} line_set_t;

typedef bool point_test_t(void *context, probe_t *probe);

/* Tests only above 0 if `positive`. At 0 it holds if it does on a side. At an irrational point it
 * must also pass the test. */
line_set_t set_where(probe_t probe, bool positive, point_test_t *test, void *context);

typedef struct {
  double value; /* infinite for no bound */
  bool strict;
  real_t exact; /* has no polynomial if it is infinite, or not known exactly */
} bound_t;

typedef struct {
  bool is_empty;
  bound_t lower, upper;
} extent_t;

/* The largest interval of the set that touches 0. */
extent_t set_around_zero(const line_set_t *set);

/* A number in the interval where the set does not hold, as near 0 as may be, or NULL. Bounds are
 * taken to within rounding. */
rf_t set_gap_in(const line_set_t *set, extent_t interval);

/* "-1 <= nu <= 1", "0 <= r", "every nu". */
const char *extent_text(arena_t *arena, extent_t interval, const char *symbol, notation_t notation);

#endif
