/* The equations of the sweep, each with data that can be posed in any units and mirrored.
 *
 * Their texts are templates, in which `pose` puts a value for each of these:
 *
 *   $L $T $U   the units of length, time and the unknown; $V is $L / $T
 *   $S         -1 if the first axis is mirrored, and otherwise 1
 *   $X $Y      the coordinates in the plain problem's frame, from 1 to 2
 *   $x $y      the names of the axes, which may be swapped
 *   $W         a rough wave, between -1 and 1; or 0, for a constant state
 *   $M         1, or 0 where a constant state must be at rest */
#ifndef COURANT_TESTS_SWEEP_MODELS_H
#define COURANT_TESTS_SWEEP_MODELS_H

typedef enum {
  KEEPS_STEADY = 1 << 0,   /* a constant state, or a lake at rest, stays as it is */
  CONSERVES = 1 << 1,      /* a closed domain keeps its totals */
  MIRRORS = 1 << 2,        /* the mirrored problem gives the mirrored result */
  SWAPS_PLANES = 1 << 3,   /* a plane wave gives the same result along any axis */
  SWAPS_AXES = 1 << 4,     /* swapping the axes swaps the result, for any data */
  IGNORES_UNITS = 1 << 5,  /* other units change only the units of the result */
  IGNORES_ORIGIN = 1 << 6, /* another origin changes only the coordinates */
  FINISHES = 1 << 7,       /* its few steps stay finite and admissible */
  PROPERTY_COUNT = 8,
} property_t;

typedef struct {
  const char *equation, *state;
  int dimensions;
  unsigned lacks;        /* the properties that the equation itself does not have */
  const char *conserved; /* the unknowns without a source, each followed by a space */
  const char *wrapper;   /* for a scheme that cannot run it alone: a scheme with %s in it */
  const char *steady;    /* a state that only a well-balanced scheme keeps; or NULL */
} model_t;

extern const model_t models[]; /* the last has no equation */

/* The declarations of those that are not in the catalogue. */
extern const char extra_equations[];

#endif
