#include "compiler/tables/npy_array.h"

#include "compiler/tables/samples.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#define NUMBER_TYPE "([<>|](?:f[248]|[iu][1248]|b1))"

typedef struct {
  char order, kind;
  size_t width, offset;
} field_t;

typedef LIST(field_t) fields_t;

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

static double half_precision(uint64_t bits) {
  int exponent = (int)(bits >> 10 & 31);
  double fraction = (double)(bits & 1023);
  double size = exponent == 31 ? NAN
                : exponent     ? ldexp(1024 + fraction, exponent - 25)
                               : ldexp(fraction, -24);
  return bits >> 15 ? -size : size;
}

static double element(const unsigned char *record, field_t field) {
  g_assert(field.width > 0);
  uint64_t bits = integer_at(record + field.offset, field.width, field.order == '>');
  uint64_t sign = UINT64_C(1) << (8 * field.width - 1);
  if (field.kind != 'f')
    return field.kind == 'i' && bits & sign ? -(double)((~bits & (sign - 1)) + 1) : (double)bits;
  float single = 0;
  double value = 0;
  memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
  memcpy(&value, &bits, sizeof value);
  return field.width == sizeof value    ? value
         : field.width == sizeof single ? single
                                        : half_precision(bits);
}

/* Gives the size of a record, or 0 if it holds anything but numbers. */
static size_t read_type(arena_t *arena, const char *header, fields_t *fields, name_list_t *names) {
  const char *type = matched(arena, "'descr': *'" NUMBER_TYPE "'", header);
  if (type) {
    LIST_PUSH(arena, *fields, (field_t){type[0], type[1], (size_t)(type[2] - '0'), 0});
    return fields->items[0].width;
  }
  const char *list = matched(arena, "'descr': *\\[(.+\\))\\]", header);
  if (!list) return 0;
  /* This gives what stands before a field, its name, its type, and so on. */
  char **parts = arena_adopt(
      arena, g_regex_split_simple("\\('([^']*)', *'" NUMBER_TYPE "'\\),? *", list, G_REGEX_RAW, 0),
      (GDestroyNotify)g_strfreev);
  size_t size = 0;
  for (; parts[0] && !*parts[0] && parts[1]; parts += 3) {
    LIST_PUSH(arena, *names, arena_adopt(arena, g_utf8_make_valid(parts[1], -1), g_free));
    LIST_PUSH(arena, *fields,
              (field_t){parts[2][0], parts[2][1], (size_t)(parts[2][2] - '0'), size});
    size += fields->items[fields->count - 1].width;
  }
  return parts[0] && *parts[0] ? 0 : size;
}

static bool read_shape(const char *text, npy_array_t *array) {
  double count = 1;
  for (text += strspn(text, " "); *text && array->rank <= AXIS_COUNT; text += strspn(text, "L, ")) {
    char *end = NULL;
    gint64 length = g_ascii_strtoll(text, &end, 10);
    if (end == text || length < 1 || length > INT32_MAX) return false;
    array->shape[array->rank++] = (ptrdiff_t)length;
    text = end;
  }
  for (int k = 0; k < array->rank; k++) count *= (double)array->shape[k];
  if (*text || count > INT32_MAX) return false;
  array->count = (ptrdiff_t)count;
  return true;
}

const char *npy_decode(arena_t *arena, const input_t *input, npy_array_t *array) {
  enum { VERSION = 6, LENGTH = 8, LONGEST_PREAMBLE = 12 };
  const unsigned char *bytes = (const unsigned char *)input->bytes;
  size_t size = input->size, width = size > LONGEST_PREAMBLE && bytes[VERSION] > 1 ? 4 : 2;
  size_t length = size > LONGEST_PREAMBLE ? integer_at(bytes + LENGTH, width, false) : size;
  size_t start = LENGTH + width + length;
  if (start > size) return "is cut short";
  const char *header = arena_strndup(arena, input->bytes + LENGTH + width, length);
  fields_t fields = {0};
  *array = (npy_array_t){0};
  size_t record = read_type(arena, header, &fields, &array->fields);
  if (record == 0)
    return "holds neither float64, float32, float16 nor integers: convert it with .astype(float)";
  const char *lengths = matched(arena, "'shape': *\\(([^)]*)\\)", header);
  int lead = array->fields.count > 0;
  if (lead) array->shape[array->rank++] = fields.count;
  if (!lengths || !read_shape(lengths, array)) return "has a shape that no grid has";
  ptrdiff_t records = array->count / fields.count;
  if ((double)records * (double)record > (double)(size - start)) return "is cut short";

  bool fortran_order = matched(arena, "'fortran_order': *(True)", header);
  int rank = array->rank - lead;
  ptrdiff_t shape[AXIS_COUNT + 1] = {0}, strides[AXIS_COUNT + 1] = {0}, stride = 1;
  for (int k = 0; k < rank; k++) shape[k] = array->shape[array->rank - 1 - k];
  for (int k = 0; k < rank; k++) {
    int axis = fortran_order ? rank - 1 - k : k;
    strides[axis] = stride;
    stride *= shape[axis];
  }
  double *values = ARENA_NEW(arena, double, array->count);
  array->values = values;
  FOR_EACH (field, fields)
    for (ptrdiff_t k = 0; k < records; k++) {
      double value =
          element(bytes + start + (size_t)strided_offset(k, rank, shape, strides) * record, *field);
      *values++ = isfinite(value) ? value : NAN;
    }
  return NULL;
}
