/* Audits in; out, JUnit's XML: a suite for each declaration, and a case for each claim. Under
 * --strict, a case named "warnings" fails where there are any. */
#include "compiler/support/words.h"
#include "library/support/files.h"
#include "library/verify/audit.h"

/* XML has no way to write most control characters. */
static const char *escaped(arena_t *arena, const char *text) {
  GString *printable = arena_string(arena);
  char **lines = arena_adopt(arena, g_strsplit(text, "\n", -1), (GDestroyNotify)g_strfreev);
  for (char **line = lines; *line; line++) {
    if (line != lines) g_string_append_c(printable, '\n');
    append_printable(printable, arena_adopt(arena, g_utf8_make_valid(*line, -1), g_free), -1);
  }
  return arena_adopt(arena, g_markup_escape_text(printable->str, -1), g_free);
}

static void write_case(FILE *out, arena_t *arena, const audit_t *audit, const char *name,
                       const char *element, const char *text) {
  span_t span = audit->declaration->syntax->name.span;
  fprintf(
      out,
      "    <testcase classname=\"%s\" name=\"%s\" file=\"%s\" line=\"%d\"><%s>%s</%s></testcase>\n",
      escaped(arena, declaration_name(audit->declaration)), escaped(arena, name),
      escaped(arena, span.source->path), span_position(span).line, element, escaped(arena, text),
      element);
}

static const char *remarks_text(arena_t *arena, const audit_t *audit) {
  GString *text = arena_string(arena);
  FOR_EACH (remark, audit->remarks)
    g_string_append_printf(text, "%s: on %s it %s: %s\n",
                           remark->severity == REMARK_NOTE ? "note" : "warning", remark->model,
                           remark->finding, remark->evidence);
  return text->str;
}

static void write_suite(FILE *out, arena_t *arena, const audit_t *audit) {
  bool fails_strictly = audit->log->is_strict && audit->log->warnings > 0;
  int failures = !audit->built + fails_strictly;
  FOR_EACH (finding, audit->findings) failures += finding->verdict.standing == REFUTED;
  fprintf(
      out,
      "  <testsuite name=\"%s %s\" tests=\"%d\" failures=\"%d\" skipped=\"%d\" time=\"%.3f\">\n",
      decl_kind_word(audit->declaration->syntax->kind),
      escaped(arena, declaration_name(audit->declaration)),
      audit->findings.count + 1 + fails_strictly, failures, audit->skipped != NULL, audit->seconds);
  if (!audit->built)
    write_case(out, arena, audit, "builds", "failure", audit->log->text->str);
  else
    write_case(out, arena, audit, "builds", audit->skipped ? "skipped" : "system-out",
               audit->skipped ? audit->skipped : "built");
  FOR_EACH (finding, audit->findings) {
    const char *evidence = finding->verdict.evidence;
    write_case(out, arena, audit, finding_title(arena, finding),
               evidence ? "failure" : "system-out",
               evidence ? evidence
                        : arena_printf(arena, "%s (%s)", standing_word(finding->verdict.standing),
                                       full_scope(arena, &finding->verdict)));
  }
  if (fails_strictly) write_case(out, arena, audit, "warnings", "failure", audit->log->text->str);
  if (audit->remarks.count > 0)
    fprintf(out, "    <system-out>%s</system-out>\n", escaped(arena, remarks_text(arena, audit)));
  fputs("  </testsuite>\n", out);
}

bool junit_write(diagnostics_t *log, const char *path, const audit_t *audits, int count,
                 const diagnostics_t *about_files) {
  pending_file_t file;
  if (!file_begin(log, path, &file)) return false;
  fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"courant check\">\n",
        file.stream);
  if (log_has_failed(about_files))
    fprintf(file.stream,
            "  <testsuite name=\"files\" tests=\"1\" failures=\"1\">\n"
            "    <testcase classname=\"files\" name=\"warnings\"><failure>%s</failure></testcase>\n"
            "  </testsuite>\n",
            escaped(log->arena, about_files->text->str));
  for (int k = 0; k < count; k++) write_suite(file.stream, log->arena, &audits[k]);
  fputs("</testsuites>\n", file.stream);
  return file_close(log, &file) && file_publish(log, &file);
}
