/* How a generated kernel describes its boundary rules. Each is a stage that sets one field on a
 * layer of ghosts, or of end nodes. compiler/lower/boundary_stages.c has their formulas. */
#ifndef COURANT_RUNTIME_INTERFACE_BOUNDARY_STAGE_H
#define COURANT_RUNTIME_INTERFACE_BOUNDARY_STAGE_H

#include "runtime/interface/courant.h"
#include "runtime/interface/kernel.h"

/* A row of points that are all equally far from a side. */
typedef struct {
  int formula;                      /* of its stage */
  courant_real *values;             /* of the field, at the first of them */
  const courant_real *const *state; /* the same in each unknown, if the stage couples them */
  ptrdiff_t count, pitch;
  ptrdiff_t inside, edge; /* from a point to its mirror image, and to the last point of the grid */
  double given;           /* the boundary's value */
  double distance;        /* from the side, along the axis; it is negative on the left */
  courant_place place;    /* its coordinates are set only if the stage reads them */
} courant_layer;

/* The derivatives of a ghost by each unknown at the two points that it may read. */
typedef struct {
  double inside[COURANT_MOST_UNKNOWNS], edge[COURANT_MOST_UNKNOWNS];
} courant_ghost_weights;

typedef struct {
  int rule;                /* it serves the sides whose courant_boundary has this, */
  unsigned axes, unknowns; /* on the axes and for the unknowns that have a bit here */
  int formula;             /* stages may share one */
  bool of_gradient;        /* it is for the fields that hold the derivative of an unknown */
  bool holds_node;         /* it sets the end nodes, where the grid has nodes, and not the ghosts */
  bool takes_value;        /* `given` is the courant_boundary's value; otherwise it is 0 */
  bool at_ghost; /* that value and the place are the ghost's own, and not those on the side */
  bool reads_distance, reads_place;
  bool couples;      /* it reads other unknowns, so each field with rules is in a whole state */
  bool weights_vary; /* with the state, the boundary's value or the place */
  bool anchors;      /* its ghosts do not follow when a constant is added to the unknown */
  /* If its ghosts are extrapolated, the state from which that starts lies this share of the way
   * from a ghost to its mirror image. Otherwise it is 0. */
  double origin;
} courant_boundary_stage;

typedef struct courant_boundaries {
  const courant_boundary_stage *stages;
  int count;
  /* Sets a layer, and returns whether all of it is finite. */
  bool (*run)(const void *constants, const courant_layer *layer);
  /* With a band solve: adds the weights of a layer's first ghost. */
  void (*weigh)(const void *constants, const courant_layer *layer, courant_ghost_weights *weights);
} courant_boundaries;

/* Stores a ghost. The result has a bit set if that is not finite. */
COURANT_INLINE long long courant_set_ghost(courant_real *ghost, double value) {
  courant_real stored = *ghost = (courant_real)value;
  return courant_bits_of(stored - stored);
}

#endif
