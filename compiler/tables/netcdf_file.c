#include "compiler/tables/netcdf_file.h"

#include "compiler/support/child.h"

#include "compiler/support/limits.h"
#include "compiler/tables/headings.h"
#include "compiler/tables/readers.h"

#include <math.h>
#include <string.h>

bool is_netcdf(const input_t *input) {
  return input->size >= 4 && (memcmp(input->bytes, "\x89HDF", 4) == 0 ||
                              (memcmp(input->bytes, "CDF", 3) == 0 && input->bytes[3] <= 5));
}

const char *attribute_text(const table_file_t *file, int variable, const char *attribute) {
  const dataset_t *dataset = file->contents;
  const char *text =
      arena_adopt(file->log->arena, dataset->nc->text(dataset->id, variable, attribute), g_free);
  return text ? text : "";
}

static series_t numbers_of(const table_file_t *file, const variable_t *variable,
                           const char *attribute) {
  const dataset_t *dataset = file->contents;
  size_t count = 0;
  double *numbers = dataset->nc->numbers(dataset->id, variable->id, attribute, &count);
  return (series_t){arena_adopt(file->log->arena, numbers, g_free), (ptrdiff_t)count, 1};
}

static double number_of(const table_file_t *file, const variable_t *variable, const char *attribute,
                        double otherwise) {
  series_t numbers = numbers_of(file, variable, attribute);
  return numbers.count > 0 ? series_at(numbers, 0) : otherwise;
}

/* Missing values become NaN, and packed ones are unpacked. The marks are in packed units. */
static void decode(const table_file_t *file, const variable_t *variable, double *values,
                   ptrdiff_t count) {
  double fill = number_of(file, variable, "_FillValue", variable->unwritten);
  double scale = number_of(file, variable, "scale_factor", 1);
  double offset = number_of(file, variable, "add_offset", 0);
  series_t marks = numbers_of(file, variable, "missing_value");
  series_t range = numbers_of(file, variable, "valid_range");
  double lowest =
      range.count == 2 ? series_at(range, 0) : number_of(file, variable, "valid_min", -INFINITY);
  double highest =
      range.count == 2 ? series_at(range, 1) : number_of(file, variable, "valid_max", INFINITY);
  bool is_unsigned = has_pattern(attribute_text(file, variable->id, "_Unsigned"), "^true$");
  double wrap = is_unsigned && variable->integer_bits ? ldexp(1, variable->integer_bits) : 0;
  if (highest < 0) highest += wrap;
  /* Packing uses the whole range of a type, including the value that marks what is unwritten. */
  if (scale != 1 || wrap > 0) fill = number_of(file, variable, "_FillValue", NAN);
  for (ptrdiff_t k = 0; k < count; k++) {
    double stored = values[k], value = stored < 0 ? stored + wrap : stored;
    bool is_missing = stored == fill || value < lowest || value > highest;
    for (ptrdiff_t m = 0; m < marks.count; m++)
      is_missing |= variable->is_single ? (float)stored == (float)series_at(marks, m)
                                        : stored == series_at(marks, m);
    if (scale != 1 || offset != 0) value = value * scale + offset;
    values[k] = is_missing || !isfinite(value) ? NAN : value;
  }
}

double *read_values(const table_file_t *file, const variable_t *variable, int fixed, size_t index) {
  const dataset_t *dataset = file->contents;
  size_t start[READER_MOST_RANK] = {0}, count[READER_MOST_RANK] = {0};
  double total = 1;
  for (int k = 0; k < variable->rank; k++) {
    start[k] = k == fixed ? index : 0;
    count[k] = k == fixed ? 1 : variable->dimensions[k].length;
    total *= (double)count[k];
  }
  if (total == 0 || total > LIMIT_TABLE_BYTES) {
    refuse_table(file, "has %s values of '%s'", total == 0 ? "no" : "too many", variable->name);
    return NULL;
  }
  double *values = ARENA_NEW(file->log->arena, double, total);
  int error = dataset->nc->read(dataset->id, variable->id, start, count, values);
  if (error) {
    refuse_table(file, "is damaged or cut short, so '%s' cannot be read", variable->name);
    return NULL;
  }
  decode(file, variable, values, (ptrdiff_t)total);
  return values;
}

static void close_dataset(void *opened) {
  dataset_t *dataset = opened;
  if (dataset->id >= 0) dataset->nc->close(dataset->id);
  g_free(dataset);
}

/* NULL if the library refuses them. */
static dataset_t *open_bytes(arena_t *arena, const netcdf_reader_t *nc, const char *bytes,
                             size_t size) {
  dataset_t *dataset = arena_adopt(arena, g_new(dataset_t, 1), close_dataset);
  *dataset = (dataset_t){nc, .id = -1};
  int count = 0, error = nc->open(bytes, size, &dataset->id, &count);
  for (int id = 0; !error && id < count; id++) {
    variable_t variable = {0};
    error = nc->describe(dataset->id, id, &variable);
    if (variable.is_numeric) LIST_PUSH(arena, dataset->variables, variable);
  }
  return error ? NULL : dataset;
}

/* The library reads a classic header in blocks, and fails if the last block passes the end of a
 * small file. */
static dataset_t *open_padded(arena_t *arena, const netcdf_reader_t *nc, const input_t *input,
                              int padding) {
  enum { ROOM = 1 << 16 };
  char *bytes = arena_adopt(arena, g_malloc(input->size + ROOM), g_free);
  memcpy(bytes, input->bytes, input->size);
  memset(bytes + input->size, padding, ROOM);
  return open_bytes(arena, nc, bytes, input->size + ROOM);
}

/* If the file is cut short, a variable's last value cannot be read, or changes with the padding. */
static bool is_whole(const dataset_t *dataset, const dataset_t *twin) {
  FOR_EACH (variable, dataset->variables) {
    size_t start[READER_MOST_RANK] = {0}, count[READER_MOST_RANK] = {0};
    double ours = 0, theirs = 0;
    for (int k = 0; k < variable->rank; k++) {
      count[k] = MIN(1, variable->dimensions[k].length);
      start[k] = variable->dimensions[k].length - count[k];
    }
    if (dataset->nc->read(dataset->id, variable->id, start, count, &ours) ||
        twin->nc->read(twin->id, variable->id, start, count, &theirs) ||
        (ours != theirs && !(isnan(ours) && isnan(theirs))))
      return false;
  }
  return true;
}

typedef struct {
  arena_t *arena;
  const netcdf_reader_t *nc;
  const input_t *input;
} reading_t;

/* NULL if the file is damaged or cut short. */
static dataset_t *open_whole(const reading_t *reading) {
  const input_t *input = reading->input;
  bool is_classic = input->bytes[0] == 'C';
  dataset_t *dataset = open_bytes(reading->arena, reading->nc, input->bytes, input->size),
            *twin = dataset;
  if (!dataset && is_classic) {
    dataset = open_padded(reading->arena, reading->nc, input, 0);
    twin = open_padded(reading->arena, reading->nc, input, 1);
  }
  return dataset && twin && (!is_classic || is_whole(dataset, twin)) ? dataset : NULL;
}

static bool opens_whole(const void *reading) { return open_whole(reading) != NULL; }

bool open_dataset(table_file_t *file) {
  if (!file->request.load_netcdf)
    return refuse_table(file, "is a NetCDF file, which cannot be read here");
  const netcdf_reader_t *nc = file->request.load_netcdf(file->log);
  if (!nc) return false;
  reading_t reading = {file->log->arena, nc, file->request.file};
  dataset_t *dataset = succeeds_in_child(opens_whole, &reading) ? open_whole(&reading) : NULL;
  if (!dataset) return refuse_table(file, "starts as a NetCDF file, but is damaged or cut short");
  file->contents = dataset;
  dataset->is_ours = *attribute_text(file, READER_WHOLE_FILE, "courant_format");
  return true;
}
