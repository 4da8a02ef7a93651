/* Text in; out, HTML in which it is still only text. */
#ifndef COURANT_LIBRARY_REPORT_HTML_H
#define COURANT_LIBRARY_REPORT_HTML_H

#include "compiler/support/arena.h"

/* Appends `markup`, with each %s replaced by a string, escaped. There is no other conversion, so no
 * argument can become markup. */
void html(GString *page, const char *markup, ...) G_GNUC_PRINTF(2, 3);

/* `root` leads from the page to the top of the site: "" or "../". */
GString *html_begin(arena_t *arena, const char *title, const char *root);
const char *html_end(GString *page);

/* Says why there are no plots. */
void html_without_plots(GString *page);

#endif
