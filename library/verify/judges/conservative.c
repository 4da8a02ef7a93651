/* `conservative`: a step keeps the sum of each unknown on a periodic grid.
 *
 * Without `for`, it is judged on the linear equation and on the most general of the models below
 * that the scheme accepts, for one unknown and for a system. A proof knows nothing of erf and tanh,
 * so what it proves with them holds for any flux and diffusivity.
 *
 * With `for`, it is judged without the equation's source, and then again with uneven fields. */
#include "library/verify/judges/claims.h"

#include "compiler/analysis/conservation.h"
#include "compiler/lower/problem.h"
#include "compiler/proof/periodic.h"
#include "library/trials/invariants/total.h"

typedef struct {
  bool is_system, flux_varies, diffusivity_varies;
} general_model_t;

/* Each axis has its own speed, sonic point and place. */
static void add_scalar_flux(GString *text, int axis, const char *factor) {
  static const char *const speeds[] = {"c", "-c/2", "c/3"}, *const sonic[] = {"k", "-k", "2*k"};
  const char *name = axis_name(axis);
  g_string_append_printf(text, "; flux_%s = %s%s * erf((u - %s)^2 / 4); sonic_%s = %s", name,
                         speeds[axis], factor, sonic[axis], name, sonic[axis]);
}

/* An isothermal gas, whose waves have another speed along each axis. */
static void add_system_flux(GString *text, int axis, const char *factor, arena_t *arena) {
  const char *name = axis_name(axis), *scale = arena_printf(arena, "%s / %d", factor, axis + 1);
  g_string_append_printf(text, "; flux_%s = m%s, (m * v + k * rho)%s", name, scale, scale);
  g_string_append_printf(text, "; speeds_%s = (v - sqrt(k))%s, (v + sqrt(k))%s", name, scale,
                         scale);
  g_string_append_printf(text, "; eigenvectors_%s = (1, v - sqrt(k)), (1, v + sqrt(k))", name);
}

static const char *model_text(lab_t *lab, general_model_t model, int dimensions) {
  static const char *const places[] = {"x", "(x + y)", "(x + y - z)"};
  const char *place = places[dimensions - 1];
  const char *factor =
      model.flux_varies ? arena_printf(lab->arena, " * (2 + sin(2*pi*%s + 1))", place) : "";
  GString *text = arena_string(lab->arena);
  g_string_append(text, model.is_system ? "unknown rho, m; param k = 1/4, D = 1; let v = m / rho; "
                                          "admissible rho > 0"
                                        : "unknown u; param c = 1, k = 1/4, D = 1");
  for (int axis = 0; axis < MIN(dimensions, AXIS_COUNT) && lab->subject->has_flux; axis++) {
    if (model.is_system)
      add_system_flux(text, axis, factor, lab->arena);
    else
      add_scalar_flux(text, axis, factor);
  }
  if (model.is_system && lab->subject->has_flux)
    g_string_append(text, "; average = (1, (sqrt(left.rho) * left.v + sqrt(right.rho) * right.v) / "
                          "(sqrt(left.rho) + sqrt(right.rho)))");
  if (lab->subject->has_diffusion)
    g_string_append(text, model.is_system ? "; diffusivity = (1, 2) * D" : "; diffusivity = D");
  if (model.diffusivity_varies)
    g_string_append_printf(text, " * (2 + tanh(%s + sin(2*pi*%s + 2)))",
                           model.is_system ? "m" : "u", place);
  if (!lab->subject->has_flux && !lab->subject->has_diffusion)
    g_string_append(text, model.is_system ? "; source = -rho, -m" : "; source = -u");
  return text->str;
}

static rig_t *most_general_rig(lab_t *lab, int dimensions, general_model_t *model) {
  for (int varies = 3; varies >= 0; varies--) {
    model->flux_varies = varies & 1;
    model->diffusivity_varies = varies & 2;
    if ((model->flux_varies && !lab->subject->has_flux) ||
        (model->diffusivity_varies && !lab->subject->has_diffusion))
      continue;
    const char *text =
        arena_printf(lab->arena, "equation model { %s }", model_text(lab, *model, dimensions));
    rig_t *rig = lab_rig(lab, (rig_request_t){.equation = lab_equation(lab, text),
                                              .name = text,
                                              .dimensions = dimensions,
                                              .without_source = true});
    if (rig) return rig;
  }
  return NULL;
}

static verdict_t judge_sums(rig_t *rig, const bool *may_change) {
  verdict_t verdict = {.standing = PROVED};
  if (sums_are_proved(rig->program, may_change, &verdict.allows_rounding)) return verdict;
  return verdict_of_trial(trial_total(rig, may_change));
}

static verdict_t judge_rig(lab_t *lab, rig_t *rig, bool names_equation) {
  verdict_t verdict = judge_sums(rig, NULL);
  if (verdict.evidence && names_equation)
    verdict.evidence = arena_printf(lab->arena, "on %s, %s", rig->request.name, verdict.evidence);
  return verdict;
}

/* Weakens `verdict` by what uneven fields show, and gives the rig that has them, or NULL if they
 * could not be tried. `bare` has no source.
 *
 * Fields of the flux or the diffusivity must leave every sum as it is. A field of the source, such
 * as a bed, acts only when the source is there. It rightly changes the sum of the discharge, but
 * must not change that of the depth, which has no source. */
static rig_t *weigh_uneven_fields(lab_t *lab, const claim_t *claim, const rig_t *bare,
                                  verdict_t *verdict) {
  rig_request_t request = bare->request;
  request.without_source = false;
  rig_t *whole = referenced_declaration(claim->equation)->equation.terms[TERM_SOURCE]
                     ? lab_rig(lab, request)
                     : NULL;
  uneven_rig_t sourced = whole ? uneven_rig(lab, whole) : (uneven_rig_t){0};
  if (whole && !sourced.rig) return NULL;
  uneven_rig_t uneven = uneven_rig(lab, bare);
  rig_t *tried = NULL;
  verdict_t found = {.standing = PROVED};
  if (uneven.rig &&
      (uneven.rig->terms->flux_varies_with_place || uneven.rig->terms->diffusivity_varies)) {
    tried = uneven.rig;
    found = judge_sums(tried, NULL);
  }
  bool may_change[LIMIT_UNKNOWNS] = {0}, has_kept_sum = false;
  for (int k = 0; sourced.rig && k < bare->unknown_count; k++) {
    may_change[k] = has_source_of(diagnostics_create(lab->arena), &sourced.rig->instance, k);
    has_kept_sum |= !may_change[k];
  }
  if (has_kept_sum && !found.evidence) {
    uneven = sourced;
    tried = uneven.rig;
    found = weaker_verdict(found, judge_sums(tried, may_change));
  }
  found.evidence = evidence_on_uneven(lab, uneven, found.evidence);
  *verdict = weaker_verdict(*verdict, found);
  return tried;
}

/* The linear equation is tested with every speed reversed too. */
static verdict_t judge_linear_rig(lab_t *lab, rig_t *rig) {
  static const double reversed[LINEAR_PARAM_COUNT] = {-1, 0.5, -0.25, 1};
  verdict_t verdict = judge_rig(lab, rig, true);
  if (verdict.standing != TESTED || !lab->subject->has_flux) return verdict;
  rig_request_t request = rig->request;
  request.params = reversed;
  request.name = arena_printf(lab->arena, "%s with cx = -1%s%s", request.name,
                              request.dimensions > 1 ? ", cy = 1/2" : "",
                              request.dimensions > 2 ? ", cz = -1/4" : "");
  rig_t *other = lab_rig(lab, request);
  if (other) other->kernel = rig->kernel;
  return other ? judge_rig(lab, other, true) : verdict;
}

static const char *models_scope(lab_t *lab, general_model_t scalar, bool has_system) {
  const subject_t *subject = lab->subject;
  const char *flux = scalar.flux_varies ? "any flux f(u, x)" : "any flux",
             *diffusivity =
                 scalar.diffusivity_varies ? "any diffusivity D(u, x)" : "a constant diffusivity";
  return arena_printf(lab->arena, "%s%s%s%s",
                      subject->has_flux        ? flux
                      : subject->has_diffusion ? ""
                                               : "no flux",
                      subject->has_flux && subject->has_diffusion ? " and " : "",
                      subject->has_diffusion ? diffusivity : "",
                      has_system ? ", also a system" : "");
}

verdict_t judge_conservative(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, false);
  verdict_t verdict = {.standing = PROVED};
  general_model_t scalar = {0}, system = {.is_system = true};
  bool has_system = false, is_stretched = false;
  if (rigs.count == 0) return verdict_of_trial("the scheme does not run on a linear equation");
  FOR_EACH (rig, rigs) {
    is_stretched |= accepts_stretched_grid((*rig)->program);
    if (!verdict.evidence)
      verdict = weaker_verdict(verdict, claim->equation ? judge_rig(lab, *rig, false)
                                                        : judge_linear_rig(lab, *rig));
    if (claim->equation) continue;
    rig_t *models[] = {most_general_rig(lab, (*rig)->request.dimensions, &scalar), NULL};
    models[1] = most_general_rig(lab, (*rig)->request.dimensions, &system);
    has_system |= models[1] != NULL;
    for (size_t k = 0; k < G_N_ELEMENTS(models) && !verdict.evidence; k++)
      if (models[k]) verdict = weaker_verdict(verdict, judge_rig(lab, models[k], true));
  }
  rigs_t uneven = {0};
  for (int k = 0; claim->equation && k < rigs.count && !verdict.evidence; k++) {
    rig_t *rig = weigh_uneven_fields(lab, claim, rigs.items[k], &verdict);
    if (rig) LIST_PUSH(lab->arena, uneven, rig);
  }
  bool is_uneven = uneven.count == rigs.count || (uneven.count > 0 && verdict.evidence);
  bool has_source =
      is_uneven && referenced_declaration(claim->equation)->equation.terms[TERM_SOURCE];
  if (is_uneven) rigs = uneven;
  verdict.scope = arena_printf(
      lab->arena, "%s%s%s",
      scope_of_rigs(lab, rigs, claim->equation ? NULL : models_scope(lab, scalar, has_system)),
      is_stretched ? ", also stretched" : "",
      has_source ? "; a sum that has a source may change" : "");
  return verdict;
}
