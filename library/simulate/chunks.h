/* A run's arrays, chunk by chunk with x running fastest, as the first rank sees them. The others
 * send theirs, so none ever holds the whole grid, and what is made of the chunks does not depend on
 * how many ranks there are. */
#ifndef COURANT_LIBRARY_SIMULATE_CHUNKS_H
#define COURANT_LIBRARY_SIMULATE_CHUNKS_H

#include "library/simulate/points.h"

enum { CHUNK_LENGTH = 4096 };

typedef struct {
  ptrdiff_t at[AXIS_COUNT], n; /* it is n points of a row */
  const double *values[COURANT_MOST_STATES];

  const simulation_t *simulation;
  const courant_array *arrays;
  int count, ghosts, rank;
  courant_box slab; /* of that rank */
  double *received;
} chunk_t;

/* Every rank runs this, and none may leave it early. `ghosts` are those on the sides with rules. */
#define FOR_CHUNKS(chunk, simulation, arrays, count, ghosts)                                       \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name cannot stand in parentheses */    \
  for (chunk_t chunk = chunks_of(simulation, arrays, count, ghosts); next_chunk(&(chunk));)
#define FOR_SOLUTION(chunk, simulation)                                                            \
  FOR_CHUNKS(chunk, simulation, (simulation)->solver->state,                                       \
             (simulation)->program->unknown_names.count, 0)

chunk_t chunks_of(const simulation_t *simulation, const courant_array *arrays, int count,
                  int ghosts);
bool next_chunk(chunk_t *chunk);

/* A chunk's point number i. Its values are copied to `state`, unless that is NULL. */
point_t point_in(const chunk_t *chunk, ptrdiff_t i, double *state);

#endif
