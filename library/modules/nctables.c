/* The NetCDF library in; out, the functions by which the compiler reads a variable as a table. */
#include "compiler/tables/netcdf_reader.h"

#include <math.h>
#include <netcdf.h>
#include <netcdf_mem.h>

G_STATIC_ASSERT(NC_MAX_NAME <= READER_LONGEST_NAME && NC_GLOBAL == READER_WHOLE_FILE);

/* The library would read a user's path as a URL, so it is not given one. */
static int open_bytes(const char *bytes, size_t size, int *file, int *variable_count) {
  int error = nc_open_mem("table", NC_NOWRITE, size, (void *)bytes, file);
  return error ? error : nc_inq_nvars(*file, variable_count);
}

/* By convention every value of a byte is data, so bytes have none. */
static double default_fill(nc_type type) {
  switch (type) {
  case NC_SHORT: return NC_FILL_SHORT;
  case NC_INT: return NC_FILL_INT;
  case NC_UINT: return NC_FILL_UINT;
  case NC_USHORT: return NC_FILL_USHORT;
  case NC_INT64: return (double)NC_FILL_INT64;
  case NC_UINT64: return (double)NC_FILL_UINT64;
  case NC_FLOAT: return NC_FILL_FLOAT;
  case NC_DOUBLE: return NC_FILL_DOUBLE;
  default: return NAN;
  }
}

static int describe(int file, int id, reader_variable_t *variable) {
  nc_type type = NC_NAT;
  int dimensions[READER_MOST_RANK];
  int error = nc_inq_var(file, id, variable->name, &type, &variable->rank, NULL, NULL);
  if (error) return error;
  variable->id = id;
  variable->is_numeric = type != NC_CHAR && type < NC_STRING && variable->rank <= READER_MOST_RANK;
  variable->is_single = type == NC_FLOAT;
  variable->integer_bits = type == NC_BYTE ? 8 : type == NC_SHORT ? 16 : type == NC_INT ? 32 : 0;
  variable->unwritten = default_fill(type);
  if (!variable->is_numeric) return NC_NOERR;
  error = nc_inq_vardimid(file, id, dimensions);
  for (int k = 0; !error && k < variable->rank; k++)
    error = nc_inq_dim(file, dimensions[k], variable->dimensions[k].name,
                       &variable->dimensions[k].length);
  return error;
}

static char *text_of(int file, int id, const char *attribute) {
  nc_type type = NC_NAT;
  size_t length = 0;
  char *string = NULL, *text = NULL;
  if (nc_inq_att(file, id, attribute, &type, &length) != NC_NOERR) return NULL;
  if (type == NC_CHAR) {
    text = g_malloc0(length + 1);
    nc_get_att_text(file, id, attribute, text);
  } else if (type == NC_STRING && length == 1 &&
             nc_get_att_string(file, id, attribute, &string) == NC_NOERR) {
    text = g_strdup(string);
    nc_free_string(1, &string);
  }
  return text;
}

static double *numbers_of(int file, int id, const char *attribute, size_t *count) {
  double *numbers = nc_inq_attlen(file, id, attribute, count) ? NULL : g_new(double, *count);
  if (numbers && nc_get_att_double(file, id, attribute, numbers) == NC_NOERR) return numbers;
  g_free(numbers);
  *count = 0;
  return NULL;
}

const netcdf_reader_t courant_nctables = {open_bytes,         nc_close, describe,
                                          nc_get_vara_double, text_of,  numbers_of};
