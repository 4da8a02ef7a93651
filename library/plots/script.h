/* Figures in; out, the gnuplot commands that draw them on its standard output. */
#ifndef COURANT_LIBRARY_PLOTS_SCRIPT_H
#define COURANT_LIBRARY_PLOTS_SCRIPT_H

#include "library/plots/figure.h"

#include <stdio.h>

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF, FORMAT_GIF, FORMAT_TEXT } picture_format_t;

/* Only a GIF has more than one frame. All have the panels of the first. */
void script_print(FILE *out, picture_format_t format, const figure_t *frames, int count);

#endif
