#include "library/report/html.h"

#include "compiler/support/words.h"
#include "library/plots/gnuplot.h"

#include <string.h>

static void append_escaped(GString *page, const char *text) {
  char *valid = g_utf8_make_valid(text, -1), **lines = g_strsplit(valid, "\n", -1);
  GString *printable = g_string_new(NULL);
  for (char **line = lines; *line; line++) {
    if (line > lines) g_string_append_c(printable, '\n');
    append_printable(printable, *line, -1);
  }
  char *escaped = g_markup_escape_text(printable->str, -1);
  g_string_append(page, escaped);
  g_free(escaped);
  g_string_free(printable, true);
  g_strfreev(lines);
  g_free(valid);
}

void html(GString *page, const char *markup, ...) {
  va_list texts;
  va_start(texts, markup);
  for (const char *slot = NULL; (slot = strstr(markup, "%s")); markup = slot + 2) {
    g_string_append_len(page, markup, slot - markup);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses va_start in a second file */
    append_escaped(page, va_arg(texts, const char *));
  }
  g_string_append(page, markup);
  va_end(texts);
}

GString *html_begin(arena_t *arena, const char *title, const char *root) {
  GString *page = arena_string(arena);
  html(page,
       "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
       "<title>%s</title>\n<link rel=\"stylesheet\" href=\"%sreport.css\">\n"
       "<script src=\"%ssort.js\" defer></script>\n</head>\n<body>\n<main>\n",
       title, root, root);
  return page;
}

const char *html_end(GString *page) {
  html(page, "</main>\n<footer>Made by courant %s.</footer>\n</body>\n</html>\n", COURANT_VERSION);
  return page->str;
}

void html_without_plots(GString *page) {
  html(page,
       "<p class=\"notice\">There are no plots, since gnuplot was not found. Install the package "
       "<code>%s</code>, and make the report again.</p>\n",
       GNUPLOT_PACKAGE);
}
