/* Reads NumPy's format: an array of real numbers or integers, in either byte order and either order
 * of axes. Its last axis is x. One more axis, in front, counts columns. */
#include "compiler/tables/table.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef struct {
  char order, kind;
  size_t width;
  int rank;
  ptrdiff_t shape[AXIS_COUNT + 1], strides[AXIS_COUNT + 1];
  const unsigned char *data;
} array_t;

static const char *matched(arena_t *arena, const char *pattern, const char *text) {
  char **parts = arena_adopt(arena, g_regex_split_simple(pattern, text, G_REGEX_RAW, 0),
                             (GDestroyNotify)g_strfreev);
  return g_strv_length(parts) >= 2 ? parts[1] : NULL;
}

static uint64_t integer_at(const unsigned char *bytes, size_t width, bool big_endian) {
  uint64_t value = 0;
  for (size_t k = 0; k < width; k++) value = value << 8 | bytes[big_endian ? k : width - 1 - k];
  return value;
}

static bool read_shape(const char *text, bool fortran_order, array_t *array, double *count) {
  for (text += strspn(text, " "); *text && array->rank <= AXIS_COUNT; text += strspn(text, "L, ")) {
    char *end = NULL;
    gint64 length = g_ascii_strtoll(text, &end, 10);
    if (end == text || length < 1 || length > INT32_MAX) return false;
    array->shape[array->rank++] = (ptrdiff_t)length;
    *count *= (double)length;
    text = end;
  }
  if (*text || *count > INT32_MAX) return false;
  ptrdiff_t stride = 1;
  for (int k = 0; k < array->rank; k++) {
    int axis = fortran_order ? k : array->rank - 1 - k;
    array->strides[axis] = stride;
    stride *= array->shape[axis];
  }
  return true;
}

static bool read_header(diagnostics_t *log, const table_request_t *request, array_t *array) {
  enum { VERSION = 6, LENGTH = 8, LONGEST_PREAMBLE = 12 };
  const unsigned char *bytes = (const unsigned char *)request->file->bytes;
  size_t size = request->file->size, width = size > LONGEST_PREAMBLE && bytes[VERSION] > 1 ? 4 : 2;
  size_t length = size > LONGEST_PREAMBLE ? integer_at(bytes + LENGTH, width, false) : size;
  if (LENGTH + width + length > size) return refuse_table(log, request, "is cut short");
  const char *header = arena_strndup(log->arena, request->file->bytes + LENGTH + width, length);
  const char *type = matched(log->arena, "'descr': *'([<>|](?:f[48]|[iu][1248]|b1))'", header);
  const char *shape = matched(log->arena, "'shape': *\\(([^)]*)\\)", header);
  if (!type) return refuse_table(log, request, "holds neither float64, float32 nor integers");
  *array =
      (array_t){type[0], type[1], (size_t)(type[2] - '0'), .data = bytes + LENGTH + width + length};
  double count = 1;
  if (!shape ||
      !read_shape(shape, matched(log->arena, "'fortran_order': *(True)", header), array, &count))
    return refuse_table(log, request, "has a shape that no grid has");
  return count * (double)array->width <= (double)(size - LENGTH - width - length) ||
         refuse_table(log, request, "is cut short");
}

static double element(const array_t *array, ptrdiff_t index) {
  g_assert(array->width > 0);
  uint64_t bits =
      integer_at(array->data + (size_t)index * array->width, array->width, array->order == '>');
  uint64_t sign = UINT64_C(1) << (8 * array->width - 1);
  if (array->kind != 'f')
    return array->kind == 'i' && bits & sign ? -(double)((~bits & (sign - 1)) + 1) : (double)bits;
  float single = 0;
  double value = 0;
  memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
  memcpy(&value, &bits, sizeof value);
  return array->width == sizeof value ? value : single;
}

bool npy_read(diagnostics_t *log, const table_request_t *request, samples_t *samples) {
  array_t array = {0};
  if (!read_header(log, request, &array)) return false;
  int lead = array.rank - request->dimensions;
  if (lead != 0 && lead != 1)
    return refuse_table(log, request, "has %d axes, and the grid has %d", array.rank,
                        request->dimensions);
  ptrdiff_t columns = lead ? array.shape[0] : 1, column = request->number;
  if (column == 0 && columns == 1 && !request->name) column = 1;
  if (column < 1 || column > columns) {
    refuse_table(log, request, "holds %td unnamed array%s for the grid", columns,
                 columns == 1 ? "" : "s");
    report_help(log, "%s; x runs along the last axis",
                request->unknowns ? "a state has one for each unknown"
                                  : "choose one by its number, as in table(FILE, 1)");
    return false;
  }
  samples->count = 1;
  for (int axis = 0; axis < request->dimensions; axis++)
    samples->count *= samples->shape[axis] = array.shape[array.rank - 1 - axis];
  samples->values = ARENA_NEW(log->arena, double, samples->count);
  for (ptrdiff_t k = 0; k < samples->count; k++) {
    ptrdiff_t index = (column - 1) * array.strides[0], rest = k;
    for (int axis = 0; axis < request->dimensions; rest /= samples->shape[axis++])
      index += rest % samples->shape[axis] * array.strides[array.rank - 1 - axis];
    samples->values[k] = element(&array, index);
    if (!isfinite(samples->values[k]))
      return refuse_table(log, request, "holds a value that is not finite, at point %td", k);
  }
  return true;
}
