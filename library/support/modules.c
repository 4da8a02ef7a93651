#include "library/support/modules.h"

#include <dlfcn.h>

const void *load_module(diagnostics_t *log, optional_part_t part) {
  /* Beside the command in a build tree, and at a fixed distance from it in an installed one. */
  static const char *const folders[] = {"modules", COURANT_MODULE_FOLDER};
  arena_t *arena = log->arena;
  const char *command = arena_adopt(arena, g_file_read_link("/proc/self/exe", NULL), g_free);
  const char *home = command ? arena_adopt(arena, g_path_get_dirname(command), g_free) : NULL;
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
