#include "library/report/site.h"

#include "library/support/files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FOLDER_MODE = 0777, LARGEST_FILE = 1 << 28 };

static bool is_markup(const char *name) {
  return has_extension(name, ".html") || has_extension(name, ".svg");
}

static bool could_be_ours(const char *name) {
  return is_markup(name) || has_extension(name, ".css") || has_extension(name, ".js") ||
         has_extension(name, ".c") || has_extension(name, ".h");
}

/* Its length depends on the name alone. The caller frees it. */
static char *seal_for(const char *name, const char *text, size_t length) {
  GChecksum *hash = g_checksum_new(G_CHECKSUM_SHA256);
  g_checksum_update(hash, (const guchar *)name, -1);
  g_checksum_update(hash, (const guchar *)text, (gssize)length);
  char *seal =
      g_strdup_printf("%s Written by courant report: %.16s %s\n", is_markup(name) ? "<!--" : "/*",
                      g_checksum_get_string(hash), is_markup(name) ? "-->" : "*/");
  g_checksum_free(hash);
  return seal;
}

static bool is_ours(const char *path, const char *name) {
  struct stat status;
  char *text = NULL;
  gsize length = 0;
  if (!could_be_ours(name) || lstat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
      status.st_size > LARGEST_FILE || !g_file_get_contents(path, &text, &length, NULL))
    return false;
  char *any_seal = seal_for(name, "", 0);
  size_t before = length - MIN(length, strlen(any_seal));
  char *seal = seal_for(name, text, before);
  bool fits = strcmp(text + before, seal) == 0;
  g_free(seal);
  g_free(any_seal);
  g_free(text);
  return fits;
}

static const char *path_in(diagnostics_t *log, const char *folder, const char *name) {
  return arena_adopt(log->arena, g_build_filename(folder, name, NULL), g_free);
}

static bool may_be_written(diagnostics_t *log, const char *folder, const char *name) {
  const char *path = path_in(log, folder, name);
  struct stat status;
  if (lstat(path, &status) != 0 || is_ours(path, name)) return true;
  report_error(log, (span_t){0},
               "'%s' is in the way: no report wrote it, or it has been changed since", path);
  report_help(log, "move it, or choose another folder");
  return false;
}

bool site_prepare(diagnostics_t *log, const char *folder) {
  if (!may_be_written(log, folder, SITE_INDEX)) return false;
  const char *inner = path_in(log, folder, SITE_SCHEMES);
  if (g_mkdir_with_parents(inner, FOLDER_MODE) == 0)
    return file_can_be_written(log, path_in(log, folder, SITE_INDEX));
  report_error(log, (span_t){0}, "cannot make the folder '%s': %s", inner, g_strerror(errno));
  return false;
}

static void delete_leftovers(diagnostics_t *log, const char *folder, const char *within,
                             GHashTable *written) {
  GDir *listing = g_dir_open(path_in(log, folder, within), 0, NULL);
  if (!listing) return;
  for (const char *entry = NULL; (entry = g_dir_read_name(listing));) {
    const char *name = path_in(log, within, entry), *path = path_in(log, folder, name);
    if (!g_hash_table_contains(written, name) && is_ours(path, name) && unlink(path) != 0)
      report_warning(log, (span_t){0}, "cannot delete '%s', of an earlier report: %s", path,
                     g_strerror(errno));
  }
  g_dir_close(listing);
}

bool site_write(diagnostics_t *log, const char *folder, site_files_t files) {
  FOR_EACH (file, files)
    if (!may_be_written(log, folder, file->name)) return false;
  GHashTable *written = arena_table(log->arena, g_str_hash, g_str_equal);
  GString *sealed = arena_string(log->arena);
  FOR_EACH (file, files) {
    char *seal =
        arena_adopt(log->arena, seal_for(file->name, file->text, strlen(file->text)), g_free);
    g_string_append(g_string_assign(sealed, file->text), seal);
    if (!write_whole_file(log, path_in(log, folder, file->name), sealed)) return false;
    g_hash_table_add(written, (void *)file->name);
  }
  delete_leftovers(log, folder, "", written);
  delete_leftovers(log, folder, SITE_SCHEMES, written);
  return true;
}
