#include "library/simulate/chunks.h"

#include "runtime/stepping/inspect.h"

static void turn_to_rank(chunk_t *chunk, int rank) {
  const courant_solver *solver = chunk->simulation->solver;
  const courant_layout *layout = courant_solver_layout(solver);
  courant_box slab = courant_slab(&layout->grid, courant_solver_kernel(solver)->dimensions, rank,
                                  layout->team ? layout->team->size : 1);
  chunk->slab = courant_solver_with_ghosts(solver, slab, chunk->ghosts);
  chunk->rank = rank;
  chunk->n = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++) chunk->at[axis] = chunk->slab.first[axis];
}

chunk_t chunks_of(const simulation_t *simulation, const courant_array *arrays, int count,
                  int ghosts) {
  const courant_team *team = courant_solver_layout(simulation->solver)->team;
  chunk_t chunk = {.simulation = simulation, arrays, count, ghosts};
  turn_to_rank(&chunk, team ? team->rank : 0);
  return chunk;
}

static bool next_in_slab(chunk_t *chunk) {
  chunk->at[0] += chunk->n;
  if (chunk->at[0] == chunk->slab.end[0]) {
    chunk->at[0] = chunk->slab.first[0];
    courant_next_row(chunk->at, &chunk->slab);
  }
  chunk->n = MIN(CHUNK_LENGTH, chunk->slab.end[0] - chunk->at[0]);
  return chunk->at[2] < chunk->slab.end[2];
}

/* It waits to be asked, or every rank's messages would pile up at the first. */
static void send_slab(chunk_t *chunk, const courant_team *team) {
  char asked = 0;
  team->receive(0, 0, &asked, 1);
  team->wait();
  while (next_in_slab(chunk)) {
    for (int k = 0; k < chunk->count; k++)
      team->send(0, k, courant_at(&chunk->arrays[k], chunk->at), (size_t)chunk->n * sizeof(double));
    team->wait();
  }
}

bool next_chunk(chunk_t *chunk) {
  const courant_team *team = courant_solver_layout(chunk->simulation->solver)->team;
  if (team && team->rank > 0) {
    send_slab(chunk, team);
    return false;
  }
  while (!next_in_slab(chunk)) {
    if (!team || chunk->rank + 1 == team->size) {
      g_free(chunk->received);
      return false;
    }
    if (!chunk->received) chunk->received = g_new(double, CHUNK_LENGTH *(gsize)chunk->count);
    turn_to_rank(chunk, chunk->rank + 1);
    team->send(chunk->rank, 0, "", 1);
  }
  for (int k = 0; k < chunk->count && chunk->rank == 0; k++)
    chunk->values[k] = courant_at(&chunk->arrays[k], chunk->at);
  for (int k = 0; k < chunk->count && team && chunk->rank > 0; k++) {
    double *values = chunk->received + (ptrdiff_t)k * CHUNK_LENGTH;
    team->receive(chunk->rank, k, values, (size_t)chunk->n * sizeof(double));
    chunk->values[k] = values;
  }
  if (team) team->wait();
  return true;
}

point_t point_in(const chunk_t *chunk, ptrdiff_t i, double *state) {
  for (int k = 0; state && k < chunk->count; k++) state[k] = chunk->values[k][i];
  return grid_point(chunk->simulation, (ptrdiff_t[]){chunk->at[0] + i, chunk->at[1], chunk->at[2]});
}
