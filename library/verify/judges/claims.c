#include "library/verify/judges/claims.h"

#include "compiler/lower/open_fields.h"

#include <string.h>

verdict_t verdict_of_trial(const char *evidence) {
  return (verdict_t){evidence ? REFUTED : TESTED, .evidence = evidence};
}

verdict_t weaker_verdict(verdict_t a, verdict_t b) {
  verdict_t weaker = b.standing > a.standing ? b : a;
  weaker.allows_rounding = a.allows_rounding || b.allows_rounding;
  weaker.allows_guard = a.allows_guard || b.allows_guard;
  return weaker;
}

static rig_request_t request_for(lab_t *lab, const claim_t *claim, bool with_source) {
  return (rig_request_t){.equation = claim->equation,
                         .name = span_text(lab->arena, claim->equation->span),
                         .without_source = !with_source};
}

rigs_t claim_rigs(lab_t *lab, const claim_t *claim, bool with_source) {
  return claim->equation ? lab_rigs(lab, request_for(lab, claim, with_source), NULL)
                         : lab_linear_rigs(lab);
}

uneven_rig_t uneven_rig(lab_t *lab, const rig_t *plain) {
  smooth_fields_t fields = with_smooth_fields(lab->arena, &plain->instance);
  if (fields.count == 0) return (uneven_rig_t){0};
  rig_request_t request = plain->request;
  request.equation = fields.reference;
  request.params = plain->instance.params;
  request.name = arena_printf(lab->arena, "%s with %suneven %s", request.name,
                              fields.count == 1 ? "an " : "", fields.names);
  return (uneven_rig_t){lab_rig(lab, request), fields.formulas};
}

const char *evidence_on_uneven(lab_t *lab, uneven_rig_t uneven, const char *evidence) {
  return evidence ? arena_printf(lab->arena, "where %s, %s", uneven.formulas, evidence) : NULL;
}

/* The equation's name, or `equation` if it is given, with the fields that were left constant. */
static const char *with_constant_fields(lab_t *lab, const rig_t *rig, const char *equation) {
  GString *text = arena_string(lab->arena);
  g_string_append(text, equation ? equation : rig->request.name);
  const char *joint = equation ? ", with" : " with";
  for (int k = 0; k < rig->instance.equation->parameters.count; k++) {
    if (!is_constant_open_field(lab->arena, &rig->instance, k)) continue;
    const parameter_t *field = &rig->instance.equation->parameters.items[k];
    g_string_append_printf(text, "%s %s = %s", joint, field->name.text,
                           span_text(lab->arena, field->default_value->span));
    joint = " and";
  }
  return text->str;
}

const char *scope_of_rigs(lab_t *lab, rigs_t rigs, const char *equation) {
  int lowest = rigs.items[0]->request.dimensions,
      highest = rigs.items[rigs.count - 1]->request.dimensions;
  return arena_printf(lab->arena, "%s, %d-D%s, periodic",
                      with_constant_fields(lab, rigs.items[0], equation), lowest,
                      highest > lowest ? arena_printf(lab->arena, " %s %d-D",
                                                      rigs.count > 2 ? "to" : "and", highest)
                                       : "");
}

const char *scope_with_sides(lab_t *lab, rigs_t rigs, const char *sides) {
  const char *periodic = scope_of_rigs(lab, rigs, NULL);
  return arena_printf(lab->arena, "%.*s, %s", (int)(strrchr(periodic, ',') - periodic), periodic,
                      sides);
}

/* False after an error. */
static bool accepts_equation(lab_t *lab, const claim_t *claim) {
  if (claim_rigs(lab, claim, false).count > 0) return true;
  const char *scheme = span_text(lab->arena, lab->scheme->span);
  if (claim->equation) {
    report_error(lab->log, claim->equation->span,
                 "scheme '%s' makes claims for this equation, but does not run on it", scheme);
    lab_rigs(lab, request_for(lab, claim, false), lab->log);
  } else {
    report_error(lab->log, claim->span,
                 "this claim is about a scalar linear equation, on which scheme '%s' does not run",
                 scheme);
    report_help(lab->log, "end the line with 'for' and the equation that the scheme is made for");
  }
  return false;
}

verdict_t judge_claim(lab_t *lab, const claim_t *claim) {
  static verdict_t (*const judges[CLAIM_KIND_COUNT])(lab_t *, const claim_t *) = {
      [CLAIM_CONSERVATIVE] = judge_conservative,
      [CLAIM_ORDER] = judge_order,
      [CLAIM_STABLE] = judge_stable,
      [CLAIM_TVD] = judge_bounds,
      [CLAIM_SYMMETRIC] = judge_symmetric,
      [CLAIM_BOUNDED] = judge_bounds,
      [CLAIM_POSITIVE] = judge_bounds,
      [CLAIM_ENTROPY] = judge_entropy,
      [CLAIM_WELL_BALANCED] = judge_well_balanced,
      [CLAIM_TIME_ORDER] = judge_time_order,
      [CLAIM_L_STABLE] = judge_l_stable,
  };
  if (!accepts_equation(lab, claim)) return verdict_of_trial("the scheme does not run");
  if (lab->subject) subject_take_allowances(lab->subject);
  verdict_t verdict = judges[claim->kind](lab, claim);
  if (lab->subject) {
    allowances_t allowed = subject_take_allowances(lab->subject);
    verdict.allows_rounding |= allowed.rounding;
    verdict.allows_guard |= allowed.guard;
  }
  if (!verdict.scope) verdict.scope = scope_of_rigs(lab, claim_rigs(lab, claim, false), NULL);
  return verdict;
}
