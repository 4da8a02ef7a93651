/* A run's present state in; out, panels that show it, of a size that does not grow with the
 * grid. */
#ifndef COURANT_LIBRARY_PLOTS_SNAPSHOT_H
#define COURANT_LIBRARY_PLOTS_SNAPSHOT_H

#include "library/formats/output.h"
#include "library/plots/figure.h"

/* A panel for each unknown and quantity. In one dimension its last curve is the run's, over the
 * exact one if there is one. In more it is a map, of the middle slice along z; `with_errors` puts a
 * map of the error after each that has one. Every rank calls this, and the first gets the data. */
panels_t snapshot(arena_t *arena, const simulation_t *simulation, columns_t quantities,
                  bool with_errors);

/* "sod at t = 0.2, 400 cells", and the slice if there is one. */
const char *snapshot_title(arena_t *arena, const simulation_t *simulation);

#endif
