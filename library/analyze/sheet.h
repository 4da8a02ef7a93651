/* The results of an analysis, as labelled lines of text or of LaTeX, and beside them as JSON. */
#ifndef COURANT_LIBRARY_ANALYZE_SHEET_H
#define COURANT_LIBRARY_ANALYZE_SHEET_H

#include "compiler/analysis/probe.h"
#include "library/plots/figure.h"
#include "library/support/json.h"

typedef struct {
  int step, offset; /* u[n + step, i + offset] */
} stencil_point_t;

static inline const char *level_text(int step) { return step > 0 ? "n+1" : step < 0 ? "n-1" : "n"; }

typedef struct {
  arena_t *arena;
  notation_t notation;
  GString *text;
  json_t *json;
  LIST(stencil_point_t) stencil; /* what the update has in any branch, with repeats */
  figure_t figure;               /* if one was wanted, and can be drawn */
} sheet_t;

/* What is wanted on a sheet. */
typedef struct {
  notation_t notation;
  ptrdiff_t degree; /* 0 for the default */
  double at;        /* NaN likewise */
  bool draws;       /* whether the sheet's figure is wanted */
} analysis_settings_t;

/* `title` is the user's own text; `rest` is prose. */
sheet_t sheet_create(arena_t *arena, notation_t notation, const char *title, const char *rest);

/* A line of prose, or a formula on a line of its own. The label "" goes on with the last. */
void sheet_say(sheet_t *sheet, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
void sheet_display(sheet_t *sheet, const char *label, const char *left, const char *right);

/* Adds prose to the end of the line that has this label, if there is one. */
void sheet_amend(sheet_t *sheet, const char *label, const char *text);

/* Rows of cells, of which the first row is the heading. */
void sheet_table(sheet_t *sheet, int columns, name_list_t cells);

/* Parts of prose: a formula, a range, and the user's own text. */
const char *inline_formula(arena_t *arena, notation_t notation, const char *formula);
const char *sheet_range(const sheet_t *sheet, extent_t range, const char *symbol);
const char *verbatim(arena_t *arena, notation_t notation, const char *text);

/* For curves over the wave numbers from 0 to pi. */
panel_t wave_panel(const char *title, const char *y_label);

/* Takes `value`. */
void sheet_set(sheet_t *sheet, const char *key, json_t *value);

/* [min, max], with null for no bound; or null if it is empty. */
json_t *range_json(extent_t range);

/* The lines of a plain sheet: its title, which has no label, and then each label with all its
 * text. */
typedef struct {
  const char *label;
  GString *text;
} sheet_entry_t;
typedef LIST(sheet_entry_t) sheet_entries_t;
sheet_entries_t sheet_entries(const sheet_t *sheet);

/* Its whole text. Nothing may be said on it afterwards. */
GString *sheet_finish(sheet_t *sheet);

#endif
