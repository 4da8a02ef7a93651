/* What a kernel can know of a point's place on an axis, besides the state there. */
#ifndef COURANT_RUNTIME_PLACES_H
#define COURANT_RUNTIME_PLACES_H

typedef enum {
  COURANT_PLACE_COORDINATE,
  /* The coordinate of the point whose state a ghost copies or mirrors; elsewhere its own. */
  COURANT_PLACE_COPIED_COORDINATE,
  /* -1 in the mirror image behind a wall, 0 at a node on a wall, and 1 elsewhere. */
  COURANT_PLACE_ORIENTATION,
  /* In the ghost cell next to a `fixed` side, the direction of the grid from it: 1 or -1. It is 0
   * elsewhere. */
  COURANT_PLACE_FIXED_SIDE,
} courant_place_kind;

#endif
