#define _DEFAULT_SOURCE /* NOLINT: the name is the C library's, for madvise */

#include "library/support/memory.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* NULL if it cannot be read; else for g_free. */
static char *text_of(const char *root, const char *folder, const char *within, const char *name) {
  char *path = g_build_filename(root, folder, within, name, NULL), *text = NULL;
  g_file_get_contents(path, &text, NULL, NULL);
  g_free(path);
  return text;
}

/* A control group is bound by the limits of those above it too. It shortens `group`. */
static double least_limit(const char *root, const char *folder, char *group, const char *name) {
  double least = INFINITY;
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    char *text = text_of(root, folder, group, name);
    if (text && g_ascii_isdigit(*text)) least = fmin(least, g_ascii_strtod(text, NULL));
    g_free(text);
  }
  return least;
}

/* A line of /proc/self/cgroup reads "0::/group", or in the older version "4:memory:/group". */
double memory_at_hand(const char *root) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  char *groups = text_of(root, "proc", "self", "cgroup");
  char **lines = g_strsplit(groups ? groups : "", "\n", -1);
  for (char **line = lines; *line; line++) {
    char *group = strchr(*line, '/');
    if (group && g_str_has_prefix(*line, "0::"))
      bytes = fmin(bytes, least_limit(root, "sys/fs/cgroup", group, "memory.max"));
    else if (group && strstr(*line, ":memory:"))
      bytes =
          fmin(bytes, least_limit(root, "sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
  }
  g_strfreev(lines);
  g_free(groups);
  return bytes;
}

void ask_for_large_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = page - (uintptr_t)memory % page;
  if (bytes > skipped) madvise((char *)memory + skipped, bytes - skipped, MADV_HUGEPAGE);
#else
  (void)memory, (void)bytes;
#endif
}
