#include "compiler/analysis/subject.h"

#include "compiler/analysis/projection.h"
#include "compiler/lower/lower.h"

#include <math.h>

/* The params of every model equation. The forcing is a wave of number k and frequency w. */
static const char MODEL_PARAMS[] = "unknown u; param c = 1, D = 1, lambda = 1, k = 1, w = 1";

rf_t rf_near(ring_t *ring, double value) {
  value = isnan(value) ? 0 : CLAMP(value, -1e300, 1e300);
  fmpq *low = exact_create(ring->arena), *high = exact_create(ring->arena),
       *simplest = exact_create(ring->arena);
  exact_from_double(low, value - 1e-15 * fabs(value));
  exact_from_double(high, value + 1e-15 * fabs(value));
  fmpq_simplest_between(simplest, low, high);
  return rf_exact(ring, simplest);
}

/* For a scheme that cannot do without `flow`: Runge and Kutta's step, of fourth order. */
#define MODEL_ARGUMENTS "c, D, lambda, k, w"
#define RATE(v, t) "rate(" v ", place, " t ", " MODEL_ARGUMENTS ")"
#define FIRST_RATE RATE("u", "t")
#define SECOND_RATE RATE("u + dt/2 * " FIRST_RATE, "t + dt/2")
#define THIRD_RATE RATE("u + dt/2 * " SECOND_RATE, "t + dt/2")
#define FOURTH_RATE RATE("u + dt * " THIRD_RATE, "t + dt")
static const char MODEL_FLOW[] = "; flow = u + dt/6 * (" FIRST_RATE " + 2 * (" SECOND_RATE
                                 " + " THIRD_RATE ") + " FOURTH_RATE ")";

int subject_axis(const subject_t *subject) {
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (shift_equal(subject->direction, shift_along(axis, 1))) return axis;
  return -1;
}

static program_t *lower_on_grid(const subject_t *subject, diagnostics_t *log, model_terms_t terms,
                                const char *flow) {
  GString *text = arena_string(subject->library->arena);
  int axis = MAX(0, subject_axis(subject));
  g_string_append_printf(text, "equation model { %s; diffusivity = D", MODEL_PARAMS);
  for (int along = 0; along < subject->dimensions; along++) {
    g_string_append_printf(text, "; flux_%s = %s", axis_name(along), terms.flux);
    if (terms.sonic) g_string_append_printf(text, "; sonic_%s = %s", axis_name(along), terms.sonic);
  }
  if (terms.source)
    g_string_append_printf(text,
                           "; let place = %s; source = " FIRST_RATE
                           "%s }\nfunction rate(u, x, t, " MODEL_ARGUMENTS ") = %s",
                           axis_name(axis), flow, terms.source);
  else
    g_string_append(text, " }");
  lower_request_t request = {subject->scheme,
                             check_private(subject->library, text->str)->declarations.items[0],
                             .dimensions = subject->dimensions,
                             .any_terms = true,
                             .symbolic = subject->symbolic,
                             .outer_params = subject->params,
                             .stands_in_for_fluxes = subject->has_stand_ins};
  return lower_program(log, request);
}

static program_t *lower_model(const subject_t *subject, diagnostics_t *log, model_terms_t terms,
                              const char *flow) {
  program_t *program = lower_on_grid(subject, log, terms, flow);
  if (program && subject->dimensions > 1)
    project(program, subject->direction, MAX(0, subject_axis(subject)));
  return program;
}

program_t *subject_lower_on_grid(const subject_t *subject, int dimensions, bool decays,
                                 bool has_flow) {
  subject_t whole = *subject;
  whole.dimensions = dimensions;
  return lower_on_grid(&whole, subject->library->log,
                       (model_terms_t){"c * u", .source = decays ? "-lambda * u" : NULL},
                       has_flow ? "; flow = u * exp(-lambda * dt)" : "");
}

program_t *subject_lower(const subject_t *subject, model_terms_t terms) {
  program_t *program =
      terms.source ? lower_model(subject, diagnostics_create(subject->library->arena), terms, "")
                   : NULL;
  return program ? program : lower_model(subject, subject->library->log, terms, MODEL_FLOW);
}

double subject_bound(const subject_t *subject, const ast_expr_t *bound) {
  const module_t *module = check_private(
      subject->library,
      arena_printf(subject->library->arena, "equation model { %s; flux = u }", MODEL_PARAMS));
  return lower_claim_bound(subject->library->log, subject->scheme, module->declarations.items[0],
                           bound);
}

bool subject_takes_wind(const subject_t *subject, double nu) {
  FOR_EACH (claim, referenced_declaration(subject->scheme)->scheme.claims) {
    const ast_expr_t *bound = (nu < 0 ? claim->lower : claim->upper).value;
    if (claim->kind == CLAIM_STABLE && !claim->equation && !claim->diffusive && bound && nu != 0 &&
        subject_bound(subject, bound) * nu <= 0)
      return false;
  }
  return true;
}

lineariser_t *subject_lineariser(const subject_t *subject, const program_t *program) {
  ring_t *ring = ring_create(subject->library->arena);
  ring->allowances = subject->allowances;
  rf_t dx = rf_symbol(ring, SYMBOL_DX), dt = rf_mul(rf_symbol(ring, SYMBOL_S), dx);
  rf_t *params = ARENA_NEW(ring->arena, rf_t, MODEL_PARAM_COUNT + MOST_SYMBOLIC_PARAMETERS);
  params[MODEL_C] = rf_div(rf_mul(rf_symbol(ring, SYMBOL_NU), dx), dt);
  params[MODEL_D] = rf_div(rf_mul(rf_symbol(ring, SYMBOL_R), rf_mul(dx, dx)), dt);
  params[MODEL_LAMBDA] = rf_div(rf_symbol(ring, SYMBOL_Z), dt);
  params[MODEL_K] = rf_div(rf_symbol(ring, SYMBOL_K), dx);
  params[MODEL_W] = rf_div(rf_symbol(ring, SYMBOL_W), dt);
  for (int k = 0; k < subject->symbolic.count; k++) {
    params[MODEL_PARAM_COUNT + k] = rf_symbol(ring, (symbol_t)(SYMBOL_PARAMETER + k));
    ring->parameter_names[k] = subject->symbolic.items[k];
  }
  return lineariser_create(program, ring, params);
}

/* Even in a condition, either would make one wave no guide to the next cell or step. */
static const ir_node_t *place_or_time_in(const program_t *program) {
  FOR_EACH (stage, program->stages) {
    ir_list_t nodes = ir_nodes(stage->phase == PHASE_MEASURE ? (ir_list_t){0} : stage->values);
    FOR_EACH (e, nodes)
      if (ir_is(*e, OP_TIME) || (e->node->field && e->node->field->role == FIELD_POSITION))
        return e->node;
  }
  return NULL;
}

/* A scheme that takes the source only in sweeps is analysed without one. So is a slant. */
static bool linearise_subject(subject_t *subject) {
  const program_t *plain = subject_lower(subject, (model_terms_t){.flux = "c * u"});
  if (!plain) return false;
  subject->has_flux = plain->terms & (1U << TERM_FLUX);
  subject->has_source =
      (plain->terms & (1U << TERM_SOURCE)) && !plain->sweeps_source && subject_axis(subject) >= 0;
  subject->has_diffusion = plain->terms & (1U << TERM_DIFFUSIVITY);
  subject->number = subject->has_diffusion && !subject->has_flux ? SYMBOL_R : SYMBOL_NU;
  subject->plain = subject_lineariser(subject, plain);
  subject->plain->translator.obstacle = place_or_time_in(plain);
  if (!subject->has_source) return true;
  const program_t *sourced =
      subject_lower(subject, (model_terms_t){"c * u", .source = "exp(k*x + w*t) - lambda * u"});
  if (sourced) subject->sourced = subject_lineariser(subject, sourced);
  return sourced != NULL;
}

/* `common` has all that does not depend on the direction. */
static subject_t *in_each_direction(diagnostics_t *log, subject_t common) {
  common.library = library_create(log, &(embedded_file_t){0});
  common.allowances = ARENA_NEW(log->arena, allowances_t, 1);
  common.dimensions = MAX(common.dimensions, scheme_dimensions(common.scheme));
  directions_t directions = directions_in(log->arena, common.dimensions);
  subject_t *subjects = ARENA_NEW(log->arena, subject_t, directions.count);
  for (int k = 0; k < directions.count; k++) {
    subjects[k] = common;
    subjects[k].direction = directions.items[k];
    if (!linearise_subject(&subjects[k])) return NULL;
    LIST_PUSH(log->arena, subjects->directions, &subjects[k]);
  }
  return subjects;
}

subject_t *subject_create(diagnostics_t *log, const ast_expr_t *scheme, name_list_t symbolic,
                          const double *params, int dimensions) {
  return in_each_direction(log, (subject_t){.scheme = scheme, symbolic, params, dimensions});
}

subject_t *subject_with_stand_ins(diagnostics_t *log, const ast_expr_t *scheme,
                                  const double *params) {
  return in_each_direction(log,
                           (subject_t){.scheme = scheme, .params = params, .has_stand_ins = true});
}

subject_t *subject_anew(const subject_t *subject) {
  return in_each_direction(subject->library->log, (subject_t){.scheme = subject->scheme,
                                                              subject->symbolic,
                                                              subject->params,
                                                              subject->dimensions,
                                                              subject->has_stand_ins});
}

probe_t subject_probe(const subject_t *subject, const lineariser_t *lineariser, double number) {
  ring_t *ring = lineariser->translator.ring;
  probe_t probe = {ring, .along = subject->number};
  probe.values[SYMBOL_NU] = probe.values[SYMBOL_R] = probe.values[SYMBOL_K] =
      probe.values[SYMBOL_W] = rf_integer(ring, 0);
  probe.values[subject->number] = rf_near(ring, number);
  probe.values[SYMBOL_Z] = rf_fraction(ring, 1, 1024);
  probe.values[SYMBOL_S] = rf_fraction(ring, 2, 5);
  probe.values[SYMBOL_DX] = rf_fraction(ring, 1, 128);
  for (int k = 0; k < subject->symbolic.count; k++)
    probe.values[SYMBOL_PARAMETER + k] =
        rf_near(ring, lineariser->program->symbolic_values.items[k]);
  return probe;
}

allowances_t subject_take_allowances(const subject_t *subject) {
  allowances_t taken = *subject->allowances;
  *subject->allowances = (allowances_t){0};
  return taken;
}

const char *subject_obstacle(const subject_t *subject, span_t *where) {
  const translator_t *translator = &subject->plain->translator;
  const ir_node_t *node = translator->obstacle;
  *where = node ? node->origin : (span_t){0};
  bool overwhelmed = translator->ring->overwhelmed;
  FOR_EACH (other, subject->directions)
    overwhelmed |= (*other)->plain->translator.ring->overwhelmed;
  if (!node) return overwhelmed ? "its formulas grow too large, or are singular" : NULL;
  if (node->op == OP_STEP) return "its steps do not repeat after one or two";
  if (node->op == OP_READ || node->op == OP_TIME) return "it changes with x or t";
  return arena_printf(subject->library->arena, "its '%s' is beyond exact arithmetic",
                      op_info[node->op].spelling);
}
