/* A run's arrays, piece by piece with x running fastest, as the first rank sees them. The others
 * send theirs, so none ever holds the whole grid, and what is made of the pieces does not depend on
 * how many ranks there are. */
#ifndef COURANT_DRIVERS_PIECES_H
#define COURANT_DRIVERS_PIECES_H

#include "drivers/points.h"

enum { PIECE_LENGTH = 4096 };

typedef struct {
  ptrdiff_t at[AXIS_COUNT], n; /* it is n points of a row */
  const double *values[COURANT_MOST_STATES];

  const simulation_t *simulation;
  const courant_array *arrays;
  int count, ghosts, rank;
  courant_box slab; /* of that rank */
  double *received;
} piece_t;

/* Every rank runs this, and none may leave it early. `ghosts` are those on the sides with rules. */
#define FOR_PIECES(piece, simulation, arrays, count, ghosts)                                       \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name cannot stand in parentheses */    \
  for (piece_t piece = pieces_of(simulation, arrays, count, ghosts); next_piece(&(piece));)
#define FOR_SOLUTION(piece, simulation)                                                            \
  FOR_PIECES (piece, simulation, (simulation)->solver->state,                                      \
              (simulation)->program->unknown_names.count, 0)

piece_t pieces_of(const simulation_t *simulation, const courant_array *arrays, int count,
                  int ghosts);
bool next_piece(piece_t *piece);

/* A piece's point number i. Its values are copied to `state`, unless that is NULL. */
point_t point_in(const piece_t *piece, ptrdiff_t i, double *state);

#endif
