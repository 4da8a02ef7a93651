#include "tests/unit/host.h"

#include "compiler/emit/emit.h"
#include "compiler/host/host.h"
#include "library/compile/toolchain.h"

#include <dlfcn.h>
#include <unistd.h>

/* All these texts are valid as C and as C++. The kernel is called `tried`. */
static const char opening[] =
    "#include <string.h>\n"
    "static courant_status host_run(int routine, const courant_patch *patch, double t, double dt,\n"
    "    long long n, double top_speed, const courant_output *views, double *workspace) {\n"
    "  tried_params params = tried_default_params();\n"
    "  tried_arrays arrays;\n"
    "  memset(&arrays, 0, sizeof arrays);\n"
    "  (void)n, (void)top_speed;\n";

static const char device_loops[] =
    "  tried_constants constants;\n"
    "  courant_status status = tried_prepare(&params, patch, t, dt, n, top_speed, &constants);\n"
    "  if (status != COURANT_OK) return status;\n"
    "  for (int stage = begin; stage < end; stage++) {\n"
    "    courant_region region = tried_region(stage, &constants);\n"
    "    /* A device keeps no order, and may start cells outside the region. */\n"
    "    for (ptrdiff_t k = region.end[2]; k >= region.first[2]; k--)\n"
    "      for (ptrdiff_t j = region.end[1]; j >= region.first[1]; j--)\n"
    "        for (ptrdiff_t i = region.end[0]; i >= region.first[0] && status == COURANT_OK; i--)\n"
    "          status = tried_cell(stage, &constants, &arrays, workspace, i, j, k, NULL);\n"
    "  }\n"
    "  return status;\n";

static const char ending[] =
    "}\n"
    "struct host {\n"
    "  size_t (*workspace_size)(const courant_patch *);\n"
    "  courant_status (*run)(int, const courant_patch *, double, double, long long, double,\n"
    "      const courant_output *, double *);\n"
    "} exported_host = {tried_workspace_size, host_run};\n";

static void print_views(GString *out, const program_t *program) {
  int view = 0;
  FOR_EACH (array, program->host.arrays)
    for (int k = 0; k < array->fields.count; k++)
      g_string_append_printf(out, "  memcpy(&arrays.%s[%d], &views[%d], sizeof *views);\n",
                             array->name, k, view++);
}

static void print_call(GString *out, const program_t *program, const routine_t *routine) {
  unsigned depends = routine_depends(program, routine);
  if (program->target == TARGET_DEVICE)
    g_string_append_printf(out, "begin = tried_%s_begin, end = tried_%s_end;\n", routine->name,
                           routine->name);
  else
    g_string_append_printf(out, "return tried_%s(&params, patch, t, dt, %s%s&arrays, workspace);\n",
                           routine->name, depends & ON_STEP_COUNT ? "n, " : "",
                           depends & ON_TOP_SPEED ? "top_speed, " : "");
}

static const char *host_text(arena_t *arena, const program_t *program, const char *source) {
  bool on_device = program->target == TARGET_DEVICE;
  GString *out = arena_string(arena);
  g_string_printf(out, "%s%s", on_device ? "#include \"tried.h\"\n" : source, opening);
  print_views(out, program);
  if (on_device) g_string_append(out, "  int begin = 0, end = 0;\n");
  for (int k = 0; k < program->host.routines.count; k++) {
    const routine_t *routine = &program->host.routines.items[k];
    if (routine->result != GIVES_ARRAYS) continue;
    g_string_append_printf(out, "  if (routine == %d) ", k);
    print_call(out, program, routine);
  }
  g_string_append(out, on_device ? device_loops : "  return COURANT_BAD_ARGUMENT;\n");
  return g_string_append(out, ending)->str;
}

static void unload(void *library) { dlclose(library); }

const host_t *host_load(diagnostics_t *log, const program_t *program) {
  arena_t *arena = log->arena;
  toolchain_t toolchain;
  if (!toolchain_find(log, &toolchain)) return NULL;
  const char *folder = arena_adopt(arena, g_dir_make_tmp("courant-host-XXXXXX", NULL), g_free);
  if (!folder) {
    report_error(log, (span_t){0}, "cannot make a folder to compile in");
    return NULL;
  }
  const char *header = arena_printf(arena, "%s/tried.h", folder),
             *source = arena_printf(arena, "%s/host.c", folder),
             *object = arena_printf(arena, "%s/host.so", folder);
  emitted_t code = emit(program, "tried");
  bool compiled = g_file_set_contents(header, code.header, -1, NULL) &&
                  g_file_set_contents(source, host_text(arena, program, code.source), -1, NULL) &&
                  toolchain_compile(log, &toolchain, source, object);
  void *library = compiled ? arena_adopt(arena, dlopen(object, RTLD_NOW), unload) : NULL;
  if (compiled && !library) report_error(log, (span_t){0}, "%s", dlerror());
  unlink(header);
  unlink(source);
  unlink(object);
  rmdir(folder);
  return library ? dlsym(library, "exported_host") : NULL;
}
