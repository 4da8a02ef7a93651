#include "drivers/modules/netcdf.h"

#include <glib.h>
#include <netcdf.h>
#include <string.h>

/* The classic format, which every reader knows, and which a full disk does not upset. */
static int create(const char *path, int *file) {
  int error = nc_create(path, NC_CLOBBER | NC_64BIT_OFFSET, file), old_mode = 0;
  return error ? error : nc_set_fill(*file, NC_NOFILL, &old_mode);
}

static int add_variable(int file, const char *name, bool of_bytes, int rank, const int *dimensions,
                        int *id) {
  return nc_def_var(file, name, of_bytes ? NC_BYTE : NC_DOUBLE, rank, dimensions, id);
}

static int add_text(int file, int variable, const char *name, const char *text) {
  return nc_put_att_text(file, variable, name, strlen(text), text);
}

static int open_to_read(const char *path, int *file) { return nc_open(path, NC_NOWRITE, file); }

static char *text_of(int file, const char *name) {
  nc_type type = NC_NAT;
  size_t length = 0;
  if (nc_inq_att(file, NC_GLOBAL, name, &type, &length) != NC_NOERR || type != NC_CHAR) return NULL;
  char *text = g_malloc0(length + 1);
  nc_get_att_text(file, NC_GLOBAL, name, text);
  return text;
}

static int find(int file, const char *name, bool of_bytes, netcdf_variable_t *variable) {
  int dimensions[NC_MAX_VAR_DIMS], error = nc_inq_varid(file, name, &variable->id);
  nc_type type = NC_NAT;
  if (!error)
    error = nc_inq_var(file, variable->id, NULL, &type, &variable->rank, dimensions, NULL);
  if (!error && (type != (of_bytes ? NC_BYTE : NC_DOUBLE) || variable->rank > NETCDF_MOST_RANK))
    error = NC_EBADTYPE;
  for (int k = 0; !error && k < variable->rank; k++)
    error = nc_inq_dimlen(file, dimensions[k], &variable->shape[k]);
  return error;
}

const netcdf_module_t courant_netcdf = {nc_strerror,  nc_close, create,    nc_def_dim,
                                        add_variable, add_text, nc_enddef, nc_put_vara,
                                        open_to_read, text_of,  find,      nc_get_vara};
