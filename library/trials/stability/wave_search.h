/* A measured amplification in; out, the waves that fare the worst under it. */
#ifndef COURANT_LIBRARY_TRIALS_STABILITY_WAVE_SEARCH_H
#define COURANT_LIBRARY_TRIALS_STABILITY_WAVE_SEARCH_H

#include "library/trials/stability/amplification.h"

typedef struct {
  wave_t wave;
  double growth; /* in a step */
  bool grows;    /* by more than rounding and the error of the measurement can explain */
  /* The highest (growth - 1) / |b|^2. Below 0 it tells how near a wave comes to growing. */
  double margin;
} fastest_wave_t;

/* It scans all waves, and refines the most promising. */
fastest_wave_t find_fastest_wave(const amplification_t *amplification);

/* Looks for a wave at which two factors meet on the unit circle, so that it grows in proportion to
 * the number of steps. */
bool find_linear_growth(const amplification_t *amplification, wave_t *wave);

/* "b = 0.5 pi", or "b = (0.5, -1) pi". */
const char *wave_text(arena_t *arena, int dimensions, wave_t wave);

/* "1.079", or "1 + 2.5e-09". */
const char *growth_text(arena_t *arena, double growth);

#endif
