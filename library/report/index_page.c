/* The front page: a table of the schemes, which site/sort.js sorts by each cell's data-key. */
#include "library/report/html.h"
#include "library/report/pages.h"
#include "library/report/site.h"
#include "library/verify/results.h"

static void add_cell(arena_t *arena, GString *row, double key, const char *text) {
  if (isnan(key))
    html(row, "<td>–</td>");
  else
    html(row, "<td data-key=\"%s\">%s</td>", arena_printf(arena, "%g", fmin(key, 1e300)), text);
}

static double bound_of(const json_t *range, int side) {
  const json_t *bound = json_array_get(range, (size_t)side);
  return json_is_number(bound) ? json_number_value(bound) : side ? INFINITY : -INFINITY;
}

/* It sorts by the longest step. */
static void add_range(arena_t *arena, GString *row, const json_t *analysis, const char *key) {
  const json_t *range = json_object_get(analysis, key);
  if (!json_is_array(range)) {
    add_cell(arena, row, range ? -1 : NAN, "no");
    return;
  }
  double lower = bound_of(range, 0), upper = bound_of(range, 1);
  const char *number = json_string_value(json_object_get(analysis, "number"));
  add_cell(arena, row, fmax(-lower, upper),
           arena_printf(arena, "%s%s%s",
                        isfinite(lower)   ? arena_printf(arena, "%.3g ≤ ", lower)
                        : isfinite(upper) ? ""
                                          : "every ",
                        number, isfinite(upper) ? arena_printf(arena, " ≤ %.3g", upper) : ""));
}

/* What is wrong sorts first. */
static void add_verdict(arena_t *arena, GString *row, const audit_t *audit) {
  int refuted = 0, count = audit->findings.count;
  FOR_EACH (finding, audit->findings) refuted += finding->verdict.standing == REFUTED;
  if (refuted > 0 || !audit->built)
    html(row, "<td data-key=\"-1\"><b class=\"verdict false\">%s</b></td>",
         audit->built ? arena_printf(arena, "%d false", refuted) : "fails to build");
  else
    add_cell(arena, row, count > 0 ? (double)count : NAN,
             arena_printf(arena, count == 1 ? "%d holds" : "%d hold", count));
}

const char *index_row(arena_t *arena, const scheme_summary_t *summary) {
  const declaration_t *scheme = summary->audit->declaration;
  const json_t *analysis = summary->sheet.json, *order = json_object_get(analysis, "order"),
               *conservative = json_object_get(analysis, "conservative");
  GString *row = arena_string(arena);
  html(row,
       "<tr><th scope=\"row\" data-key=\"%s\"><a href=\"" SITE_SCHEMES
       "/%s.html\">%s</a><small>%s</small></th>",
       declaration_name(scheme), summary->slug, declaration_name(scheme),
       scheme->syntax->description ? scheme->syntax->description : "");
  add_verdict(arena, row, summary->audit);
  add_cell(arena, row, json_is_number(order) ? json_number_value(order) : NAN,
           arena_printf(arena, "%g", json_number_value(order)));
  /* A scheme for a source alone has no nu or r, and its page says what limits it. */
  bool has_number =
      json_object_get(analysis, "at") || json_is_false(json_object_get(analysis, "exact"));
  add_range(arena, row, has_number ? analysis : NULL, "stable");
  add_range(arena, row, analysis, "tvd");
  add_cell(arena, row, conservative ? (double)json_is_true(conservative) : NAN,
           json_is_true(conservative) ? "yes" : "no");
  add_cell(arena, row, summary->showcase.speed, speed_text(arena, summary->showcase.speed));
  html(row, "</tr>\n");
  return row->str;
}

static void add_faults(GString *page, const audits_t *audits) {
  FOR_EACH (audit, audits->list)
    if (audit->log->errors > 0)
      html(page,
           "<details class=\"notice\"><summary>Something is wrong with the %s <code>%s</code>"
           "</summary><pre>%s</pre></details>\n",
           decl_kind_word(audit->declaration->syntax->kind), declaration_name(audit->declaration),
           audit->log->text->str);
}

const char *index_page(arena_t *arena, const audits_t *audits, const char *const *rows,
                       bool draws) {
  static const char *const numbers[] = {"claims", "order",        "stable",
                                        "TVD",    "conservative", "speed"};
  GString *page = html_begin(arena, "Schemes", "");
  html(page, "<h1>Schemes</h1>\n<p>Claims: %s.</p>\n",
       audits_total(arena, audits->list.items, audits->list.count));
  add_faults(page, audits);
  if (!draws) html_without_plots(page);
  html(page, "<p class=\"aside\">Order and ranges are those on the linear equation, where nu = c "
             "dt/dx and r = D dt/dx². A range leaves out the source, and one in nu has r = 0. "
             "Speed is in millions of cell updates a second, on one thread. Choose a heading to "
             "sort by it.</p>\n<div class=\"scrolls\"><table class=\"sortable\">\n"
             "<thead><tr><th scope=\"col\" data-words><button>scheme</button></th>");
  for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++)
    html(page, "<th scope=\"col\"><button>%s</button></th>", numbers[k]);
  html(page, "</tr></thead>\n<tbody>\n");
  for (int k = 0; k < audits->list.count; k++)
    if (rows[k]) g_string_append(page, rows[k]);
  html(page, "</tbody>\n</table></div>\n");
  return html_end(page);
}
