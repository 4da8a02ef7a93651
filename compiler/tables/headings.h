/* The text of a heading in; out, what it names. */
#ifndef COURANT_TABLES_HEADINGS_H
#define COURANT_TABLES_HEADINGS_H

#include "compiler/support/arena.h"

/* How well a heading fits the name h, from worst to best. */
typedef enum {
  MATCH_NONE,
  MATCH_OTHER_CASE, /* H, H (m) */
  MATCH_WITH_UNIT,  /* h_m, h / m, h in m, h..m. */
  MATCH_WITH_NOTE,  /* h (m), h [at rest] */
  MATCH_EXACT
} match_t;

match_t match_heading(const char *heading, const char *name);

/* The first of the headings that fit the name best, or -1. */
int find_heading(name_list_t headings, const char *name);

/* 0 for such as lon or easting, 1 for such as lat or northing, else -1. */
int geographic_axis(const char *heading);

/* Whether it is made of the usual symbols of units, such as m, kg/m^3 or m2_s. */
bool is_unit(const char *text);

/* Whether a regular expression, which ignores case, is found in the text. */
bool has_pattern(const char *text, const char *pattern);

#endif
