#include "library/support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, PERMISSION_BITS = 0777 };

static bool give_up(diagnostics_t *log, pending_file_t *file) {
  report_error(log, (span_t){0}, "cannot write '%s': %s", file->path, g_strerror(errno));
  file_abandon(file);
  return false;
}

static bool is_special(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

bool file_begin(diagnostics_t *log, const char *path, pending_file_t *file) {
  *file = (pending_file_t){.path = path};
  if (is_special(path)) return (file->stream = fopen(path, "w")) || give_up(log, file);

  /* Through a link, it is the file behind it that is replaced. */
  const char *resolved = arena_adopt(log->arena, realpath(path, NULL), free);
  file->target = resolved ? resolved : path;
  struct stat earlier;
  bool exists = stat(file->target, &earlier) == 0;
  if (exists && S_ISDIR(earlier.st_mode)) errno = EISDIR;
  if (exists && (S_ISDIR(earlier.st_mode) || access(file->target, W_OK) != 0))
    return give_up(log, file);

  const char *folder = arena_adopt(log->arena, g_path_get_dirname(file->target), g_free);
  char *temporary = arena_printf(log->arena, "%s/.courant-XXXXXX", folder);
  int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
  if (descriptor < 0) return give_up(log, file);
  file->temporary = temporary;
  if (exists) fchmod(descriptor, earlier.st_mode & PERMISSION_BITS);
  file->stream = fdopen(descriptor, "w");
  if (!file->stream) close(descriptor);
  return file->stream || give_up(log, file);
}

bool file_close(diagnostics_t *log, pending_file_t *file) {
  FILE *stream = file->stream;
  if (fflush(stream) != 0 || ferror(stream) || (file->temporary && fsync(fileno(stream)) != 0))
    return give_up(log, file);
  file->stream = NULL;
  return fclose(stream) == 0 || give_up(log, file);
}

bool file_publish(diagnostics_t *log, pending_file_t *file) {
  if (file->temporary && rename(file->temporary, file->target) != 0) return give_up(log, file);
  file->temporary = NULL;
  return true;
}

bool write_whole_file(diagnostics_t *log, const char *path, const GString *bytes) {
  pending_file_t file;
  if (!file_begin(log, path, &file)) return false;
  fwrite(bytes->str, 1, bytes->len, file.stream);
  return file_close(log, &file) && file_publish(log, &file);
}

void file_abandon(pending_file_t *file) {
  if (file->stream) fclose(file->stream);
  if (file->temporary) unlink(file->temporary);
  file->stream = NULL;
  file->temporary = NULL;
}

bool file_can_be_written(diagnostics_t *log, const char *path) {
  pending_file_t file;
  if (is_special(path)) return true;
  if (!file_begin(log, path, &file)) return false;
  file_abandon(&file);
  return true;
}

bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && g_ascii_strcasecmp(dot, extension) == 0;
}
