/* courant check: builds the equations, schemes and problems of some files, or of the catalogue, and
 * judges every claim. */
#include "compiler/support/words.h"
#include "library/support/files.h"
#include "library/support/json.h"
#include "library/verify/audits.h"

#include <limits.h>

static void print_audit(const audit_t *audit) {
  arena_t *arena = audit->log->arena;
  GString *line = arena_string(arena);
  g_string_append_printf(line, "%s %s: ", decl_kind_word(audit->declaration->syntax->kind),
                         declaration_name(audit->declaration));
  if (audit->skipped)
    g_string_append_printf(line, "not built, since %s", audit->skipped);
  else
    g_string_append(line, audit->built ? "builds" : "FAILS to build");
  FOR_EACH (finding, audit->findings) {
    standing_t standing = finding->verdict.standing;
    g_string_append_printf(line, "\n  %-9s",
                           standing == REFUTED ? "FALSE" : standing_word(standing));
    append_printable(
        line, arena_printf(arena, "%s (%s)", finding->claim, full_scope(arena, &finding->verdict)),
        -1);
  }
  FOR_EACH (remark, audit->remarks) {
    bool is_note = remark->severity == REMARK_NOTE;
    g_string_append_printf(line, "\n  %-9s", is_note ? "note" : "WARNING");
    append_printable(line,
                     arena_printf(arena, "on %s it %s%s%s", remark->model, remark->finding,
                                  is_note ? ": " : "", is_note ? remark->evidence : ""),
                     -1);
  }
  if (isfinite(audit->curved_order))
    g_string_append_printf(line, "\n  measured order %.1f on a non-linear equation%s",
                           audit->curved_order,
                           audit->curved_order_is_lower ? ", which is lower" : "");
  puts(line->str);
  fflush(stdout);
}

static json_t *finding_json(const finding_t *finding) {
  const verdict_t *verdict = &finding->verdict;
  return json_pack("{s:s, s:s?, s:s, s:s, s:b, s:b, s:s?}", "claim", finding->claim, "equation",
                   finding->equation, "verdict", standing_word(verdict->standing), "scope",
                   verdict->scope, "allows_rounding", verdict->allows_rounding, "allows_guard",
                   verdict->allows_guard, "evidence", verdict->evidence);
}

static json_t *remark_json(const remark_t *remark) {
  return json_pack("{s:s, s:s, s:s, s:s}", "kind", remark->kind, "model", remark->model, "finding",
                   remark->finding, "evidence", remark->evidence);
}

static json_t *audit_json(const audit_t *audit) {
  json_t *claims = json_array(), *warnings = json_array(), *notes = json_array();
  FOR_EACH (finding, audit->findings) json_array_append_new(claims, finding_json(finding));
  FOR_EACH (remark, audit->remarks)
    json_array_append_new(remark->severity == REMARK_NOTE ? notes : warnings, remark_json(remark));
  return json_pack("{s:s, s:s, s:b, s:o, s:o, s:o, s:o}", "kind",
                   decl_kind_word(audit->declaration->syntax->kind), "name",
                   declaration_name(audit->declaration), "built", audit->built && !audit->skipped,
                   "claims", claims, "warnings", warnings, "notes", notes, "nonlinear_order",
                   json_number_or_null(audit->curved_order));
}

static void print_json(const context_t *context, const audits_t *audits) {
  json_t *results = json_array();
  FOR_EACH (audit, audits->list) json_array_append_new(results, audit_json(audit));
  json_print(json_pack("{s:b, s:o}", "passed", !log_has_failed(context->log), "results", results));
}

static exit_status_t run(context_t *context) {
  const char *junit = option_value(&context->options, OPTION_JUNIT);
  bool as_json = option_value(&context->options, OPTION_JSON);
  audits_t audits = {.show = as_json ? NULL : print_audit};
  exit_status_t status = audits_gather(context, &audits);
  if (status != EXIT_DONE) return status;
  if (junit && !file_can_be_written(context->log, junit)) return EXIT_BAD_INPUT;
  if (audits.list.count == 0) {
    report_warning(context->log, (span_t){0},
                   "nothing was built or judged: there is no equation, scheme or problem here");
    report_help(context->log, "name the file that declares them; imports are not judged. For a "
                              "limiter, use 'courant analyze --limiter L'");
  }
  diagnostics_t *about_files = diagnostics_create(context->arena);
  about_files->is_strict = context->log->is_strict;
  log_append(about_files, context->log);
  audits_run(context, &audits);
  if (as_json)
    print_json(context, &audits);
  else
    printf("claims: %s\n", audits_total(context->arena, audits.list.items, audits.list.count));
  if (junit) junit_write(context->log, junit, audits.list.items, audits.list.count, about_files);
  return log_has_failed(context->log) ? EXIT_BAD_INPUT : EXIT_DONE;
}

const command_t check_command = {
    .name = "check",
    .operands = "[FILE...]",
    .most_operands = INT_MAX,
    .summary = "build the schemes in files, or the catalogue, and verify their claims",
    .example = "mine.cfl --junit claims.xml",
    .options = (const option_t[]){OPTION_STRICT, OPTION_CLAIMS_ONLY, OPTION_THREADS, OPTION_JUNIT,
                                  OPTION_JSON, OPTION_COUNT},
    .run = run,
};
