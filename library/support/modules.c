#include "library/support/modules.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <string.h>

/* Beside the command or the library in a build tree; beside the installed library; and at a fixed
 * distance from the installed command. */
static const char *const folders[] = {"modules", "courant", COURANT_MODULE_FOLDER};

/* The folder of the file that this code was loaded from: the command, or libcourant. The system's
 * map has its real path, whatever link or relative path led to it. */
static const char *own_folder(arena_t *arena) {
  char *map = NULL;
  if (!g_file_get_contents("/proc/self/maps", &map, NULL, NULL)) return NULL;
  arena_adopt(arena, map, g_free);
  const uintmax_t own = (uintptr_t)COURANT_MODULE_FOLDER;
  char *rest = NULL;
  for (char *line = strtok_r(map, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    char *dash = NULL, *path = strchr(line, '/');
    uintmax_t begin = strtoumax(line, &dash, 16), end = strtoumax(dash + 1, NULL, 16);
    if (path && begin <= own && own < end)
      return arena_adopt(arena, g_path_get_dirname(path), g_free);
  }
  return NULL;
}

const void *load_module(diagnostics_t *log, optional_part_t part) {
  arena_t *arena = log->arena;
  const char *home = own_folder(arena);
  for (size_t k = 0; home && k < G_N_ELEMENTS(folders); k++) {
    const char *path = arena_printf(arena, "%s/%s/%s.so", home, folders[k], part.name);
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) continue;
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    const void *exported =
        module ? dlsym(module, arena_printf(arena, "courant_%s", part.name)) : NULL;
    if (exported) return exported;
    report_error(log, (span_t){0}, "%s needs %s: %s", part.purpose, part.library, dlerror());
    report_help(log, "install the package %s", part.package);
    return NULL;
  }
  report_error(log, (span_t){0}, "%s needs %s, and this courant was built without it", part.purpose,
               part.library);
  report_help(log, "install the package %s, and build again", part.package);
  return NULL;
}

const netcdf_reader_t *load_netcdf_reader(diagnostics_t *log) {
  return load_module(log, (optional_part_t){"nctables", "a .nc file", "NetCDF", "libnetcdf-dev"});
}
