#include "runtime/ranks/exchange.h"

/* A margin of a slab is one stretch of memory, with the ghosts of the other axes in it. */
void courant_begin_exchange(const courant_engine *engine, const courant_array *arrays, int count) {
  const courant_layout *layout = &engine->layout;
  const courant_team *team = layout->team;
  int along = engine->kernel->dimensions - 1;
  ptrdiff_t margin = layout->margin[along], thickness = courant_width(&layout->part, along);
  courant_box stored = courant_stored_box(layout), below = stored;
  below.end[along] = layout->part.first[along];
  for (int side = 0; side < 2; side++) {
    int neighbour = team->rank + 2 * side - 1;
    if ((neighbour < 0 || neighbour == team->size) && !courant_is_periodic(&engine->axes[along]))
      continue;
    neighbour = (neighbour + team->size) % team->size;
    for (int k = 0; k < count; k++) {
      ptrdiff_t pitch = arrays[k].pitch[along];
      courant_real *start = courant_at(&arrays[k], stored.first);
      courant_real *last = courant_at(
          &arrays[k], (ptrdiff_t[]){below.end[0] - 1, below.end[1] - 1, below.end[2] - 1});
      size_t bytes = (size_t)(last + 1 - start) * sizeof *start;
      team->receive(neighbour, 2 * k + side, start + side * (margin + thickness) * pitch, bytes);
      team->send(neighbour, 2 * k + 1 - side, start + (side ? thickness : margin) * pitch, bytes);
    }
  }
}

courant_status courant_agree(const courant_engine *engine, courant_status status,
                             courant_measures *measures, int *failed_rank) {
  enum { STATUSES = 64 };
  const courant_team *team = engine->layout.team;
  if (!team) return status;
  /* A team's largest may lose a NaN, so that travels as a flag. */
  double values[] = {status == COURANT_OK ? 0 : (team->size - team->rank) * STATUSES + (int)status,
                     fmax(measures->speed, 0), isnan(measures->speed) != 0,
                     fmax(measures->diffusivity, 0), isnan(measures->diffusivity) != 0};
  team->take_largest(values, sizeof values / sizeof *values);
  *measures =
      (courant_measures){values[2] != 0 ? NAN : values[1], values[4] != 0 ? NAN : values[3]};
  if (values[0] != 0) *failed_rank = team->size - (int)values[0] / STATUSES;
  return (courant_status)((int)values[0] % STATUSES);
}
