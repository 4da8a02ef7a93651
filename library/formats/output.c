#include "library/formats/output.h"

#include "library/simulate/ranks.h"
#include "library/support/files.h"

bool output_has_known_format(context_t *context, const char *path) {
  return has_extension(path, ".csv") || has_extension(path, ".npy") || has_extension(path, ".nc") ||
         !fail(context, COURANT_BAD_USAGE,
               "the format of '%s' is not known; end its name with .csv, .npy or .nc", path);
}

const char *column_name(const simulation_t *simulation, columns_t quantities, int column) {
  name_list_t unknowns = simulation->program->unknown_names;
  return column < unknowns.count ? unknowns.items[column]
                                 : quantities.items[column - unknowns.count].name;
}

const double *column_values(const chunk_t *chunk, columns_t quantities, int column, double *room) {
  if (column < chunk->count) return chunk->values[column];
  for (ptrdiff_t i = 0; i < chunk->n; i++) {
    double state[LIMIT_UNKNOWNS];
    point_t point = point_in(chunk, i, state);
    room[i] = profile_at(&quantities.items[column - chunk->count].profile, &point.place, state);
  }
  return room;
}

bool output_write(context_t *context, const char *path, const simulation_t *simulation,
                  columns_t quantities) {
  pending_file_t file = {0};
  bool begun = own_rank(context) == 0 && file_begin(context->log, path, &file);
  (has_extension(path, ".csv") ? csv_print : npy_print)(file.stream, simulation, quantities);
  return own_rank(context) > 0 ||
         (begun && file_close(context->log, &file) && file_publish(context->log, &file));
}
