/* Prints how fast a spike's centre of mass moves, which upwinding gets exactly right. */
#include "wind.h"

#include <stdio.h>

enum { CELLS = 32 };
_Static_assert(wind_dimensions == 2, "DIMENSIONS was passed on");

int main(void) {
  float u[2][CELLS] = {{1}}, centre = 0;
  const courant_boundary ring = {.rule = COURANT_PERIODIC};
  const courant_axis axes[] = {{.upper = CELLS, .cells = CELLS, .left = ring, .right = ring},
                               {.upper = 2, .cells = 2, .left = ring, .right = ring}};
  const wind_params params = wind_default_params();
  wind_solver *solver = NULL;
  courant_status status = wind_create(&params, axes, (courant_timing){.cfl = 0.5}, &solver);
  if (status == COURANT_OK) status = wind_set_state(solver, 0, *u);
  if (status == COURANT_OK) status = wind_advance(solver, 1);
  if (status == COURANT_OK) status = wind_get_state(solver, *u);
  wind_destroy(solver);
  for (int i = 0; i < CELLS; i++) centre += (float)i * u[0][i];
  printf("%.3f\n", centre);
  return status;
}
