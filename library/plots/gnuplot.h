/* Figures in; out, pictures, which gnuplot draws. It runs without a shell and never sees a file's
 * name: it reads commands on its standard input, and we write what it prints. */
#ifndef COURANT_LIBRARY_PLOTS_GNUPLOT_H
#define COURANT_LIBRARY_PLOTS_GNUPLOT_H

#include "library/plots/script.h"

#define GNUPLOT_PACKAGE "gnuplot-nox"

bool gnuplot_is_installed(void);

/* The bytes of the picture, in the log's arena. NULL after an error. */
GString *gnuplot_draw(diagnostics_t *log, picture_format_t format, const figure_t *frames,
                      int count);

#endif
