#define _GNU_SOURCE /* NOLINT: the name is the C library's, for RTLD_DEFAULT */

#include "library/modules/netcdf.h"

#include <dlfcn.h>
#include <errno.h>
#include <glib.h>
#include <netcdf.h>
#include <string.h>

/* NetCDF-4 is stored by HDF5, which would crash at exit on a file that a full disk had kept it from
 * closing. Its locks fail on some clusters' disks, and we never change a file that has its name. */
__attribute__((constructor)) static void configure_hdf5(void) {
  int (*skip_closing_at_exit)(void) = NULL;
  *(void **)&skip_closing_at_exit = dlsym(RTLD_DEFAULT, "H5dont_atexit");
  if (skip_closing_at_exit) skip_closing_at_exit();
  g_setenv("HDF5_USE_FILE_LOCKING", "FALSE", FALSE);
}

/* The library would call a full disk an "HDF error", or "Permission denied". */
static int with_cause(int error) {
  bool is_of_disk = errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO;
  return error && is_of_disk ? errno : error;
}

static int create(const char *path, int *file) {
  errno = 0;
  return with_cause(nc_create(path, NC_CLOBBER | NC_NETCDF4, file));
}

/* Blocks are written whole, so they need no cache. */
static int add_variable(int file, const char *name, bool of_bytes, int rank, const int *dimensions,
                        const size_t *block, int *id) {
  int error = nc_def_var(file, name, of_bytes ? NC_BYTE : NC_DOUBLE, rank, dimensions, id);
  if (error || rank == 0) return error;
  error = nc_def_var_chunking(file, *id, NC_CHUNKED, block);
  if (!error) error = nc_def_var_fletcher32(file, *id, NC_FLETCHER32);
  return error ? error : nc_set_var_chunk_cache(file, *id, 1, 1, 1);
}

static int end_definitions(int file) { return with_cause(nc_enddef(file)); }

static int write_values(int file, int variable, const size_t *start, const size_t *count,
                        const void *values) {
  return with_cause(nc_put_vara(file, variable, start, count, values));
}

static int flush(int file) { return with_cause(nc_sync(file)); }

static int add_text(int file, int variable, const char *name, const char *text) {
  return nc_put_att_text(file, variable, name, strlen(text), text);
}

static int open_to_read(const char *path, int *file) { return nc_open(path, NC_NOWRITE, file); }

static int survey(int file) {
  int variables = 0, groups = 0, attributes = 0;
  int error = nc_inq(file, NULL, &variables, &attributes, NULL);
  for (int id = 0; !error && id < variables; id++) error = nc_inq_varnatts(file, id, &attributes);
  if (!error) error = nc_inq_grps(file, &groups, NULL);
  int *ids = g_new0(int, groups + 1);
  if (!error) error = nc_inq_grps(file, NULL, ids);
  for (int k = 0; !error && k < groups; k++) error = survey(ids[k]);
  g_free(ids);
  return error;
}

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

const netcdf_module_t courant_netcdf = {.explain = nc_strerror,
                                        .close = nc_close,
                                        .create = create,
                                        .add_group = nc_def_grp,
                                        .add_dimension = nc_def_dim,
                                        .add_variable = add_variable,
                                        .add_text = add_text,
                                        .end_definitions = end_definitions,
                                        .write = write_values,
                                        .flush = flush,
                                        .open = open_to_read,
                                        .survey = survey,
                                        .find_group = nc_inq_grp_ncid,
                                        .text = text_of,
                                        .find = find,
                                        .read = nc_get_vara};
