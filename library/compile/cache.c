#include "library/compile/cache.h"

#include "compiler/emit/emit.h"
#include "library/compile/toolchain.h"

#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define KERNEL_NAME "cached"

enum { PRIVATE_FOLDER = 0700, PRIVATE_FILE = 0600, SEAL_SIZE = 64 };

static const char *digest(arena_t *arena, const char *first, const char *bytes, size_t size) {
  GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_checksum_update(checksum, (const guchar *)first, (gssize)strlen(first) + 1);
  g_checksum_update(checksum, (const guchar *)bytes, (gssize)size);
  const char *text = arena_printf(arena, "%s", g_checksum_get_string(checksum));
  g_checksum_free(checksum);
  return text;
}

static bool is_ours_alone(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && status.st_uid == geteuid() &&
         !(status.st_mode & (S_IWGRP | S_IWOTH));
}

/* Whoever can rename a folder above the cache could put another in its place. A group is let pass
 * there if it is the user's own, as it is by default on many systems. */
static bool has_safe_parents(arena_t *arena, const char *path) {
  while (strcmp(path, "/") != 0) {
    struct stat status;
    path = arena_adopt(arena, g_path_get_dirname(path), g_free);
    if (stat(path, &status) != 0 || (status.st_uid != 0 && status.st_uid != geteuid()))
      return false;
    bool open =
        (status.st_mode & S_IWOTH) || ((status.st_mode & S_IWGRP) && status.st_gid != getegid());
    if (open && !(status.st_mode & S_ISVTX)) return false;
  }
  return true;
}

/* NULL if there is none that can be trusted. */
static const char *cache_folder(diagnostics_t *log) {
  const char *base = g_getenv("XDG_CACHE_HOME");
  const char *folder = base && *base
                           ? arena_printf(log->arena, "%s/courant", base)
                           : arena_printf(log->arena, "%s/.cache/courant", g_get_home_dir());
  g_mkdir_with_parents(folder, PRIVATE_FOLDER);
  const char *real = arena_adopt(log->arena, realpath(folder, NULL), free);
  if (!real || (is_ours_alone(real) && has_safe_parents(log->arena, real))) return real;
  report_warning(log, (span_t){0}, "another user can write to '%s', so kernels are not cached",
                 folder);
  return NULL;
}

/* An entry is the object and then its seal, a hash of key and object, which the loader ignores. So
 * a file that was cut short, altered or renamed is never loaded. */
static bool is_sealed(arena_t *arena, const GString *entry, const char *key) {
  if (entry->len <= SEAL_SIZE) return false;
  size_t size = entry->len - SEAL_SIZE;
  return memcmp(entry->str + size, digest(arena, key, entry->str, size), SEAL_SIZE) == 0;
}

static bool read_into(GString *bytes, const char *path) {
  char *contents = NULL;
  gsize size = 0;
  if (!g_file_get_contents(path, &contents, &size, NULL)) return false;
  g_string_append_len(g_string_truncate(bytes, 0), contents, (gssize)size);
  g_free(contents);
  return true;
}

static void unload(void *library) { dlclose(library); }

/* An object that was linked with -Ofast changes the floating-point environment as it is loaded. */
static const void *open_object(arena_t *arena, const char *path, const char *symbol) {
  fenv_t environment;
  fegetenv(&environment);
  void *library = arena_adopt(arena, dlopen(path, RTLD_NOW | RTLD_LOCAL), unload);
  fesetenv(&environment);
  return library ? dlsym(library, symbol) : NULL;
}

static bool write_text(diagnostics_t *log, const char *path, const char *text, gssize length) {
  GError *error = NULL;
  if (g_file_set_contents_full(path, text, length, G_FILE_SET_CONTENTS_NONE, PRIVATE_FILE, &error))
    return true;
  report_error(log, (span_t){0}, "cannot compile the kernel: %s", error->message);
  g_error_free(error);
  return false;
}

/* Where a private folder might be made, best first. Any may be full, or forbid running code. */
static name_list_t scratch_places(arena_t *arena, const char *cache) {
  const char *const all[] = {cache,           g_get_tmp_dir(), g_getenv("XDG_RUNTIME_DIR"),
                             "/tmp",          "/var/tmp",      "/dev/shm",
                             g_get_home_dir()};
  name_list_t places = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(all); k++)
    if (all[k] && *all[k]) LIST_PUSH(arena, places, all[k]);
  return places;
}

static const char *make_private_folder(arena_t *arena, const char *place) {
  return g_mkdtemp(arena_printf(arena, "%s/courant-XXXXXX", place));
}

static const char *make_workshop(diagnostics_t *log, name_list_t places) {
  FOR_EACH (place, places) {
    const char *folder = make_private_folder(log->arena, *place);
    if (folder) return folder;
  }
  report_error(log, (span_t){0}, "cannot make a folder to compile in: %s", g_strerror(errno));
  report_help(log, "set TMPDIR to a folder that you can write");
  return NULL;
}

/* Leaves the sealed object in `entry`. */
static bool compile(diagnostics_t *log, const toolchain_t *toolchain, emitted_t code,
                    name_list_t places, const char *key, GString *entry) {
  const char *workshop = make_workshop(log, places);
  if (!workshop) return false;
  const char *header = arena_printf(log->arena, "%s/" KERNEL_NAME ".h", workshop);
  const char *source = arena_printf(log->arena, "%s/" KERNEL_NAME ".c", workshop);
  const char *object = arena_printf(log->arena, "%s/" KERNEL_NAME ".so", workshop);
  bool compiled = write_text(log, header, code.header, -1) &&
                  write_text(log, source, code.source, -1) &&
                  toolchain_compile(log, toolchain, source, object);
  if (compiled && read_into(entry, object))
    g_string_append(entry, digest(log->arena, key, entry->str, entry->len));
  unlink(header);
  unlink(source);
  unlink(object);
  rmdir(workshop);
  return compiled;
}

/* Loads a copy from the first place that allows it. */
static const void *open_entry(diagnostics_t *log, const GString *entry, name_list_t places,
                              const char *key, const char *symbol) {
  arena_t *arena = log->arena;
  const char *fault = "no folder can hold it";
  FOR_EACH (place, places) {
    const char *folder = make_private_folder(arena, *place);
    if (!folder) continue;
    const char *path = arena_printf(arena, "%s/%s.so", folder, key);
    bool written = g_file_set_contents_full(path, entry->str, (gssize)entry->len,
                                            G_FILE_SET_CONTENTS_NONE, PRIVATE_FILE, NULL);
    const void *found = written ? open_object(arena, path, symbol) : NULL;
    if (written && !found) fault = arena_printf(arena, "%s", dlerror());
    unlink(path);
    rmdir(folder);
    if (found) return found;
  }
  report_error(log, (span_t){0}, "cannot load the compiled kernel: %s", fault);
  report_help(log, "set TMPDIR to a folder that is not mounted noexec, and check COURANT_CC and "
                   "COURANT_CFLAGS");
  return NULL;
}

static const void *load_object(diagnostics_t *log, emitted_t code, const char *symbol,
                               GString *entry) {
  arena_t *arena = log->arena;
  toolchain_t toolchain;
  if (!toolchain_find(log, &toolchain)) return NULL;
  const char *both = arena_printf(arena, "%s%s", code.header, code.source);
  const char *key = digest(arena, toolchain.identity, both, strlen(both)),
             *cache = cache_folder(log);
  const char *path = cache ? arena_printf(arena, "%s/%s.so", cache, key) : NULL;
  bool given = is_sealed(arena, entry, key);
  bool cached = !given && path && is_ours_alone(path) && read_into(entry, path) &&
                is_sealed(arena, entry, key);
  const void *found = cached ? open_object(arena, path, symbol) : NULL;
  if (found) return found;
  name_list_t places = scratch_places(arena, cache);
  if (given || cached || compile(log, &toolchain, code, places, key, entry))
    found = open_entry(log, entry, places, key, symbol);
  /* GLib writes under another name and renames, so runs that race each leave a whole entry. */
  if (found && path && !given && !cached)
    g_file_set_contents_full(path, entry->str, (gssize)entry->len, G_FILE_SET_CONTENTS_CONSISTENT,
                             PRIVATE_FILE, NULL);
  return found;
}

const void *load_symbol(diagnostics_t *log, const char *source, const char *symbol) {
  return load_object(log, (emitted_t){"", source}, symbol, arena_string(log->arena));
}

const courant_kernel *load_shared_kernel(diagnostics_t *log, const program_t *program,
                                         GString *entry) {
  const courant_kernel *const *kernel =
      load_object(log, emit(program, KERNEL_NAME), EMIT_KERNEL_SYMBOL, entry);
  return kernel ? *kernel : NULL;
}

const courant_kernel *load_kernel(diagnostics_t *log, const program_t *program) {
  return load_shared_kernel(log, program, arena_string(log->arena));
}
