/* The claims `order` and `time_order` in; out, their verdicts. Exact arithmetic can refute either
 * on the linear equation, and prove it where it covers every case. On another equation, first order
 * may be proved from the numerical flux. The kernel is always tried, and for `order` it is tried
 * again with uneven fields. */
#include "compiler/analysis/accuracy.h"
#include "compiler/analysis/flux_consistency.h"
#include "compiler/analysis/rounding.h"
#include "compiler/analysis/time_order.h"
#include "library/trials/order/refinement.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/ranges.h"

static const char ROUNDED[] = ". So small a defect is likely to come from rounded coefficients: "
                              "give them as fractions, or to 15 digits";

/* What to add to the evidence if all that keeps the scheme from this order is tiny. The terms in
 * the k-th derivative are weighed against 1/k!, as in Taylor's series. */
static const char *tiny_defect_text(arena_t *arena, const accuracy_t *accuracy, int order) {
  if (!accuracy->has_principal_root)
    return accuracy->drift > 0 && accuracy->drift < LIKELY_ROUNDING
               ? arena_printf(arena, "; a step changes it by %.2g of its size%s", accuracy->drift,
                              ROUNDED)
               : "";
  double leading = 0;
  FOR_EACH (term, accuracy->terms) {
    double size = rf_size(term->coefficient);
    if (term->order < order && size * tgamma(term->k + term->w + 1) >= LIKELY_ROUNDING) return "";
    if (term->order == accuracy->terms.items[0].order) leading = fmax(leading, size);
  }
  return leading > 0 ? arena_printf(arena, "; its coefficient is about %.2g%s", leading, ROUNDED)
                     : "";
}

static const char *leading_error(const subject_t *subject, const worst_accuracy_t *worst) {
  arena_t *arena = subject->library->arena;
  const accuracy_t *accuracy = &worst->accuracy;
  if (!accuracy->has_principal_root)
    return "a constant does not stay as it is, so the scheme is inconsistent";
  sum_t sum = sum_create(arena, NOTATION_PLAIN);
  FOR_EACH (term, accuracy->terms)
    if (term->order == accuracy->terms.items[0].order) add_error_term(&sum, subject, *term);
  const char *where =
      subject->has_flux || subject->has_diffusion
          ? arena_printf(arena, "near %s = %.3g ", subject_number_name(subject), worst->number)
          : "";
  const char *order = accuracy->order == 0
                          ? "the scheme is inconsistent"
                          : arena_printf(arena, "its order is %d", accuracy->order);
  return arena_printf(arena, "%s: %sthe leading error%s is %s%s", order, where,
                      worst->from_first_step ? " of its first step" : "", sum_text(&sum),
                      worst->saw_source ? ", for the source g(x, t) - lambda*u and z = lambda*dt"
                                        : "");
}

static const char *direction_text(const subject_t *subject) {
  arena_t *arena = subject->library->arena;
  const int16_t *along = subject->direction.along;
  if (subject->dimensions == 1) return "";
  return arena_printf(arena, "on data that vary with %d i %+d j%s, ", along[0], along[1],
                      subject->dimensions > 2 ? arena_printf(arena, " %+d k", along[2]) : "");
}

static bool meets_branches(void *lineariser, probe_t *probe) {
  return linearise_all(lineariser, probe).count > 0;
}

/* worst_accuracy leaves out the branches that begin beyond a Courant number of 1. This takes in
 * those that the scheme claims to work in. */
static void weigh_far_branches(const subject_t *subject, extent_t range, int degree,
                               worst_accuracy_t *worst) {
  if (!worst->known || (range.lower.value >= -1 && range.upper.value <= 1)) return;
  probe_t probe = subject_probe(subject, subject->plain, 0);
  line_set_t set = set_where(probe, !subject->has_flux, meets_branches, subject->plain);
  for (int k = !subject->has_flux; k <= set.points.count; k++) {
    double lower = k > 0 ? set.points.items[k - 1].value : -INFINITY,
           upper = k < set.points.count ? set.points.items[k].value : INFINITY;
    if ((lower < 1 && upper > -1) || lower >= range.upper.value || upper <= range.lower.value)
      continue;
    probe.values[probe.along] = set.samples[k];
    recurrences_t branches = linearise_all(subject->plain, &probe);
    if (branches.count == 0) worst->linearity = CURVED;
    FOR_EACH (branch, branches) {
      accuracy_t accuracy = accuracy_of(subject, *branch, degree);
      worst->linearity = MAX(worst->linearity, (*branch)->linearity);
      if (accuracy.order < worst->accuracy.order)
        *worst = (worst_accuracy_t){true, accuracy, worst->linearity,
                                    .number = probe_number(&probe, set.samples[k])};
    }
  }
}

static double read_level(const void *level, const ir_field_t *field, shift_t shift) {
  (void)field;
  (void)shift;
  return *(const double *)level;
}

/* What a kink tests the sign of; no node for any other operation. */
static ir_t tested_value(ir_t e) {
  switch (e.node->op) {
  case OP_LT:
  case OP_LE:
  case OP_EQ:
  case OP_MIN:
  case OP_MAX: return ir_sub(ir_operand(e, 0), ir_operand(e, 1));
  case OP_ABS:
  case OP_SIGN:
  case OP_FLIP: return ir_operand(e, e.node->arity - 1);
  default: return (ir_t){0};
  }
}

/* The analysis takes each branch as it is on data near 1. That is no guide to a test of the size of
 * u, of a jump or of a cell. A test that only compares jumps is a tie on constant data. */
static bool has_unseen_branch(const rig_t *rig) {
  static const double GUARD = 1e-12;
  static const double levels[] = {1, -1e30, 1e30, 1e-30}, widths[] = {1e-2, 1e-30};
  FOR_EACH (stage, rig->program->stages) {
    if (stage->phase == PHASE_MEASURE) continue;
    ir_list_t nodes = ir_nodes(ir_computed_forms(stage->values));
    FOR_EACH (e, nodes) {
      ir_t value = tested_value(*e);
      if (!value.node) continue;
      ir_tape_t *tape = ir_tape(value);
      int first = 0;
      for (size_t k = 0; k < G_N_ELEMENTS(levels) * G_N_ELEMENTS(widths); k++) {
        double dx = widths[k % G_N_ELEMENTS(widths)];
        double dt = 0.43 * (rig_has_term(rig, TERM_FLUX) ? dx : dx * dx);
        double result = ir_run(tape, &(ir_inputs_t){rig->instance.params, .dt = dt, .dx = dx,
                                                    .top_speed = 1, .read = read_level,
                                                    .context = &levels[k / G_N_ELEMENTS(widths)]});
        int sign = (result > 0) - (result < 0);
        if (k == 0) first = sign;
        if (k == 0 && ir_depends(value, ON_FIELDS) && fabs(result) > GUARD) return true;
        if (sign != first) return true;
      }
    }
  }
  return false;
}

static bool depends_on_param(ir_t value, int param) {
  ir_list_t nodes = ir_nodes_of(value);
  FOR_EACH (e, nodes)
    if (ir_is(*e, OP_PARAM) && e->node->param == param) return true;
  return false;
}

/* The analysis is of one dimension, and of a source whose rate is constant. Where there are both nu
 * and r, it finds the branches along nu alone. */
static bool analysis_covers_claim(lab_t *lab, linearity_t linearity) {
  const subject_t *subject = lab->subject;
  rigs_t rigs = lab_linear_rigs(lab);
  if (linearity == CURVED || subject->has_source || rigs.count > 1 || subject->dimensions > 1 ||
      has_unseen_branch(rigs.items[0]))
    return false;
  if (!subject->has_flux || !subject->has_diffusion) return true;
  FOR_EACH (stage, rigs.items[0]->program->stages) {
    ir_list_t nodes = ir_nodes(stage->phase == PHASE_MEASURE ? (ir_list_t){0} : stage->values);
    FOR_EACH (e, nodes)
      if (tested_value(*e).node && depends_on_param(tested_value(*e), LINEAR_D)) return false;
  }
  return true;
}

/* It cannot speak for the start of a carried field. */
static verdict_t analyse_order(lab_t *lab, int order) {
  const subject_t *subject = lab->subject;
  claimed_ranges_t ranges = working_ranges(lab, lab_linear_rigs(lab).items[0], NULL);
  /* With both terms dt follows dx, and so the error D^2 dt u_xxxx is of first order. */
  int degree =
      subject->has_flux && subject->has_diffusion ? 2 * order : order + subject->has_diffusion;
  bool is_proved = !program_field(subject->plain->program, FIELD_STATE, 1);
  FOR_EACH (direction, subject->directions) {
    worst_accuracy_t worst = worst_accuracy(*direction, degree);
    if (subject->dimensions == 1)
      weigh_far_branches(subject, subject->number == SYMBOL_R ? ranges.r : ranges.nu, degree,
                         &worst);
    if (worst.known && worst.accuracy.order < order)
      return verdict_of_trial(arena_printf(lab->arena, "%s%s%s", direction_text(*direction),
                                           leading_error(*direction, &worst),
                                           tiny_defect_text(lab->arena, &worst.accuracy, order)));
    is_proved = is_proved && worst.known && analysis_covers_claim(lab, worst.linearity);
  }
  return (verdict_t){.standing = is_proved ? PROVED : TESTED};
}

static specimens_t specimens_of(lab_t *lab, const claim_t *claim) {
  if (!claim->equation) return linear_specimens(lab);
  specimens_t specimens = {0};
  rigs_t rigs = claim_rigs(lab, claim, true);
  FOR_EACH (rig, rigs) LIST_PUSH(lab->arena, specimens, (specimen_t){*rig, .varies = VARY_STATES});
  return specimens;
}

/* Evidence against the order, or NULL. */
static const char *shortfall(lab_t *lab, const claim_t *claim, int order,
                             measured_order_t (*measure)(lab_t *, const specimen_t *, double)) {
  specimens_t specimens = specimens_of(lab, claim);
  if (specimens.count == 0) return "the scheme does not take the equation's source";
  FOR_EACH (specimen, specimens) {
    measured_order_t measured = measure(lab, specimen, order);
    if (isnan(measured.order) || falls_short(measured, order)) return measured.evidence;
  }
  return NULL;
}

/* For a claim with `for`. The numerical flux can prove first order, but refutes nothing. */
static verdict_t analyse_flux(lab_t *lab, rigs_t rigs, int order) {
  if (order != 1 || rigs.count != 1) return verdict_of_trial(NULL);
  const rig_t *rig = rigs.items[0];
  flux_proof_t proof = prove_flux_consistency(rig->program, &rig->instance, rig->states);
  verdict_t verdict = {.standing = proof == FLUX_FIRST_ORDER ? PROVED : TESTED};
  if (proof == FLUX_CONSISTENT)
    verdict.scope =
        arena_printf(lab->arena, "%s; F(u, u) = f(u) is proved", scope_of_rigs(lab, rigs, NULL));
  return verdict;
}

static verdict_t judge_order_as_given(lab_t *lab, const claim_t *claim) {
  verdict_t verdict = claim->equation
                          ? analyse_flux(lab, claim_rigs(lab, claim, true), claim->order)
                          : analyse_order(lab, claim->order);
  const char *evidence =
      verdict.standing == REFUTED ? NULL : shortfall(lab, claim, claim->order, measure_order);
  return evidence ? verdict_of_trial(evidence) : verdict;
}

/* The verdict `plain` stands if uneven fields cannot be tried, and its scope then says so. */
static verdict_t with_uneven_fields_tried(lab_t *lab, const claim_t *claim, verdict_t plain) {
  rigs_t rigs = claim_rigs(lab, claim, true), tried = {0};
  const char *evidence = NULL;
  for (int k = 0; k < rigs.count && !evidence; k++) {
    uneven_rig_t uneven = uneven_rig(lab, rigs.items[k]);
    if (!uneven.rig) return plain;
    measured_order_t measured =
        measure_order(lab, &(specimen_t){uneven.rig, .varies = VARY_STATES}, claim->order);
    if (isnan(measured.order)) return plain;
    if (falls_short(measured, claim->order))
      evidence = evidence_on_uneven(lab, uneven, measured.evidence);
    LIST_PUSH(lab->arena, tried, uneven.rig);
  }
  verdict_t verdict =
      evidence ? verdict_of_trial(evidence) : analyse_flux(lab, tried, claim->order);
  verdict.standing = MAX(verdict.standing, plain.standing);
  if (!verdict.scope) verdict.scope = scope_of_rigs(lab, tried, NULL);
  return verdict;
}

verdict_t judge_order(lab_t *lab, const claim_t *claim) {
  verdict_t verdict = judge_order_as_given(lab, claim);
  return claim->equation && verdict.standing != REFUTED
             ? with_uneven_fields_tried(lab, claim, verdict)
             : verdict;
}

static bool is_tiny(time_defect_t defect) {
  return defect.leading > 0 && defect.largest_share < LIKELY_ROUNDING;
}

/* The defect is left out where the analysis has not measured the one that limits the order. */
static const char *time_defect_text(arena_t *arena, const time_order_t *exact) {
  time_defect_t defect = exact->defect;
  int power = !exact->has_limit ? 0 : exact->order + !exact->from_first_step;
  if (defect.leading == 0 || defect.power != power) return "";
  const char *cause = is_tiny(defect) ? ROUNDED : "";
  return power == 0 ? arena_printf(arena, ", by %.2g of their size%s", defect.leading, cause)
                    : arena_printf(arena, ": the coefficient of dt^%d in a step is off by %.2g%s",
                                   power, defect.leading, cause);
}

/* A trial cannot see a tiny defect. One that is found exactly on the linear equation refutes
 * nothing on another, since a scheme may treat the two differently, but the scope tells of it. */
static const char *scope_with_unseen_defect(lab_t *lab, const claim_t *claim) {
  if (!lab->subject) return NULL;
  time_order_t exact = exact_time_order(lab->subject, claim->order);
  subject_take_allowances(lab->subject);
  if (!exact.known || exact.order >= claim->order || !is_tiny(exact.defect)) return NULL;
  return arena_printf(
      lab->arena,
      "%s; the test cannot see the defect of %.2g that makes it false on the linear equation",
      scope_of_rigs(lab, claim_rigs(lab, claim, true), NULL), exact.defect.leading);
}

static verdict_t analyse_time_order(lab_t *lab, int order) {
  time_order_t exact = exact_time_order(lab->subject, order);
  if (!exact.known) return verdict_of_trial(NULL);
  if (!exact.has_limit)
    return verdict_of_trial(arena_printf(
        lab->arena,
        "its results have no limit as dt tends to 0: even a step of no length changes the data%s",
        time_defect_text(lab->arena, &exact)));
  if (exact.order < order)
    return verdict_of_trial(
        arena_printf(lab->arena, "on a fixed grid its order in time is %d%s%s%s", exact.order,
                     exact.from_first_step ? ", held down by its first step" : "",
                     exact.saw_source ? ", with the source g(t) - lambda*u" : "",
                     time_defect_text(lab->arena, &exact)));
  bool is_proved = exact.linearity == LINEAR && analysis_covers_claim(lab, exact.linearity);
  return (verdict_t){.standing = is_proved ? PROVED : TESTED};
}

/* A method whose weights do not add up to 1 has an order too, but for another equation. So the
 * scheme must also be consistent. */
verdict_t judge_time_order(lab_t *lab, const claim_t *claim) {
  verdict_t verdict =
      claim->equation ? verdict_of_trial(NULL) : analyse_time_order(lab, claim->order);
  if (verdict.standing == REFUTED) return verdict;
  const char *evidence = shortfall(lab, claim, claim->order, measure_time_order);
  if (evidence) return verdict_of_trial(evidence);
  claim_t consistency = *claim;
  consistency.order = 1;
  verdict_t consistent = judge_order_as_given(lab, &consistency);
  if (consistent.evidence)
    consistent.evidence =
        arena_printf(lab->arena, "it does not solve the equation: %s", consistent.evidence);
  if (claim->equation && !consistent.evidence) verdict.scope = scope_with_unseen_defect(lab, claim);
  return weaker_verdict(verdict, consistent);
}
