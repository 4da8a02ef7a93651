/* The page of one scheme: its claims, source, stencil, analysis, solution, speed and C. */
#include "compiler/ir/print.h"
#include "compiler/support/words.h"
#include "library/report/html.h"
#include "library/report/pages.h"

static void add_source(arena_t *arena, GString *page, const declaration_t *declaration) {
  span_t span = declaration->syntax->span;
  if (!declaration->module->is_private)
    html(page, "<p class=\"aside\">%s</p>\n",
         arena_printf(arena, "%s, line %d", span.source->path, span_position(span).line));
  html(page, "<pre>%s</pre>\n", span_text(arena, span_with_comment(span)));
}

static void add_claims(arena_t *arena, GString *page, const audit_t *audit) {
  html(page, "<h2>Claims</h2>\n");
  if (!audit->built)
    html(page, "<p><b class=\"verdict false\">fails to build</b></p>\n<pre>%s</pre>\n",
         audit->log->text->str);
  else if (audit->skipped)
    html(page, "<p>It was not checked or analysed, since %s.</p>\n", audit->skipped);
  else if (audit->findings.count == 0)
    html(page, "<p>It makes none.</p>\n");
  html(page, "<ul class=\"claims\">\n");
  FOR_EACH (finding, audit->findings) {
    const char *word = standing_word(finding->verdict.standing);
    html(page, "<li><b class=\"verdict %s\">%s</b> <code>%s</code> <small>(%s)</small>", word, word,
         finding->claim, full_scope(arena, &finding->verdict));
    if (finding->verdict.evidence) html(page, "<p>Evidence: %s</p>", finding->verdict.evidence);
    html(page, "</li>\n");
  }
  html(page, "</ul>\n");
  if (isfinite(audit->curved_order))
    html(page, "<p>On a non-linear equation its measured order is %s%s.</p>\n",
         arena_printf(arena, "%.1f", audit->curved_order),
         audit->curved_order_is_lower ? ", which is lower" : "");
}

static void add_remarks(GString *page, const audit_t *audit) {
  if (audit->remarks.count == 0) return;
  html(page, "<h2>Beyond the claims</h2>\n<ul class=\"claims\">\n");
  FOR_EACH (remark, audit->remarks) {
    const char *word = remark->severity == REMARK_NOTE ? "note" : "warning";
    html(page, "<li><b class=\"verdict %s\">%s</b> On %s it %s.<p>Evidence: %s</p></li>\n", word,
         word, remark->model, remark->finding, remark->evidence);
  }
  html(page, "</ul>\n");
}

static bool is_in_stencil(const sheet_t *sheet, int step, int offset) {
  FOR_EACH (point, sheet->stencil)
    if (point->step == step && point->offset == offset) return true;
  return false;
}

static void add_stencil_grid(arena_t *arena, GString *page, const sheet_t *sheet) {
  int left = -1, right = 1, earliest = 0;
  FOR_EACH (point, sheet->stencil) {
    left = MIN(left, point->offset);
    right = MAX(right, point->offset);
    earliest = MIN(earliest, point->step);
  }
  html(page, "<div class=\"scrolls\"><table class=\"stencil\">\n");
  for (int step = 1; step >= earliest; step--) {
    html(page, "<tr><th scope=\"row\">%s</th>", level_text(step));
    for (int offset = left; offset <= right; offset++)
      html(page, is_in_stencil(sheet, step, offset) ? "<td class=\"read\">●</td>" : "<td>·</td>");
    html(page, "</tr>\n");
  }
  html(page, "<tr><td></td>");
  for (int offset = left; offset <= right; offset++)
    html(page, "<th scope=\"col\">%s</th>", index_text(arena, offset, false));
  html(page,
       "</tr>\n</table></div>\n"
       "<p class=\"aside\">The points along x that its update uses, over all its branches.</p>\n");
}

static void add_stencil(arena_t *arena, GString *page, const scheme_summary_t *summary) {
  int ghosts = summary->showcase.ghosts;
  if (summary->sheet.stencil.count > 0 || ghosts > 0) html(page, "<h2>Stencil</h2>\n");
  if (summary->sheet.stencil.count > 0) add_stencil_grid(arena, page, &summary->sheet);
  if (ghosts > 0)
    html(page, "<p>Its kernel needs %s ghost cell%s at each side.</p>\n",
         arena_printf(arena, "%d", ghosts), plural(ghosts));
}

static void add_pictures(GString *page, pictures_t pictures) {
  html(page, "<div class=\"pictures\">\n");
  FOR_EACH (picture, pictures)
    html(page, "<img src=\"%s\" alt=\"%s\">\n", picture->name, picture->caption);
  html(page, "</div>\n");
}

static void add_analysis(GString *page, const scheme_summary_t *summary) {
  sheet_entries_t entries = sheet_entries(&summary->sheet);
  html(page, "<h2>Analysis and modified equation</h2>\n<p>%s</p>\n<dl>\n",
       entries.items->text->str);
  for (int k = 1; k < entries.count; k++)
    html(page, "<dt>%s</dt><dd data-of=\"%s\">%s</dd>\n", entries.items[k].label,
         entries.items[k].label, entries.items[k].text->str);
  html(page, "</dl>\n");
  add_pictures(page, summary->wave_pictures);
}

static void add_showcase(arena_t *arena, GString *page, const scheme_summary_t *summary) {
  const showcase_t *showcase = &summary->showcase;
  html(page, "<h2>At work</h2>\n");
  add_pictures(page, summary->solution_pictures);
  if (!isnan(showcase->speed))
    html(page,
         "<p>Speed: <b>%s</b> million cell updates a second, on %s cells and one thread.</p>\n",
         speed_text(arena, showcase->speed), showcase->cells);
  html(page, "<details><summary>The equation and the problem</summary>\n");
  add_source(arena, page, referenced_declaration(showcase->problem->problem.equation));
  add_source(arena, page, showcase->problem);
  html(page, "</details>\n");
}

static void add_code(GString *page, const scheme_summary_t *summary) {
  const char *const texts[] = {summary->showcase.code.header, summary->showcase.code.source};
  html(page,
       "<h2>Emitted C</h2>\n<p>For that equation. Download <a href=\"%s.h\" download>%s.h</a> and "
       "<a href=\"%s.c\" download>%s.c</a>, or read them here.</p>\n",
       summary->slug, summary->slug, summary->slug, summary->slug);
  for (int k = 0; k < 2; k++)
    html(page, "<details><summary>%s.%s</summary><pre>%s</pre></details>\n", summary->slug,
         k ? "c" : "h", texts[k]);
}

const char *scheme_page(arena_t *arena, const scheme_summary_t *summary, bool draws) {
  const declaration_t *scheme = summary->audit->declaration;
  GString *page = html_begin(arena, declaration_name(scheme), "../");
  html(page, "<nav><a href=\"../index.html\">All schemes</a></nav>\n<h1>%s</h1>\n",
       declaration_name(scheme));
  if (scheme->syntax->description) html(page, "<p>%s</p>\n", scheme->syntax->description);
  if (!draws) html_without_plots(page);
  add_claims(arena, page, summary->audit);
  add_remarks(page, summary->audit);
  html(page, "<h2>Source</h2>\n");
  add_source(arena, page, scheme);
  add_stencil(arena, page, summary);
  if (summary->sheet.text) add_analysis(page, summary);
  if (summary->showcase.problem) add_showcase(arena, page, summary);
  if (*summary->remarks)
    html(page, "<p>Messages from running it:</p>\n<pre>%s</pre>\n", summary->remarks);
  if (summary->showcase.code.source) add_code(page, summary);
  return html_end(page);
}
