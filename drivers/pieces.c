#include "drivers/pieces.h"

#include "runtime/sides.h"

static void turn_to_rank(piece_t *piece, int rank) {
  const courant_engine *engine = &piece->simulation->solver->engine;
  const courant_team *team = engine->layout.team;
  courant_box slab =
      courant_slab(&engine->layout.grid, engine->kernel->dimensions, rank, team ? team->size : 1);
  piece->slab = courant_with_ghosts(engine, slab, piece->ghosts);
  piece->rank = rank;
  piece->n = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++) piece->at[axis] = piece->slab.first[axis];
}

piece_t pieces_of(const simulation_t *simulation, const courant_array *arrays, int count,
                  int ghosts) {
  const courant_team *team = simulation->solver->engine.layout.team;
  piece_t piece = {.simulation = simulation, arrays, count, ghosts};
  turn_to_rank(&piece, team ? team->rank : 0);
  return piece;
}

static bool next_in_slab(piece_t *piece) {
  piece->at[0] += piece->n;
  if (piece->at[0] == piece->slab.end[0]) {
    piece->at[0] = piece->slab.first[0];
    courant_next_row(piece->at, &piece->slab);
  }
  piece->n = MIN(PIECE_LENGTH, piece->slab.end[0] - piece->at[0]);
  return piece->at[2] < piece->slab.end[2];
}

/* It waits to be asked, or every rank's messages would pile up at the first. */
static void send_slab(piece_t *piece, const courant_team *team) {
  char asked = 0;
  team->receive(0, 0, &asked, 1);
  team->wait();
  while (next_in_slab(piece)) {
    for (int k = 0; k < piece->count; k++)
      team->send(0, k, courant_at(&piece->arrays[k], piece->at), (size_t)piece->n * sizeof(double));
    team->wait();
  }
}

bool next_piece(piece_t *piece) {
  const courant_team *team = piece->simulation->solver->engine.layout.team;
  if (team && team->rank > 0) {
    send_slab(piece, team);
    return false;
  }
  while (!next_in_slab(piece)) {
    if (!team || piece->rank + 1 == team->size) {
      g_free(piece->received);
      return false;
    }
    if (!piece->received) piece->received = g_new(double, PIECE_LENGTH *(gsize)piece->count);
    turn_to_rank(piece, piece->rank + 1);
    team->send(piece->rank, 0, "", 1);
  }
  for (int k = 0; k < piece->count && piece->rank == 0; k++)
    piece->values[k] = courant_at(&piece->arrays[k], piece->at);
  for (int k = 0; k < piece->count && team && piece->rank > 0; k++) {
    double *values = piece->received + (ptrdiff_t)k * PIECE_LENGTH;
    team->receive(piece->rank, k, values, (size_t)piece->n * sizeof(double));
    piece->values[k] = values;
  }
  if (team) team->wait();
  return true;
}

point_t point_in(const piece_t *piece, ptrdiff_t i, double *state) {
  for (int k = 0; state && k < piece->count; k++) state[k] = piece->values[k][i];
  return grid_point(piece->simulation, (ptrdiff_t[]){piece->at[0] + i, piece->at[1], piece->at[2]});
}
