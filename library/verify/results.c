#include "library/verify/results.h"

#include "compiler/support/words.h"
#include "library/session/session.h"
#include "library/support/json.h"

static courant_location location_of(span_t span) {
  position_t begin = span_position(span),
             end = span_position((span_t){span.source, span.end, span.end});
  return (courant_location){span.source->path, begin.line, begin.column, end.line, end.column};
}

static courant_claim public_claim(const finding_t *finding) {
  static const courant_verdict verdicts[] = {[PROVED] = COURANT_VERDICT_PROVED,
                                             [TESTED] = COURANT_VERDICT_TESTED,
                                             [REFUTED] = COURANT_VERDICT_FALSE};
  const verdict_t *verdict = &finding->verdict;
  return (courant_claim){.claim = finding->claim,
                         .equation = finding->equation,
                         .location = location_of(finding->place),
                         .verdict = verdicts[verdict->standing],
                         .scope = verdict->scope,
                         .evidence = verdict->evidence,
                         .allows_rounding = verdict->allows_rounding,
                         .allows_guard = verdict->allows_guard};
}

static courant_remark public_remark(const remark_t *remark) {
  return (courant_remark){remark->severity == REMARK_NOTE ? COURANT_SEVERITY_NOTE
                                                          : COURANT_SEVERITY_WARNING,
                          remark->kind, remark->model, remark->finding, remark->evidence};
}

courant_audit public_audit(arena_t *arena, const audit_t *audit) {
  const ast_decl_t *syntax = audit->declaration->syntax;
  LIST(courant_claim) claims = {0};
  LIST(courant_remark) remarks = {0};
  FOR_EACH (finding, audit->findings) LIST_PUSH(arena, claims, public_claim(finding));
  FOR_EACH (remark, audit->remarks) LIST_PUSH(arena, remarks, public_remark(remark));
  return (courant_audit){.kind = decl_kind_word(syntax->kind),
                         .name = declaration_name(audit->declaration),
                         .location = location_of(syntax->name.span),
                         .built = audit->built && !audit->skipped,
                         .skipped = audit->skipped,
                         .claims = claims.items,
                         .claim_count = (size_t)claims.count,
                         .remarks = remarks.items,
                         .remark_count = (size_t)remarks.count,
                         .nonlinear_order = audit->curved_order};
}

size_t courant_result_audit_count(const courant_result *result) {
  return result ? (size_t)result->audits.count : 0;
}

const courant_audit *courant_result_audit(const courant_result *result, size_t index) {
  return index < courant_result_audit_count(result) ? &result->audits.items[index] : NULL;
}

void append_audit(arena_t *arena, GString *text, const audit_t *audit) {
  g_string_append_printf(text, "%s %s: ", decl_kind_word(audit->declaration->syntax->kind),
                         declaration_name(audit->declaration));
  if (audit->skipped)
    g_string_append_printf(text, "not built, since %s", audit->skipped);
  else
    g_string_append(text, audit->built ? "builds" : "FAILS to build");
  FOR_EACH (finding, audit->findings) {
    standing_t standing = finding->verdict.standing;
    g_string_append_printf(text, "\n  %-9s",
                           standing == REFUTED ? "FALSE" : standing_word(standing));
    append_printable(
        text, arena_printf(arena, "%s (%s)", finding->claim, full_scope(arena, &finding->verdict)),
        -1);
  }
  FOR_EACH (remark, audit->remarks) {
    bool is_note = remark->severity == REMARK_NOTE;
    g_string_append_printf(text, "\n  %-9s", is_note ? "note" : "WARNING");
    append_printable(text,
                     arena_printf(arena, "on %s it %s%s%s", remark->model, remark->finding,
                                  is_note ? ": " : "", is_note ? remark->evidence : ""),
                     -1);
  }
  if (isfinite(audit->curved_order))
    g_string_append_printf(text, "\n  measured order %.1f on a non-linear equation%s",
                           audit->curved_order,
                           audit->curved_order_is_lower ? ", which is lower" : "");
  g_string_append_c(text, '\n');
}

static void add_count(GString *text, int count, const char *noun) {
  if (count > 0) g_string_append_printf(text, "; %d %s%s", count, noun, plural(count));
}

const char *audits_total(arena_t *arena, const audit_t *audits, int count) {
  int claims[REFUTED + 1] = {0}, remarks[REMARK_WARNING + 1] = {0}, unbuilt = 0;
  for (int k = 0; k < count; k++) {
    FOR_EACH (finding, audits[k].findings) claims[finding->verdict.standing]++;
    FOR_EACH (remark, audits[k].remarks) remarks[remark->severity]++;
    unbuilt += !audits[k].built;
  }
  GString *text = arena_string(arena);
  g_string_append_printf(text, "%d proved, %d tested, %d false", claims[PROVED], claims[TESTED],
                         claims[REFUTED]);
  if (unbuilt > 0) g_string_append_printf(text, "; %d failed to build", unbuilt);
  add_count(text, remarks[REMARK_WARNING], "warning");
  add_count(text, remarks[REMARK_NOTE], "note");
  return text->str;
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

json_t *audits_json(const audit_t *audits, int count, bool passed) {
  json_t *results = json_array();
  for (int k = 0; k < count; k++) json_array_append_new(results, audit_json(&audits[k]));
  return json_pack("{s:b, s:o}", "passed", passed, "results", results);
}
