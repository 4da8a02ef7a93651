/* A header, and then a row a point, in digits that read back exactly. */
#include "compiler/support/words.h"
#include "library/formats/output.h"

static void print_row(FILE *out, const chunk_t *chunk, ptrdiff_t i, columns_t quantities) {
  double state[LIMIT_UNKNOWNS];
  point_t point = point_in(chunk, i, state);
  double place[] = {point.place.x, point.place.y, point.place.z};
  for (int axis = 0; axis < MIN(AXIS_COUNT, chunk->simulation->instance->dimensions); axis++)
    fprintf(out, "%s%s", axis ? "," : "", round_trip_digits(place[axis]).text);
  for (int k = 0; k < chunk->count; k++) fprintf(out, ",%s", round_trip_digits(state[k]).text);
  FOR_EACH (quantity, quantities)
    fprintf(out, ",%s",
            round_trip_digits(profile_at(&quantity->profile, &point.place, state)).text);
  fputc('\n', out);
}

static void print_header(FILE *out, const simulation_t *simulation, columns_t quantities) {
  for (int axis = 0; axis < simulation->instance->dimensions; axis++)
    fprintf(out, "%s%s", axis ? "," : "", axis_name(axis));
  FOR_EACH (name, simulation->program->unknown_names) fprintf(out, ",%s", *name);
  FOR_EACH (quantity, quantities) fprintf(out, ",%s", quantity->name);
  fputc('\n', out);
}

void csv_print(FILE *out, const simulation_t *simulation, columns_t quantities) {
  if (out) print_header(out, simulation, quantities);
  FOR_SOLUTION (chunk, simulation)
    for (ptrdiff_t i = 0; i < chunk.n && out && !ferror(out); i++)
      print_row(out, &chunk, i, quantities);
}
