#include "library/verify/audit.h"

#include "compiler/lower/lower.h"
#include "compiler/lower/trusted.h"
#include "library/simulate/simulation.h"
#include "library/trials/order/refinement.h"
#include "library/watch/trusted_lines.h"

#include <math.h>

const char *finding_title(arena_t *arena, const finding_t *finding) {
  return finding->equation ? arena_printf(arena, "%s for %s", finding->claim, finding->equation)
                           : finding->claim;
}

const char *full_scope(arena_t *arena, const verdict_t *verdict) {
  return arena_printf(arena, "%s%s%s", verdict->scope,
                      verdict->allows_rounding ? "; allowing for rounded coefficients" : "",
                      verdict->allows_guard ? "; taking a small epsilon as a guard" : "");
}

/* A copy that outlasts the lab. */
static const char *kept(const audit_t *audit, const char *text) {
  return text ? arena_printf(audit->log->arena, "%s", text) : NULL;
}

static void judge_claims(audit_t *audit, lab_t *lab) {
  arena_t *arena = audit->log->arena;
  FOR_EACH (claim, audit->declaration->scheme.claims) {
    finding_t finding = {span_text(arena, claim->span),
                         claim->equation ? span_text(arena, claim->equation->span) : NULL,
                         judge_claim(lab, claim), claim->span};
    if (lab_has_failed(lab) || lab->log->errors > 0) return;
    finding.verdict.scope = kept(audit, finding.verdict.scope);
    finding.verdict.evidence = kept(audit, finding.verdict.evidence);
    if (finding.verdict.evidence) {
      report_error(audit->log, claim->span, "the claim '%s' of scheme '%s' is false%s%s",
                   finding.claim, declaration_name(audit->declaration),
                   finding.equation ? " for " : "", finding.equation ? finding.equation : "");
      report_detail(audit->log, "evidence", finding.verdict.evidence);
    }
    LIST_PUSH(arena, audit->findings, finding);
  }
}

static void keep_remarks(audit_t *audit, remarks_t remarks) {
  FOR_EACH (remark, remarks) {
    remark->model = kept(audit, remark->model);
    remark->finding = kept(audit, remark->finding);
    remark->evidence = kept(audit, remark->evidence);
    LIST_PUSH(audit->log->arena, audit->remarks, *remark);
    if (remark->severity != REMARK_WARNING) continue;
    report_warning(audit->log,
                   remark->place.source ? remark->place : audit->declaration->syntax->name.span,
                   "on %s, scheme '%s' %s", remark->model, declaration_name(audit->declaration),
                   remark->finding);
    report_detail(audit->log, "evidence", remark->evidence);
  }
}

/* This also shows that every scheme compiles and runs, whatever was proved of it. */
static void measure_curved_order(audit_t *audit, lab_t *lab) {
  specimen_t quartic = quartic_specimen(lab);
  if (!quartic.rig) {
    rigs_t rigs = lab_linear_rigs(lab);
    FOR_EACH (rig, rigs) rig_kernel(*rig);
    return;
  }
  double expected = expected_order(lab);
  /* The figure is printed, so a case that is only a little short is measured again too. */
  measured_order_t measured = measure_order(lab, &quartic, expected + ORDER_SHORTFALL - 0.04);
  if (lab_has_failed(lab) || isnan(measured.order)) return;
  audit->curved_order = fmax(0, measured.order);
  audit->curved_order_is_lower = falls_short(measured, expected);
}

static void audit_scheme(audit_t *audit, diagnostics_t *log) {
  FOR_EACH (parameter, audit->declaration->parameters)
    if (!parameter->default_value) audit->skipped = "a parameter has no default";
  if (audit->skipped) return;
  const ast_expr_t *scheme =
      default_reference(library_create(log, &(embedded_file_t){0}), audit->declaration);
  /* A scheme that reads named quantities, or says what it is for, need not suit the linear
   * equation. */
  bool may_be_particular = audit->declaration->reads_members;
  FOR_EACH (claim, audit->declaration->scheme.claims) may_be_particular |= claim->equation != NULL;
  bool is_particular = may_be_particular && !subject_create(diagnostics_create(log->arena), scheme,
                                                            (name_list_t){0}, NULL, 1);
  const subject_t *subject =
      is_particular ? NULL : subject_create(log, scheme, (name_list_t){0}, NULL, 1);
  if (!subject && !is_particular) return;
  audit->is_particular = is_particular;
  lab_t *lab = lab_create(log, scheme, subject);
  judge_claims(audit, lab);
  if (log->errors > 0 || audit->claims_only) return;
  if (subject) measure_curved_order(audit, lab);
  keep_remarks(audit, survey_scheme(lab));
  if (is_particular && !lab_has_rig(lab)) audit->skipped = "it needs a particular equation";
}

/* Lowering any scheme for it finds the faults in the form of its lines. */
static void audit_equation(audit_t *audit, diagnostics_t *log) {
  library_t *library = library_create(log, &(embedded_file_t){0});
  const declaration_t *idle =
      check_private(library, "scheme idle { u[n+1] = u }")->declarations.items[0];
  if (lower_program(log, (lower_request_t){default_reference(library, idle), audit->declaration,
                                           .dimensions = AXIS_COUNT, .any_terms = true}))
    verify_equation(log, audit->declaration);
}

/* What a problem leaves to the command line is no fault. */
static void audit_problem(audit_t *audit, diagnostics_t *log) {
  const problem_t *problem = &audit->declaration->problem;
  const declaration_t *equation = referenced_declaration(problem->equation);
  const double *params = lower_params(log, equation, problem->equation, NULL);
  for (int k = 0; k < equation->parameters.count; k++)
    if (isnan(params[k])) audit->skipped = "a param has no value";
  if (audit->skipped) return;
  const instance_t *instance = lower_problem(
      log, audit->declaration, (overrides_t){.timing.dt = problem->cfl || problem->dt ? 0 : 1e-9});
  simulation_t simulation;
  if (instance && problem->scheme)
    simulation_prepare(&(context_t){log->arena, .log = log}, instance, problem->scheme,
                       &simulation);
  else if (instance)
    confirm_problem(log, instance);
}

/* The work has an arena of its own, so that a catalogue does not keep all its algebra in memory. */
void audit_run(audit_t *audit) {
  gint64 start = g_get_monotonic_time();
  diagnostics_t *log = diagnostics_create(arena_create());
  log->is_strict = audit->log->is_strict;
  audit->curved_order = NAN;
  decl_kind_t kind = audit->declaration->syntax->kind;
  (kind == DECL_SCHEME    ? audit_scheme
   : kind == DECL_PROBLEM ? audit_problem
                          : audit_equation)(audit, log);
  audit->built = log->errors == 0;
  log_append(audit->log, log);
  arena_destroy(log->arena);
  audit->seconds = 1e-6 * (double)(g_get_monotonic_time() - start);
}
