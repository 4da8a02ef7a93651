#include "library/plots/gnuplot.h"

#include "compiler/support/words.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/wait.h>
#include <unistd.h>

bool gnuplot_is_installed(void) {
  char *path = g_find_program_in_path("gnuplot");
  bool found = path != NULL;
  g_free(path);
  return found;
}

static bool read_to_end(int descriptor, GString *bytes) {
  char block[BUFSIZ];
  ssize_t length = 0;
  while ((length = read(descriptor, block, sizeof block)) != 0) {
    if (length < 0 && errno != EINTR) return false;
    if (length > 0) g_string_append_len(bytes, block, length);
  }
  return true;
}

/* The picture comes through a pipe, since gnuplot would not notice a full disk. Returns why it
 * failed, or NULL. */
static const char *run_gnuplot(arena_t *arena, FILE *script, FILE *messages, GString *picture) {
  char *words[] = {"gnuplot", "--default-settings", NULL};
  GError *error = NULL;
  GPid child = 0;
  int ends[2], status = 0;
  if (fflush(script) != 0 || ferror(script) || fseek(script, 0, SEEK_SET) != 0 ||
      !g_unix_open_pipe(ends, FD_CLOEXEC, NULL))
    return g_strerror(errno);
  bool started =
      g_spawn_async_with_fds(NULL, words, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                             NULL, NULL, &child, fileno(script), ends[1], fileno(messages), &error);
  close(ends[1]);
  bool complete = started && read_to_end(ends[0], picture);
  close(ends[0]);
  if (!started) return ((GError *)arena_adopt(arena, error, (GDestroyNotify)g_error_free))->message;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (complete && status == 0 && picture->len > 0) return NULL;

  GString *said = arena_string(arena), *cause = arena_string(arena);
  lseek(fileno(messages), 0, SEEK_SET);
  read_to_end(fileno(messages), said);
  /* Before "line N: why", it repeats the command, which would mean nothing to the user. */
  const char *last = g_strrstr(said->str, " line ");
  append_printable(cause, last ? last : said->str, -1);
  return cause->len > 0 ? g_strstrip(cause->str) : "it stopped without a message";
}

GString *gnuplot_draw(diagnostics_t *log, picture_format_t format, const figure_t *frames,
                      int count) {
  GString *picture = arena_string(log->arena);
  FILE *script = tmpfile(), *messages = script ? tmpfile() : NULL;
  const char *fault = messages ? NULL : g_strerror(errno);
  if (messages) {
    script_print(script, format, frames, count);
    fault = run_gnuplot(log->arena, script, messages, picture);
    fclose(messages);
  }
  if (script) fclose(script);
  if (fault) report_error(log, (span_t){0}, "gnuplot could not draw the picture: %s", fault);
  return fault ? NULL : picture;
}
