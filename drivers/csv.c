#include "drivers/csv.h"

#include "compiler/support/words.h"
#include "drivers/files.h"
#include "drivers/points.h"

static void write_row(FILE *out, const simulation_t *simulation, columns_t quantities,
                      point_t point) {
  double place[] = {point.place.x, point.place.y, point.place.z}, state[LIMIT_UNKNOWNS];
  state_at(simulation, simulation->solver->state, point.offset, state);
  for (int axis = 0; axis < MIN(AXIS_COUNT, simulation->instance->dimensions); axis++)
    fprintf(out, "%s%s", axis ? "," : "", round_trip_digits(place[axis]).text);
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    fprintf(out, ",%s", round_trip_digits(state[k]).text);
  FOR_EACH (quantity, quantities)
    fprintf(out, ",%s",
            round_trip_digits(profile_at(&quantity->profile, &point.place, state)).text);
  fputc('\n', out);
}

bool csv_write(diagnostics_t *log, const char *path, const simulation_t *simulation,
               columns_t quantities) {
  pending_file_t file;
  if (!file_begin(log, path, &file)) return false;
  for (int axis = 0; axis < simulation->instance->dimensions; axis++)
    fprintf(file.stream, "%s%s", axis ? "," : "", axis_name(axis));
  FOR_EACH (name, simulation->program->unknown_names) fprintf(file.stream, ",%s", *name);
  FOR_EACH (quantity, quantities) fprintf(file.stream, ",%s", quantity->name);
  fputc('\n', file.stream);
  for (ptrdiff_t k = 0; k < count_points(simulation) && !ferror(file.stream); k++)
    write_row(file.stream, simulation, quantities, grid_point(simulation, k));
  return file_close(log, &file) && file_publish(log, &file);
}
