/* A picture as data: panels of curves or of colours. It knows nothing of gnuplot or of files. */
#ifndef COURANT_LIBRARY_PLOTS_FIGURE_H
#define COURANT_LIBRARY_PLOTS_FIGURE_H

#include "library/simulate/simulation.h"

#include <math.h>

typedef struct {
  double x, y; /* a y that is not finite leaves a gap */
} xy_t;
typedef LIST(xy_t) polyline_t;

typedef enum {
  CURVE_LINE,
  CURVE_MARKED,    /* a line with a mark at each point */
  CURVE_POINTS,    /* the marks alone */
  CURVE_REFERENCE, /* what the others should be: thin and black */
  CURVE_REGION,    /* the outline of a shaded area */
} curve_kind_t;

typedef struct {
  const char *label;
  curve_kind_t kind;
  polyline_t points;
} curve_t;

/* Equal pixels that fill the panel's ranges, by rows from the bottom. */
typedef struct {
  int width, height;
  double *values; /* NULL in a panel of curves */
  range_t range;  /* of the colours */
} colour_map_t;

typedef struct {
  const char *title, *x_label, *y_label; /* the title may be NULL */
  range_t x, y;                          /* all that must be seen */
  bool logarithmic;                      /* such a panel has a key of its own */
  bool is_to_scale;                      /* a unit is as long on one axis as on the other */
  LIST(curve_t) curves;
  colour_map_t map;
} panel_t;
typedef LIST(panel_t) panels_t;

/* The panels are all of one sort, and the key of the first serves them all. */
typedef struct {
  const char *title;
  panels_t panels;
} figure_t;

static const range_t EMPTY_RANGE = {INFINITY, -INFINITY};

/* Widens a range to hold a value, if that is finite; or to hold another range. */
void range_include(range_t *range, double value);
void range_join(range_t *range, range_t other);

panel_t panel_create(const char *x_label, const char *y_label);

/* The panel's ranges grow to hold it. */
void panel_add(arena_t *arena, panel_t *panel, curve_t curve);

/* Gives both panels the ranges and the scale of colours that hold either. */
void panels_share_ranges(panel_t *a, panel_t *b);

#endif
