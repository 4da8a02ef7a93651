/* A rig in; out, data that are hard on a scheme's bounds: square waves, spikes, ramps with jumps of
 * very different sizes, and Riemann data near the edge of the admissible states. */
#ifndef COURANT_LIBRARY_TRIALS_BOUNDS_ROUGH_DATA_H
#define COURANT_LIBRARY_TRIALS_BOUNDS_ROUGH_DATA_H

#include "library/trials/kernel/torus.h"

/* The cells in the middle of a ramp that are free; the rest are two plateaus. */
enum { RAMP_CELLS = 6 };

typedef struct {
  rig_t *rig;
  GRand *random;
  states_t levels;        /* pairs of states between which data vary, the plainest first */
  double lowest, highest; /* that a single unknown may be */
} rough_data_t;

/* For the linear equation, whose data have any size and offset above `lowest`. */
rough_data_t rough_linear_data(rig_t *rig, double lowest);

/* For any other. A single unknown stays between the two bounds, which may be infinite. */
rough_data_t rough_data(rig_t *rig, double lowest, double highest);

static inline int level_pairs(const rough_data_t *source) { return source->levels.count / 2; }

/* A block, `width` cells along each axis, of the second state of a pair on the first; or the
 * reverse, if it is `inverted`. */
void fill_with_block(const rough_data_t *source, const torus_t *torus, int pair, bool inverted,
                     int width, double *values);

void fill_at_random(rough_data_t *source, const torus_t *torus, double *values);

/* Changes the data a little. They may then not be admissible. */
void mutate_data(rough_data_t *source, const torus_t *torus, double *values);

#endif
