/* The range of each unknown at one time in; out, how far the source and the boundary values could
 * have widened it by a later one. They are sampled, so this is an estimate and not a bound. */
#ifndef COURANT_LIBRARY_WATCH_SUPPLY_H
#define COURANT_LIBRARY_WATCH_SUPPLY_H

#include "compiler/lower/term_profiles.h"
#include "library/simulate/simulation.h"

typedef struct {
  range_t of[LIMIT_UNKNOWNS];
} ranges_t;

typedef struct {
  const simulation_t *simulation;
  const term_profiles_t *terms;
  bool is_thorough; /* it looks for what acts only briefly or in a few cells, which takes longer */
  /* supply.c sets this: whether the source turns two unknowns into one another. */
  bool turns[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} supply_t;

/* By the boundary values alone, and by the source too. */
void widen_by_sides(const supply_t *supply, double from, double to, ranges_t *ranges);
void widen_by_supply(const supply_t *supply, double from, double to, ranges_t *ranges);

/* 1 + the number of times that the first waves could have crossed the domain by this time. */
double count_crossings(const supply_t *supply, double t);

static inline double range_size(range_t range) { return MAX(-range.lowest, range.highest); }

static inline range_t range_with(range_t range, double value) {
  return (range_t){fmin(range.lowest, value), fmax(range.highest, value)};
}

#endif
