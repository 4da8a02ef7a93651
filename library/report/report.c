/* courant_write_report: some files, or the catalogue, in; out, a static site about their schemes.
 */
#include "library/plots/gnuplot.h"
#include "library/report/pages.h"
#include "library/report/site.h"
#include "library/verify/results.h"

#include <string.h>

extern const embedded_file_t embedded_site[];

/* Each array has an element for each audit. Those of a scheme are in the arena of its audit. */
typedef struct {
  audits_t audits;
  bool draws;
  const char **slugs, **rows; /* NULL for what is not a scheme */
  site_files_t *files;
} report_t;

/* A name that is safe in a URL, in C and on a disk that ignores case, and that no other has. */
static const char *new_slug(arena_t *arena, GHashTable *taken, const char *name) {
  enum { LONGEST = 48 };
  char *stem =
      arena_adopt(arena, g_ascii_strdown(name, (gssize)MIN(strlen(name), LONGEST)), g_free);
  g_strcanon(stem, G_CSET_a_2_z G_CSET_DIGITS, '_');
  if (emit_name_fault(arena, stem))
    stem = arena_printf(arena, "scheme_%s", stem + strspn(stem, "_"));
  char *slug = stem;
  for (int k = 2; !g_hash_table_add(taken, slug); k++) slug = arena_printf(arena, "%s_%d", stem, k);
  return slug;
}

static void keep(arena_t *arena, site_files_t *files, const char *stem, const char *extension,
                 const char *text) {
  if (text)
    LIST_PUSH(arena, *files,
              (site_file_t){arena_printf(arena, SITE_SCHEMES "/%s%s", stem, extension),
                            arena_strndup(arena, text, strlen(text))});
}

/* The work has an arena of its own, and only the files outlive it. */
static void write_up(void *data, int k) {
  report_t *report = data;
  scheme_summary_t summary = {&report->audits.list.items[k], .slug = report->slugs[k]};
  if (!summary.slug) return;
  arena_t *work = arena_create(), *kept = summary.audit->log->arena;
  site_files_t *files = &report->files[k];
  scheme_summary_compile(work, &summary, &report->audits, report->draws);
  FOR_EACH (picture, summary.wave_pictures) keep(kept, files, picture->name, "", picture->svg);
  FOR_EACH (picture, summary.solution_pictures) keep(kept, files, picture->name, "", picture->svg);
  keep(kept, files, summary.slug, ".h", summary.showcase.code.header);
  keep(kept, files, summary.slug, ".c", summary.showcase.code.source);
  keep(kept, files, summary.slug, ".html", scheme_page(work, &summary, report->draws));
  report->rows[k] = index_row(kept, &summary);
  arena_destroy(work);
}

/* The index comes last, so that it never leads to a page that is not there. */
static site_files_t all_files(arena_t *arena, const report_t *report) {
  site_files_t files = {0};
  for (const embedded_file_t *asset = embedded_site; asset->path; asset++)
    LIST_PUSH(arena, files, (site_file_t){strrchr(asset->path, '/') + 1, asset->text});
  for (int k = 0; k < report->audits.list.count; k++)
    FOR_EACH (file, report->files[k]) LIST_PUSH(arena, files, *file);
  LIST_PUSH(
      arena, files,
      (site_file_t){SITE_INDEX, index_page(arena, &report->audits, report->rows, report->draws)});
  return files;
}

static void name_pages(arena_t *arena, report_t *report) {
  int count = report->audits.list.count;
  GHashTable *taken = arena_table(arena, g_str_hash, g_str_equal);
  report->slugs = ARENA_NEW(arena, const char *, count);
  report->rows = ARENA_NEW(arena, const char *, count);
  report->files = ARENA_NEW(arena, site_files_t, count);
  for (int k = 0; k < count; k++) {
    const declaration_t *declaration = report->audits.list.items[k].declaration;
    if (declaration->syntax->kind == DECL_SCHEME)
      report->slugs[k] = new_slug(arena, taken, declaration_name(declaration));
  }
}

static courant_outcome write_report(context_t *context, const void *data, courant_result *result) {
  const courant_write_report_options *options = data;
  arena_t *arena = context->arena;
  const char *folder = copy_text(context, options->output);
  if (!folder || !*folder) return fail(context, COURANT_BAD_USAGE, "'courant report' needs -o DIR");
  report_t report = {{.follow_up = write_up, .data = &report}, .draws = gnuplot_is_installed()};
  audits_t *audits = &report.audits;
  courant_outcome outcome = audits_gather(context, options->files, options->threads, audits);
  if (outcome != COURANT_DONE) return outcome;
  if (!site_prepare(context->log, folder)) return COURANT_BAD_INPUT;
  if (!report.draws) {
    report_warning(context->log, (span_t){0},
                   "the report has no plots, since gnuplot is not on the PATH");
    report_help(context->log, "install the package " GNUPLOT_PACKAGE);
  }
  name_pages(arena, &report);
  if (!audits_run(context, audits, result)) return COURANT_INTERRUPTED;
  if (!site_write(context->log, folder, all_files(arena, &report))) return COURANT_BAD_INPUT;

  bool passed = context->log->errors == 0;
  result->json = audits_json(audits->list.items, audits->list.count, passed);
  result->text = arena_string(arena);
  g_string_printf(result->text, "claims: %s\n%s\n",
                  audits_total(arena, audits->list.items, audits->list.count),
                  (char *)arena_adopt(arena, g_build_filename(folder, SITE_INDEX, NULL), g_free));
  return passed ? COURANT_DONE : COURANT_BAD_INPUT;
}

courant_outcome courant_write_report(courant_session *session,
                                     const courant_write_report_options *options,
                                     courant_result **result) {
  return operate(session, write_report, options, result);
}
