#include "drivers/csv.h"

#include "compiler/support/words.h"
#include "drivers/files.h"
#include "runtime/grid.h"

bool csv_write(diagnostics_t *log, const char *path, const courant_axis *axis, const char *unknown,
               const double *values) {
  pending_file_t file;
  if (!file_begin(log, path, &file)) return false;
  fprintf(file.stream, "x,%s\n", unknown);
  for (ptrdiff_t i = 0; i < courant_points(axis) && !ferror(file.stream); i++)
    fprintf(file.stream, "%s,%s\n", round_trip_digits(courant_position(axis, i)).text,
            round_trip_digits(values[i]).text);
  return file_close(log, &file) && file_publish(log, &file);
}
